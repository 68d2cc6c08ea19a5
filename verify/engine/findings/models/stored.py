"""A whole model as a case, in a finding's file."""

from typing import Literal

from msgspec import Struct

from propagators.formats import Json
from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.jsontext import shaped
from propagators.formats.minizinc.language import parsing
from propagators.formats.minizinc.model import MiniZincModel
from propagators.formats.written import Written
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from verify.engine.generation.model_case import ModelCase, WholeModels
from verify.oracles.models.question import Values

_Scalar = bool | int | float | None


class _Set(Struct):
    set: list[int]


class _Model(Struct):
    suffix: Literal[".fzn", ".fzn.json", ".mzn"]
    lines: list[str]
    family: Literal["model", "expressions"] = "model"
    set_order: SetOrder = DEFAULT_ORDER
    all: bool = False
    valid: bool = False
    output: list[str] | None = None
    values: dict[str, _Scalar | _Set | list[_Scalar | _Set]] = {}


def values_to_json(values: Values) -> Json:
    def stored(value: object) -> object:
        if isinstance(value, tuple):
            return list(map(stored, value))
        return {"set": sorted(value)} if isinstance(value, frozenset) else value

    return {name: stored(value) for name, value in values.items()}


def _value(stored: object) -> object:
    if isinstance(stored, list):
        return tuple(map(_value, stored))
    return frozenset(stored.set) if isinstance(stored, _Set) else stored


def model_case_to_json(case: ModelCase, values: Values) -> Json:
    """`values` are those of the solution that was invented or lost, which a replay tries first."""
    model = case.model
    document = {
        "family": case.topic.name,
        "set_order": case.topic.order,
        "all": case.asks_all,
        "valid": isinstance(model, MiniZincModel) and model.is_known_valid,
        "suffix": model.suffix,
        "output": case.output and case.output.split("\n"),
        "values": values_to_json(values),
    }
    return {key: value for key, value in document.items() if value} | {"lines": model.text.split("\n")}


def model_case_from_json(document: object) -> ModelCase:
    raw = shaped(document, _Model)
    text, name = "\n".join(raw.lines), f"model{raw.suffix}"
    model: Written
    if raw.suffix == ".mzn":
        model = MiniZincModel(name, parsing.parse(text, name), raw.valid)
    else:
        model = FlatZincModel(name, parse(text, name), raw.suffix == ".fzn.json", text)
    hint = {name: _value(each) for name, each in raw.values.items()}
    output = None if raw.output is None else "\n".join(raw.output)
    return ModelCase(model, WholeModels(raw.family, raw.set_order), raw.all, output, hint)
