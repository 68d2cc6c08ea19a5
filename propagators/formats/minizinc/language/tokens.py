"""MiniZinc's words and operators, and cutting a text into the tokens of each item."""

import re
from collections.abc import Iterator
from typing import NamedTuple

RANGES = ("..", "..<", "<..", "<..<")
# The binary operators, from the loosest to the tightest. A backtick stands for any name in backticks.
_TIERS = (
    "<->", "-> <-", "\\/ xor", "/\\", "< > <= >= = != ~= ~!=", "in subset superset", "union diff symdiff",
    "intersect", " ".join(RANGES), "+ - ~+ ~-", "* / div mod ~* ~/ ~div", "^", "++", "default", "`", "::",
)  # fmt: skip
LEVELS = {operator: level for level, tier in enumerate(_TIERS, 1) for operator in tier.split()}
UNCHAINED = frozenset({LEVELS["="], LEVELS["in"], LEVELS[".."]})  # The other levels group to the left.
KEYWORDS = frozenset(
    re.findall(
        r"\w+",
        """ann annotation any array bool case constraint default diff div else elseif endif enum false float
        function if in include infinity int intersect let list maximize minimize mod not of opt output par
        predicate record satisfy set solve string subset superset symdiff test then true tuple type union var
        variant_record where xor""",
    )
)
IDENTIFIER = r"_?[A-Za-z][A-Za-z0-9_]*"
INVERSE = "⁻¹"  # It ends the name of a constructor's inverse.

_SPELLINGS = {
    "==": "=", "∈": "in", "⊆": "subset", "⊇": "superset", "∞": "infinity", "¬": "not", "←": "<-", "→": "->",
    "↔": "<->", "∧": "/\\", "∨": "\\/", "≠": "!=", "≤": "<=", "≥": ">=", "∪": "union", "∩": "intersect",
    "^-1": INVERSE, "∀": "forall", "∃": "exists",
}  # fmt: skip
_TEXT = r"""(?:[^\\"\n]|\\[^(\n])*+(?:"|\\\()"""
_REST_OF_STRING = re.compile(rf"(?P<string>\){_TEXT})|(?P<sign>.)")
_TOKEN = re.compile(
    rf"""(?P<blank>(?:[ \t\r\n\f]+|%[^\n]*|/\*.*?(?:\*/|\Z))++)
    |(?P<float>0[xX](?:[0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)[pP][+-]?[0-9]+
        |[0-9]++(?:\.[0-9]+(?:[eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+))
    |(?P<int>0[xX][0-9a-fA-F]+|0o[0-7]+|[0-9]+)
    |(?P<name>{IDENTIFIER}|'[^'\n]+'|[∀∃])
    |(?P<string>"{_TEXT})
    |(?P<field>\.[ \t]*(?:[0-9]+|{IDENTIFIER}|'[^'\n]+'))
    |(?P<generic>\$\$?[A-Za-z][A-Za-z0-9_]*)
    |(?P<infix>`[A-Za-z][A-Za-z0-9_]*`)
    |(?P<sign><?\.\.<?|<->|<[-=>]|->|[>=!]=|\\/|/\\|\+\+|::|\[\||\|\]|\^-1|⁻¹|~(?:div|!=|[-+*/=])|.)""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{1,2}|[0-7]{1,3}|.)")


class Token(NamedTuple):
    """The `kind` of a keyword or a sign is its usual spelling. Other kinds are in angle brackets."""

    kind: str
    text: str
    line: int
    is_spaced: bool = False  # whether a blank or a comment is before it


def split(text: str) -> Iterator[list[Token]]:
    """The tokens of each item, without its semicolon."""
    tokens: list[Token] = []
    opened: list[bool] = []  # for each open bracket, whether it is inside a string
    at, line, is_spaced = 0, 1, False
    while at < len(text):
        resumes = text[at] == ")" and opened and opened[-1]
        match = (_REST_OF_STRING if resumes else _TOKEN).match(text, at)
        assert match
        group, word, at = match.lastgroup, match[0], match.end()
        if group == "blank":
            line, is_spaced = line + word.count("\n"), True
            continue
        kind = _SPELLINGS.get(word, word) if group == "sign" or word in KEYWORDS else f"<{group}>"
        if kind == ";" and not opened:
            if tokens:
                yield tokens
            tokens = []
            continue
        if opened and (resumes or kind in (")", "]", "}", "|]")):
            opened.pop()
        if kind in ("(", "[", "{", "[|") or (group == "string" and word[-1] == "("):
            opened.append(group == "string")
        tokens.append(Token("<rest>" if resumes and group == "string" else kind, word, line, is_spaced))
        is_spaced = False
    if tokens:
        yield tokens


def name_of(text: str) -> str:
    bare = text.strip("'")
    return _SPELLINGS.get(bare, bare) if text in ("∀", "∃", "'=='") else bare


def string_of(text: str) -> str:
    """What a string's token stands for. An escaped byte above 127 becomes a lone surrogate."""

    def unescaped(match: re.Match[str]) -> str:
        code = match[1]
        if code[0] in "01234567" or len(code) > 1:
            byte = (int(code[1:], 16) if code[0] == "x" else int(code, 8)) % 256
            return bytes([byte]).decode(errors="surrogateescape")
        return {"n": "\n", "t": "\t"}.get(code, code)

    return _ESCAPE.sub(unescaped, text[1 : -1 if text[-1] == '"' else -2])
