"""The log that `--log` keeps of what is said to a subject and by it."""

from pathlib import Path
from typing import Literal

from propagators.model import InputError
from verify.runtime.wording import printable

# A request, a reply, the subject's standard error, and a remark of ours.
Mark = Literal[">", "<", "!", "#"]


def record(log: Path | None, mark: Mark, text: str | bytes) -> None:
    """Append `text` with the mark before each line. The file is complete even if the run is then killed."""
    if log is None or not text.strip():
        return
    decoded = text if isinstance(text, str) else text.decode(errors="backslashreplace")
    lines = [f"{mark} {printable(line.rstrip())}\n" for line in decoded.rstrip().split("\n")]
    try:
        with log.open("a", encoding="utf-8") as file:
            file.writelines(lines)
    except OSError as error:
        raise InputError(f"{log}: cannot be written: {error.strerror}") from None
