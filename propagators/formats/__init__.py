"""Instances, results and models as text: JSON, FlatZinc and MiniZinc."""

from propagators.formats.files import instance_from_json, read_instances, to_json
from propagators.formats.jsontext import Json
