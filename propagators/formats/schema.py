"""The instance file's JSON Schema."""

import msgspec

from propagators.formats.general_json import GeneralInstanceFile
from propagators.formats.jsontext import Json
from propagators.formats.paper_json import InstanceFile
from propagators.model.catalogue import CONSTRAINTS


def instance_schema() -> Json:
    """It cannot say that lb is within ub, that a range rises, or that `args` suit the constraint."""

    def exactly_where(key: str, names: list[str], each_variable: bool = False) -> Json:
        rules: list[Json] = [{"required": [key]}, {"not": {"required": [key]}}]
        if each_variable:
            rules = [{"properties": {"vars": {"items": rule}}} for rule in rules]
        return {"if": {"properties": {"constraint": {"enum": names}}}, "then": rules[0], "else": rules[1]}

    (paper, general), definitions = msgspec.json.schema_components([InstanceFile, GeneralInstanceFile])
    rows = CONSTRAINTS.values()
    no_repeats = {"properties": {"lb": {"uniqueItems": True}, "ub": {"uniqueItems": True}}}
    rules = [
        exactly_where("card", [row.name for row in rows if row.has_card], each_variable=True),
        exactly_where("k", [row.name for row in rows if row.has_k]),
        exactly_where("union", [row.name for row in rows if row.cover]),
        {
            "if": {"properties": {"kind": {"const": "set"}}},
            "then": {"properties": {"vars": {"items": no_repeats}, "union": no_repeats}},
        },
    ]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "if": {"required": ["args"]},
        "then": general,
        "else": {**paper, "allOf": rules},
        "$defs": definitions,
    }
