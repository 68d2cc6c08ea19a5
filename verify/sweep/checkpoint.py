"""A sweep's progress on disk: for each scope, how many of its chunks are done, and their counts."""

import hashlib
import json
import shlex
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from msgspec import Struct

from propagators.model import InputError
from propagators.model.files import Json, located
from propagators.model.jsontext import check_format, read_document, shaped
from verify.report.output import write_whole
from verify.subjects.spec import Spec

FORMAT, VERSION = "setverify-checkpoint", 1
FILE_NAME = "checkpoint.json"
SAVE_EVERY = 0.5  # seconds


@dataclass
class Progress:
    """Chunks are counted in their order, so none can be lost or counted twice."""

    chunks: int = 0
    tally: Counter[str] = field(default_factory=Counter)


class _Progress(Struct):
    chunks: int
    tally: dict[str, int]


class _Checkpoint(Struct):
    sweep: dict[str, object]
    progress: dict[str, _Progress]


def subject_identity(spec: Spec) -> Json:
    """Its name, and a digest of the source files and programs that the name mentions."""
    where = spec.name.rpartition(":")[0]
    words = shlex.split(spec.name) if spec.is_command else [where, where.replace(".", "/") + ".py"]
    digest = hashlib.sha256()
    for word in words:
        try:
            code = Path(word).suffix in (".py", ".js", ".jar", ".rb", ".pl", ".sh", ".jl") or word == words[0]
            digest.update(Path(word).read_bytes() if code and Path(word).is_file() else b"")
        except OSError:
            continue
    return {"subject": spec.name, "subject's code": digest.hexdigest()[:16]}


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
                if raw.sweep.get(key) != ours:
                    theirs, mine = (json.dumps(value)[:200] for value in (raw.sweep.get(key), ours))
                    raise InputError(
                        f"it is from another sweep: its {key} is {theirs}, and ours is {mine}; "
                        "resume with the same options, or choose another folder"
                    )
            if any(min([each.chunks, *each.tally.values()]) < 0 for each in raw.progress.values()):
                raise InputError("progress: a count is negative")
        self.progress = {
            key: Progress(each.chunks, Counter(each.tally)) for key, each in raw.progress.items()
        }

    def of(self, key: str) -> Progress:
        return self.progress.setdefault(key, Progress())

    def save(self, only_if_due: bool = False) -> None:
        if self.file is None or (only_if_due and time.monotonic() < self._saved_at + SAVE_EVERY):
            return
        progress = {key: {"chunks": each.chunks, "tally": each.tally} for key, each in self.progress.items()}
        document = {"format": FORMAT, "version": VERSION, "sweep": self.sweep, "progress": progress}
        write_whole(self.file, json.dumps(document) + "\n", make_folder=True)
        self._saved_at = time.monotonic()
