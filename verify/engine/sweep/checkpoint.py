"""A sweep's progress on disk: for each scope, how many of its chunks are done, and their counts."""

import json
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from msgspec import Struct

from propagators.formats import Json
from propagators.formats.jsontext import check_format, read_document, shaped
from propagators.model import InputError
from propagators.model.errors import located
from verify.engine.judging.properties import PRUNING
from verify.engine.judging.tally import Tally
from verify.engine.subjects.spec import SubjectSpec
from verify.oracles import TABLE
from verify.runtime import identity
from verify.runtime.budget import Deadline
from verify.runtime.files import write_whole

FORMAT, VERSION = "setverify-checkpoint", 1
FILE_NAME = "checkpoint.json"
SAVE_EVERY = 0.5  # seconds
OTHER_CODE = "subject's other code"  # A checkpoint may lack this key, and is then taken on the others.


@dataclass
class Progress:
    """Chunks are counted in their order, so none can be lost or counted twice."""

    chunks: int = 0
    tally: Tally = field(default_factory=Tally)


_COUNTS = ("instances", "domains", "unsupported", "undecided", "excluded")


def _stored(tally: Tally) -> dict[str, int]:
    counts = {name: getattr(tally, name) for name in _COUNTS}
    counts |= {f"not {name}": count for name, count in tally.missed.items()}
    return {name: count for name, count in counts.items() if count}


def _restored(stored: dict[str, int]) -> Tally:
    tally = Tally()
    for name in _COUNTS:
        setattr(tally, name, stored.get(name, 0))
    tally.declined = tally.unsupported + tally.undecided
    tally.oracles = +Counter({TABLE: tally.instances})
    tally.missed = +Counter({name: stored.get(f"not {name}", 0) for name in PRUNING})
    return tally


class _Progress(Struct):
    chunks: int
    tally: dict[str, int]


class _Checkpoint(Struct):
    sweep: dict[str, object]
    progress: dict[str, _Progress]


def subject_identity(spec: SubjectSpec, deadline: Deadline) -> Json:
    """Its name, a digest of the files that the name mentions, and one of the other code that it runs."""
    named = identity.digest_of(identity.named_files(spec.name, spec.is_command))
    other = spec.code_of(spec.subject(), deadline)
    if spec.is_command:
        other += identity.digest_of(identity.program_on_the_path(spec.name))
    return {"subject": spec.name, "subject's code": named, OTHER_CODE: other}


class Checkpoint:
    """With no folder, it keeps the progress in memory alone."""

    def __init__(self, folder: Path | None = None, sweep: Json | None = None) -> None:
        self.file = None if folder is None else folder / FILE_NAME
        self.sweep = json.loads(json.dumps(sweep))
        self.progress: dict[str, Progress] = {}
        self._saved_at = 0.0
        if self.file is not None and self.file.exists():
            self._load(self.file)
        self.save()

    def _load(self, file: Path) -> None:
        document = read_document(file, "checkpoint")
        with located(str(file)):
            check_format(document, FORMAT, VERSION)
            raw = shaped(document, _Checkpoint)
            for key, ours in self.sweep.items():
                if raw.sweep.get(key) != ours and (key != OTHER_CODE or key in raw.sweep):
                    theirs, mine = (json.dumps(value)[:200] for value in (raw.sweep.get(key), ours))
                    raise InputError(
                        f"it is from another sweep: its {key} is {theirs}, and ours is {mine}; "
                        "resume with the same options, or choose another folder"
                    )
            if any(min([each.chunks, *each.tally.values()]) < 0 for each in raw.progress.values()):
                raise InputError("progress: a count is negative")
        for key, each in raw.progress.items():
            self.progress[key] = Progress(each.chunks, _restored(each.tally))

    def of(self, key: str) -> Progress:
        return self.progress.setdefault(key, Progress())

    def save(self, only_if_due: bool = False) -> None:
        if self.file is None or (only_if_due and time.monotonic() < self._saved_at + SAVE_EVERY):
            return
        progress = {key: {"chunks": x.chunks, "tally": _stored(x.tally)} for key, x in self.progress.items()}
        document = {"format": FORMAT, "version": VERSION, "sweep": self.sweep, "progress": progress}
        write_whole(self.file, json.dumps(document) + "\n", make_folder=True)
        self._saved_at = time.monotonic()
