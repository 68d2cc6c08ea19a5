"""How large a family of instances is, for sweeps and for generation alike."""

import re
from typing import NamedTuple

from propagators.model.errors import InputError, excerpt


class Scope(NamedTuple):
    """So many `variables` in an array, over so many `values`, with up to so many `copies` of each."""

    variables: int
    values: int
    copies: int = 1

    @staticmethod
    def parse(text: str) -> "Scope":
        match = re.fullmatch(r"\s*([0-9]{1,9})[x×]([0-9]{1,9})(?:[x×]([0-9]{1,9}))?\s*", text.lower())
        if not match or int(match[3] or 1) < 1:
            raise InputError(
                f"--scope {excerpt(text)}: expected VARIABLESxVALUES or VARIABLESxVALUESxCOPIES, as in 3x4"
            )
        return Scope(int(match[1]), int(match[2]), int(match[3] or 1))

    def __str__(self) -> str:
        return "x".join(map(str, self if self.copies > 1 else self[:2]))
