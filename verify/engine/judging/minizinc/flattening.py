"""One flattening by MiniZinc, with its standard library and no optimisation, as a model for our oracles."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.names import OWN_PREFIX
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.flatzinc.resolving import model_of
from propagators.formats.minizinc.language.tree import Include
from propagators.model.errors import InputError
from propagators.model.layout import Ref, all_places, places_of
from propagators.model.orders import SetOrder
from propagators.model.whole import Model, Posted
from verify.engine.judging.minizinc.library import loses_indices
from verify.engine.judging.minizinc.running import STANDARD, Compiled, Frame, compiled
from verify.engine.judging.minizinc.source import FILE, HOLDS, SHOWN, Source, calls_in
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import Found, Open, Question, Refuted, Reply
from verify.runtime.budget import Deadline

# A half-reified constraint does not define its Boolean, so a solution could not be checked without a search.
_COMMAND = (*STANDARD, "-O0", "--no-half-reifications", "-I", ".", FILE)
_DECOMPOSITIONS = "its own decompositions of those globals that our definitions did not fit"
_OUTPUT = "its FlatZinc"


def fitted(source: Source, deadline: Deadline) -> tuple[Source, Compiled]:
    """A solver's own file is left out. A part of our library is given up only if the model then compiles."""
    tried = source
    while error := (run := compiled(_COMMAND, deadline, tried.files())).error:
        numbers = tried.numbers_in(error.frames)
        item = tried.items[numbers[-1]] if numbers else None
        unfit = calls_in(item) & tried.renamed if item else set()
        is_ours = error.kind == "type error" or OWN_PREFIX in error.text
        if error.kind == "include error" and isinstance(item, Include):
            source = tried = tried.with_item(numbers[-1], None)
        elif is_ours and unfit:
            named = {name for name in unfit if f"_{name}(" in error.text}
            tried = replace(tried, renamed=tried.renamed - (named or unfit))
        elif is_ours and tried.replaces_files:
            tried = replace(tried, replaces_files=False)
        else:
            break
    if tried.replaces_files and loses_indices(run.flatzinc or ""):
        return fitted(replace(tried, replaces_files=False), deadline)
    return source if run.flatzinc is None else tried, run


def _with_our_names(flat: syntax.Model) -> syntax.Model:
    """Each marker becomes a printed array, or the constraint that it stands for."""
    arrays = {each.name: each.value for each in flat.declarations if each.type.length is not None}
    declarations, constraints = list(flat.declarations), []
    for call in flat.constraints:
        if call.name.startswith(SHOWN):
            number, given = call.arguments
            items = arrays[given] if isinstance(given, str) else given
            type = syntax.DeclaredType(call.name.removeprefix(SHOWN), True, None, len(items))
            printed = syntax.Call("output_array", [])
            declarations.append(syntax.Declaration(call.line, f"{SHOWN}{number}", type, items, [printed]))
        elif call.name == HOLDS:
            constraints.append(call._replace(name="bool_eq", arguments=[*call.arguments, True]))
        else:
            constraints.append(call)
    return flat._replace(declarations=declarations, constraints=constraints)


def rows_of(posted: Posted) -> list[int]:
    return [place.row for place in all_places(posted.layout) if isinstance(place, Ref)]


class Flattening:
    """It has a `model` unless there was a `failure`. It raises `OutOfBudget` if MiniZinc takes too long."""

    def __init__(self, source: Source, order: SetOrder, deadline: Deadline) -> None:
        self.source, self.run = fitted(source, deadline)
        self._decomposes = self.source.renamed != source.renamed or not self.source.replaces_files
        self.model: Model | None = None
        self.failure = self.run.failure
        self.false: Sequence[Posted] = ()  # the constraints on constants that do not hold
        self._paths: Sequence[syntax.ConstraintItem] = ()
        self.is_looser = False  # whether we have left out some of the model
        if self.run.flatzinc is None:
            return
        try:
            with deadline.enforced():
                model = model_of(_with_our_names(parse(self.run.flatzinc, _OUTPUT)), _OUTPUT, order)
        except InputError as error:
            self.failure = f"MiniZinc's output cannot be read ({error})"
            return
        names = {}
        for number, each in enumerate(source.variables):
            if (meant := model.names.get(f"{SHOWN}{number}")) is not None:
                names[each.name] = meant if each.type.indices else places_of(meant)[0]
        self.model, self.failure = model._replace(names=names, printed=list(names)), ""
        if any(each.target is None for each in model.constraints):
            self.trace(deadline)
        self.false = list(self._false(model, deadline))

    @property
    def is_inconsistent(self) -> bool:
        """Whether the compiler decided by itself that there is no solution."""
        domains = (each.values for each in self.model.variables if each.type != "set") if self.model else ()
        is_empty = any(each is not None and not each.ends for each in domains)
        return bool(self.run.inconsistency or self.false or is_empty)

    @property
    def breaks_our_own(self) -> bool:
        """Whether a global on constants is false by our own meaning of it."""
        return any(each.name.startswith(OWN_PREFIX) for each in self.false)

    def loosen(self, lacks_an_item: bool) -> None:
        """Leave out the constraints that the compiler found false."""
        assert self.model is not None
        self.is_looser = lacks_an_item or bool(self.false)
        false = {each.item for each in self.false}
        kept = [each for each in self.model.constraints if each.item not in false]
        self.model, self.false = self.model._replace(constraints=kept), ()

    def trace(self, deadline: Deadline) -> None:
        """Learn the `frames`. That takes another run, since they make the FlatZinc many times as long."""
        if self._paths or self.model is None:
            return
        if text := compiled([*_COMMAND, "--keep-paths"], deadline, self.source.files()).flatzinc:
            with suppress(InputError):
                calls = _with_our_names(parse(text, _OUTPUT)).constraints
                names = {(number, call.name) for number, call in enumerate(calls)}
                if all((each.item, each.name) in names for each in self.model.constraints):
                    self._paths = calls

    def frames(self, item: int) -> list[Frame]:
        """The way from the user's item to this constraint of the FlatZinc."""
        notes = self._paths[item].annotations if self._paths else ()
        path = next(
            (x.arguments[0] for x in notes if isinstance(x, syntax.Call) and x.name == "mzn_path"), None
        )
        steps = (each.split("|") for each in path.text.split(";")) if isinstance(path, syntax.Text) else ()
        return [
            Frame(step[0], int(step[1]), step[5].replace("=", " = ", 1) if "=" in step[5] else "")
            for step in steps
            if len(step) > 5 and step[1].isdigit()
        ]

    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        """A name with no row here weakens `fixed` and strengthens `avoided`, so the reply may be open."""
        if self.model is None:
            return Open([self.failure])
        if self.run.inconsistency:
            return Refuted()
        known = self.model.names

        def narrowed(values: Any) -> dict[str, Any]:
            return {name: value for name, value in values.items() if name in known}

        unknown = [name for values in question.avoided for name in values if name not in known]
        avoided = list(map(narrowed, question.avoided)) if unknown else question.avoided
        asked = question._replace(fixed=narrowed(question.fixed), avoided=avoided)
        reply = self._oracle.ask(asked, deadline, searches)
        if isinstance(reply, Found):
            wanted = [*self.source.hidden, *(each.name for each in self.source.variables), *question.fixed]
            unknown = [name for name in wanted if name not in known]
        if unknown and not isinstance(reply, Open):
            return Open([f"{unknown[0]} is not checked, since it is no plain integer, Boolean or set"])
        if self._decomposes and not isinstance(reply, Open):
            return reply._replace(trusted=", and ".join(filter(None, (_DECOMPOSITIONS, reply.trusted))))
        return reply

    @cached_property
    def _oracle(self) -> FlatOracle:
        assert self.model is not None
        return FlatOracle(self.model, self._described)

    def _described(self, posted: Posted) -> tuple[str, str]:
        items = self.source.items_in(self.frames(posted.item))
        return str(items[0].place) if items else "no line of the model", posted.name.removeprefix(OWN_PREFIX)

    def _false(self, model: Model, deadline: Deadline) -> Iterator[Posted]:
        """They are few, so those that hold are passed over in halves."""
        waiting = [[each for each in model.constraints if each.target and not rows_of(each)]]
        while waiting:
            some = waiting.pop()
            reply = FlatOracle(Model((), some, "satisfy", None, {}, ()), self._described).ask(
                Question(), deadline
            )
            deadline.check()
            if isinstance(reply, Refuted) and len(some) == 1:
                yield some[0]
            elif isinstance(reply, Refuted):
                waiting += some[len(some) // 2 :], some[: len(some) // 2]
