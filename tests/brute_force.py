"""Right propagators for any predicate, at each level. They read JSON, and share no code with an oracle."""

from collections import Counter
from itertools import product
from math import prod

from propagators import Array, Multiset, to_json
from propagators.model.predicate import predicate_in

FAILED = {"status": "failed"}
LIMIT = 70_000  # assignments, past which an instance is declined


class TooBig(Exception):
    pass


def _choices(var):
    if "dom" in var:
        return [bool(v) for v in var["dom"]] if var["type"] == "bool" else var["dom"]
    lb, ub = Counter(var["lb"]), Counter(var["ub"])
    if prod(ub[v] - lb[v] + 1 for v in ub) > LIMIT:
        raise TooBig
    low, high = var.get("card", (0, ub.total()))
    make = frozenset if var["type"] == "set" else Multiset
    counts = product(*(range(lb[v], ub[v] + 1) for v in ub))
    return [
        make([v for v, c in zip(ub, each, strict=True) for _ in range(c)])
        for each in counts
        if low <= sum(each) <= high
    ]


def _argument(given, values, indexed):
    if isinstance(given, str):
        return values[given]
    if isinstance(given, list):
        given = {"from": 1, "array": given}
    if not isinstance(given, dict):
        return given
    if "array" not in given:
        return frozenset(given["set"]) if "set" in given else Multiset(given["multiset"])
    items = [_argument(each, values, False) for each in given["array"]]
    return Array(items, given["from"]) if indexed else items


def solutions(request, predicate):
    """`predicate` is the `Predicate` that the request's constraint is, or reifies."""
    names, choices = [var["name"] for var in request["vars"]], list(map(_choices, request["vars"]))
    if prod(map(len, choices)) > LIMIT:
        raise TooBig
    indexed = [each.reads_indices for each in predicate.parameters] + [False]
    form = request["constraint"].removeprefix(predicate.name)
    for values in product(*choices):
        by_name = dict(zip(names, values, strict=True))
        arguments = [_argument(given, by_name, x) for given, x in zip(request["args"], indexed, strict=False)]
        truth = predicate.function(*arguments[: len(predicate.parameters)])
        if {"": truth, "_reif": truth == arguments[-1], "_imp": truth or not arguments[-1]}[form]:
            yield values


def hull(request, found):
    columns = list(zip(*(listed := list(found)), strict=True))
    rows = []
    for var, column in zip(request["vars"], columns, strict=False):
        if "dom" in var:
            rows.append({"dom": sorted(set(map(int, column)))})
            continue
        counts = [Counter(value) for value in set(column)]
        lb, ub = (
            [v for v in set(var["ub"]) for _ in range(pick(c[v] for c in counts))] for pick in (min, max)
        )
        rows.append({"lb": sorted(lb), "ub": sorted(ub)})
    return {"status": "consistent", "vars": rows} if listed else FAILED


def unchanged(request):
    rows = [{key: var[key] for key in ("lb", "ub", "dom") if key in var} for var in request["vars"]]
    return {"status": "consistent", "vars": rows}


def with_rows(request, rows):
    return request | {"vars": [var | row for var, row in zip(request["vars"], rows, strict=True)]}


def is_fixed(request):
    return all(len(var["dom"]) == 1 if "dom" in var else var["lb"] == var["ub"] for var in request["vars"])


def mapped(given, change):
    """An argument with `change` applied to each place."""
    if isinstance(given, list):
        return [change(each) for each in given]
    if isinstance(given, dict) and "array" in given:
        return given | {"array": [change(each) for each in given["array"]]}
    return change(given)


def exact(request, predicate):
    return hull(request, solutions(request, predicate))


def _apart(request):
    """The request with no sizes and no repeats, and the original name of each of its variables."""
    by_name, variables, owners = {var["name"]: var for var in request["vars"]}, [], []

    def own(place):
        if not isinstance(place, str):
            return place
        owners.append(place)
        variables.append(
            {k: v for k, v in by_name[place].items() if k != "card"} | {"name": f"_{len(owners)}"}
        )
        return variables[-1]["name"]

    return request | {"args": [mapped(each, own) for each in request["args"]], "vars": variables}, owners


def _on_intervals(request, predicate):
    while True:
        if any("dom" in var and var["dom"][-1] - var["dom"][0] > LIMIT for var in request["vars"]):
            raise TooBig
        filled = [
            {"dom": list(range(v["dom"][0], v["dom"][-1] + 1))} if "dom" in v else {} for v in request["vars"]
        ]
        if (result := exact(with_rows(request, filled), predicate)) == FAILED:
            return FAILED
        for var, row in zip(request["vars"], result["vars"], strict=True):
            if "dom" in var:
                if not (kept := [v for v in var["dom"] if v in row["dom"]]):
                    return FAILED
                row["dom"] = [v for v in var["dom"] if kept[0] <= v <= kept[-1]]
        if result == unchanged(request):
            return result
        request = with_rows(request, result["vars"])


def _weakest(request, predicate, solve):
    """It prunes no more than it must, and so makes just one pass over a repeated variable."""
    if is_fixed(request):
        return exact(request, predicate)
    apart, owners = _apart(request)
    if (result := solve(apart, predicate)) == FAILED:
        return FAILED
    rows = {var["name"]: row for var, row in zip(request["vars"], unchanged(request)["vars"], strict=True)}
    for name, new in zip(owners, result["vars"], strict=True):
        row = rows[name]
        if "dom" in row:
            row["dom"] = [v for v in row["dom"] if v in new["dom"]]
        else:
            row["lb"] = sorted((Counter(row["lb"]) | Counter(new["lb"])).elements())
            row["ub"] = sorted((Counter(row["ub"]) & Counter(new["ub"])).elements())
        if not row["dom"] if "dom" in row else Counter(row["lb"]) - Counter(row["ub"]):
            return FAILED
    return {"status": "consistent", "vars": list(rows.values())}


def weakest_hybrid(request, predicate):
    return _weakest(request, predicate, exact)


def weakest_bc(request, predicate):
    return _weakest(request, predicate, _on_intervals)


def checker(request, predicate):
    return exact(request, predicate) if is_fixed(request) else unchanged(request)


def subject(function):
    """A propagator, from a function of a request and its predicate."""

    def propagate(instance):
        try:
            return function(to_json(instance), predicate_in(instance.constraint))
        except TooBig:
            return {"status": "unsupported"}

    propagate.__name__ = function.__name__
    return propagate


class Trailed:
    """Exact, with state. A subclass changes `wake`, which gets the request and the one before it."""

    def propagate(self, instance):
        return subject(exact)(instance)

    def post(self, instance):
        self.trail = [self.propagate(instance)]
        return self.trail[-1]

    def push(self, instance):
        before = with_rows(to_json(instance), self.trail[-1]["vars"])
        self.trail.append(subject(lambda request, predicate: self.wake(request, before, predicate))(instance))
        return self.trail[-1]

    def wake(self, request, before, predicate):
        return exact(request, predicate)

    def pop(self):
        self.trail.pop()
        return self.trail[-1]


exact_subject, bc_subject, checking_subject = map(subject, (exact, weakest_bc, checker))
