"""Growing the text of an expression, by filling the holes of forms."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from verify.engine.generation.expressions.cast import Cast
from verify.engine.generation.expressions.constructs import PLAIN
from verify.engine.generation.expressions.forms import CONSTANTS, LOCALS, Form

_HOLE = re.compile(r"@([A-Z]+)|@([a-z]+)(\??)(?:\[([\w,]+)\])?")
_FRESH = re.compile(r"(?<!\$)\$([a-z])")
_CONSTANT = 0.3  # the chance that a hole which allows a constant gets one
_LOCAL = 0.4  # the chance that a hole takes a local name, where it need not
_AGAIN = 0.1  # the chance that it repeats an expression, which the compiler then shares between contexts
_EAGER = 0.4  # the chance that it takes the awaited form, if that is of its sort
_SHALLOW = 0.25  # the chance that a hole is a level shallower than it may be

Scope = tuple[str, ...]


def by_sort(forms: Iterable[Form]) -> dict[str, list[Form]]:
    found = defaultdict(list)
    for form in forms:
        found[form.sort].append(form)
    return found


_PLAIN = by_sort(PLAIN)


class Idle(Exception):
    """A hole did not use a local name that it should have, so the model is not worth finishing."""


class Grower:
    """It is eager to take the `awaited` form, which is None once it has."""

    def __init__(self, cast: Cast, forms: Mapping[str, list[Form]], awaited: Form | None) -> None:
        self.cast, self.rng, self.awaited, self._forms = cast, cast.rng, awaited, forms
        self._idle: set[str] = set()  # the local names that still wait for a use
        self._again: dict[str, list[str]] = defaultdict(list)

    def grown(self, sort: str, depth: int, scope: Scope = ()) -> str:
        rng = self.rng
        names = [name for name in scope if LOCALS[name[0]] == sort]
        idle = [name for name in names if name in self._idle]
        if names and ((idle and depth <= 0) or rng.random() < _LOCAL):
            self._idle.discard(name := rng.choice(idle or names))
            return name
        if self._again[sort] and rng.random() < _AGAIN:
            return self._filled(rng.choice(self._again[sort]), depth, scope)
        forms = (self._forms if depth > 0 else _PLAIN)[sort]
        (form,) = rng.choices(forms, [each.weight for each in forms])
        if self.awaited and self.awaited.sort == sort and rng.random() < _EAGER:
            form, self.awaited, depth = self.awaited, None, max(depth, 1)
        letters = dict.fromkeys(_FRESH.findall(form.items + form.text))
        fresh = {letter: self.cast.fresh(letter) for letter in letters}
        items, text = (_named(each, fresh) for each in (form.items, form.text))
        if items:
            self.cast.items.append(self._filled(items, depth + rng.randrange(2), ()))
        filled = f"({self._filled(text, depth, scope)})"
        if sort in CONSTANTS and form not in _PLAIN[sort]:
            # A function is called again with other arguments.
            self._again[sort] += [f"({text})"] if items else [] if scope else [filled]
        return filled

    def _filled(self, text: str, depth: int, scope: Scope) -> str:
        def fill(hole: re.Match[str]) -> str:
            word, sort, may_be_constant, listed = hole.groups()
            if word:
                return self.cast.word(word)
            own = tuple(listed.split(",")) if listed else ()
            self._idle.update(own)
            inner = scope + own
            if may_be_constant:
                is_awaited = any(
                    LOCALS[name[0]] == CONSTANTS[sort] for name in self._idle.intersection(inner)
                )
                sort = CONSTANTS[sort] if is_awaited or self.rng.random() < _CONSTANT else sort
            filled = self.grown(sort, depth - 1 - (self.rng.random() < _SHALLOW), inner)
            if not self._idle.isdisjoint(own):
                raise Idle
            return filled

        return _HOLE.sub(fill, text)


def _named(text: str, fresh: dict[str, str]) -> str:
    """The text with fresh names for its letters."""

    def listed(hole: re.Match[str]) -> str:
        names = hole[4] and ",".join(fresh[letter] for letter in hole[4].split(","))
        return f"@{hole[2]}{hole[3]}[{names}]" if names else hole[0]

    return _FRESH.sub(lambda name: fresh[name[1]], _HOLE.sub(listed, text))
