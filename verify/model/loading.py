"""The user's files, as a whole model."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.flatzinc.parsing import is_flatzinc, read_model
from propagators.formats.minizinc.language.loading import load
from propagators.formats.minizinc.language.tree import Include
from propagators.formats.minizinc.language.validity import WITHOUT_SETS
from propagators.formats.minizinc.model import MiniZincModel
from propagators.formats.text import decode, read_bytes, source_name
from propagators.formats.written import Written
from propagators.model import InputError


def _is_plain(file: str) -> bool:
    """Solvers read UTF-8 with no byte-order mark. They get any other file, or a pipe, as a clean copy."""
    if not os.path.isfile(file):
        return False
    data = read_bytes(file)
    return decode(data, file, errors="replace").encode() == data.replace(b"\r\n", b"\n")


def model_in(files: Sequence[str], nosets: bool = False) -> Written:
    """A `.mzn` file with its data and further `.mzn` files in any order, or else one FlatZinc file."""
    first = next((each for each in files if each.lower().endswith(".mzn")), None)
    if first is None:
        return _flatzinc_in(files, nosets)
    rest = [each for each in files if each is not first]
    if strange := [each for each in rest if not each.lower().endswith((".mzn", ".dzn", ".json"))]:
        raise InputError(f"{strange[0]}: data for a MiniZinc model must be a .dzn or a .json file")
    model = MiniZincModel(first, load(Path(first), list(map(Path, rest))))
    if nosets:
        return model.changed((Include(WITHOUT_SETS), *model.program))
    return replace(model, files=list(map(Path, [first, *rest]))) if all(map(_is_plain, files)) else model


def _flatzinc_in(files: Sequence[str], nosets: bool) -> FlatZincModel:
    file, *rest = files
    is_json = file.lower().endswith(".json") and os.path.isfile(file)
    if file.lower().endswith(".dzn") or (
        is_json and not is_flatzinc(decode(read_bytes(file), file, errors="replace"), file)
    ):
        raise InputError(f"{file}: this is data; name the .mzn model too")
    if rest:
        raise InputError(
            f"{rest[0]}: a FlatZinc model takes no data, and the name of a MiniZinc model ends in .mzn"
        )
    if nosets:
        raise InputError("--nosets goes with a .mzn model")
    items, text = read_model(file)
    model = FlatZincModel(source_name(file), items, text.lstrip().startswith("{"), text)
    return replace(model, files=[Path(file)]) if file.endswith(model.suffix) and _is_plain(file) else model
