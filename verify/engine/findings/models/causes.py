"""Telling the causes of findings on generated models apart: by a failure's words, or else by shapes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.tree import Call, Node, Program
from propagators.formats.minizinc.language.validity import Typed, names_given_by
from propagators.formats.minizinc.model import MiniZincModel, is_pin
from propagators.model.orders import SetOrder
from verify.engine.findings.fingerprint import Fingerprint, symptom_of
from verify.engine.findings.models import minizinc_items as items
from verify.engine.judging.models.judgement import ModelViolation
from verify.engine.subjects.blackbox.wording import gist

SET_COMPARISON = "a comparison of sets"
_COMPARISONS = ("<", "<=", ">", ">=")
_SYNONYMS = {
    "superset": "subset",
    "alldifferent": "all_different",
    "exists": "forall",
    **dict.fromkeys(("predicate", "test"), "function"),
}
# A shrunk model needs some of these to show its fault, and seldom minds which.
_GLUE = frozenset(
    {"not", "/\\", "\\/", "->", "<-", "<->", "xor", "=", "!=", *_COMPARISONS, "+", "-", "bool2int"}
    | {"an objective", "array1d", "array2d"}
)
_RELATIONS = frozenset({"in", "subset", "= on sets", "card"})
_GENERAL = re.compile(r"segmentation|memory violation|stack overflow|bad_alloc", re.IGNORECASE)
_TRACE = re.compile(r"^in |\.mzn:[\d.-]+:?$")  # MiniZinc's lines on where it failed


def symptom_in(seen: ModelViolation) -> str:
    """For a failure, its words without what they quote of the model."""
    if seen.property == "search":
        return "sets" if "set_search" in seen.message else "numbers"
    if (
        not seen.case.is_drawn
        or seen.property != "responsive"
        or not seen.stderr
        or ", and said" not in seen.message
    ):
        return symptom_of(seen)
    lines = seen.stderr.splitlines()
    line = gist(lines)
    said = [line, *(lines[lines.index(line) + 1 :] if "bug" in line or line.endswith(":") else ())]
    text = " ".join(each for each in said if not _TRACE.search(each))
    text = re.sub(r"\S*\.[mf]zn\S*|\([^()]*\)", "", text or line)
    words = (x for x in re.findall(r"\b[^\W\d]{3,}\b", text) if not seen.case.model.declares(x))
    return " ".join(["said", *words])


@lru_cache(maxsize=64)
def shapes_of(model: MiniZincModel) -> frozenset[str]:
    """The operators and forms that it uses, apart from its search annotation."""
    return frozenset[str]().union(*_shapes_by_item(model.program))


def _shapes_by_item(program: Program) -> list[frozenset[str]]:
    typed = Typed(program)
    declared = [each for each in program if isinstance(each, tree.Declaration | tree.Function)]
    own = {each.name for each in declared} | {x for each in declared for x in names_given_by(each)}

    def is_set(node: Node, of_variables: bool = False) -> bool:
        sort = (site := typed.site(node)) and site[0]
        return bool(sort and sort.is_set and (sort.is_var or not of_variables))

    def shapes(item: tree.Item) -> Iterator[str]:
        if isinstance(item, tree.Solve):
            item = replace(item, annotations=())
        names = {x.name for x in tree.walk(item) if isinstance(x, tree.Name)}
        yield from (_SYNONYMS.get(x, x) for x in MiniZincModel("", (item,)).features - own - names)
        for node in tree.walk(item):
            match node:
                case Call(name, (first, *others)) if is_set(first):
                    is_array = bool((site := typed.site(first)) and site[0] and site[0].dims)
                    orders = name in _COMPARISONS or re.search("creasing|^lex|^sort", name)
                    if orders or (name in ("min", "max") and (is_array or others)):
                        yield SET_COMPARISON
                    elif name in ("=", "!="):
                        yield "= on arrays of sets" if is_array else "= on sets"
                case tree.Collection("set", ()):
                    yield "an empty set"
                case tree.Generator(_, source) if is_set(source, of_variables=True):
                    yield "a loop over a variable set"

    return [frozenset(() if is_pin(item) else shapes(item)) for item in program]


@dataclass(frozen=True)
class Cause(Fingerprint):
    """It `needs` the telling ones among the shapes that its model `has`. Some words are telling enough.

    A cause that `is_bare` shows with no constraint, so it explains only faults that can do without theirs.
    """

    has: frozenset[str] = frozenset()
    is_bare: bool = False

    @staticmethod
    def behind(seen: ModelViolation, orders: tuple[SetOrder, ...], is_elusive: bool = False) -> "Cause":
        """Shapes say nothing of a fault that `is_elusive`, since it comes and goes on one model."""
        model = seen.case.model
        assert isinstance(model, MiniZincModel)
        symptom, has = symptom_in(seen), shapes_of(model)
        is_told = symptom.startswith("said") and not _GENERAL.search(symptom)
        needs = has - _GLUE - _RELATIONS or has - _GLUE or has - {"an objective"}
        if is_told or is_elusive:
            return Cause(symptom, frozenset(), (), orders, is_elusive, has)
        return Cause(symptom, needs, (), orders, False, has, is_bare=not (needs or model.size[0]))

    def matches(self, other: Fingerprint) -> bool:
        """Whether this may be the cause of the other, which is taken for certain once that has shrunk.

        MiniZinc compares constant sets itself, so with a solver that orders sets in another way, an answer
        may be right in neither order.
        """
        has = other.has if isinstance(other, Cause) else other.needs
        if self.orders:
            return bool(set(self.orders) & set(other.orders)) or (SET_COMPARISON in has and not other.symptom)
        if self.is_bare and not (isinstance(other, Cause) and other.is_bare):
            return False
        return self.symptom == other.symptom and self.needs <= has and not other.orders


def without_constraints(model: MiniZincModel) -> MiniZincModel:
    names = [each.name for each in model.program if isinstance(each, tree.Declaration)]
    return model.changed(items.without(model.program, items.constraints(model.program), names))


def without_causes(model: MiniZincModel, causes: Sequence[Fingerprint]) -> MiniZincModel | None:
    """Without the constraints in which these causes may lie. None if one may still lie in the rest."""
    program = model.program
    for cause in causes:
        needs = frozenset([SET_COMPARISON]) if cause.orders else cause.needs
        own = _shapes_by_item(program)
        shapes = {
            at: frozenset[str]().union(*(own[x] for x in items.needed_by(program, [at])))
            for at in items.constraints(program)
        }
        gone = {at for at in shapes if needs <= shapes[at]}
        if not gone and needs <= frozenset[str]().union(*own):
            gone = {at for at in shapes if needs & shapes[at]}
        program = items.without(program, gone, ()) if gone else program
        if needs <= frozenset[str]().union(*_shapes_by_item(program)):
            return None
    return model.changed(program) if program != model.program else None
