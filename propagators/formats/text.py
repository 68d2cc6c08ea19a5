"""Reading a file's text as people save it, within a limit on size."""

import codecs
import os
import sys
from contextlib import nullcontext

from propagators.model.errors import InputError

MAX_BYTES = 128 * 2**20

FileName = str | os.PathLike[str]


def source_name(source: FileName) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def read_bytes(source: FileName, limit: int = MAX_BYTES) -> bytes:
    """The bytes of a file, or of standard input for "-"."""
    try:
        with nullcontext(sys.stdin.buffer) if source == "-" else open(source, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{source_name(source)}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{source_name(source)}: larger than the limit of {limit // 2**20} MiB")
    return data


def _encoding(data: bytes) -> str:
    # UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Our formats start with an ASCII character, so a zero byte beside it shows unmarked UTF-16.
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def decode(data: bytes, name: str, *, errors: str = "strict") -> str:
    """UTF-8, UTF-16 or UTF-32 as text, with no byte-order mark and every line end as a newline."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, errors)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{name}, line {line}: byte 0x{data[error.start]:02x} is not valid {encoding.upper()}; "
            "save the file as UTF-8"
        ) from None
    # Joining two marked files leaves a mark at the start of a line. DOS ends a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")
