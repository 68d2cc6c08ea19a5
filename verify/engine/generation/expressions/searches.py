"""Search annotations over the free variables of a drawn model."""

from verify.engine.generation.choices import weighted
from verify.engine.generation.expressions.cast import VARIABLES, Cast

# The value choices whose order the specification names.
_ENDS = {"indomain_min": 3, "indomain_max": 3, "outdomain_min": 2, "outdomain_max": 2}
_CHOICES = {
    "set": _ENDS,
    "int": {**_ENDS, "indomain": 1, "indomain_split": 2, "indomain_reverse_split": 2},
    "bool": {"indomain_min": 1, "indomain_max": 1},
}
# Only `input_order` names an order, but the others must also give the right solutions.
_SELECTIONS = {"input_order": 8, "first_fail": 1, "anti_first_fail": 0.5, "smallest": 0.5, "largest": 0.5}
_SPLIT = 0.2  # the chance that two neighbours of one type get an annotation each
_CONSTANT = 0.1  # the chance that a search of sets also has a constant, and that one has only constants
_JOINED = 0.25  # the share of sequences that are written with `++`


def annotation(cast: Cast, is_whole: bool) -> str:
    """If it `is_whole`, it names an order on all the free variables. It is empty if there are none."""
    rng = cast.rng
    named = [(name, shape) for word, shape in VARIABLES.items() for name in cast.declared[word]]
    if not named:
        return ""
    groups: list[tuple[str, list[str]]] = []
    last = None
    for name, shape in rng.sample(named, len(named) if is_whole else rng.randint(1, len(named))):
        kind = "set" if shape.is_set else "bool" if shape.base == "bool" else "int"
        if last != (kind, shape.base) or rng.random() < _SPLIT:  # One array cannot hold two enums.
            groups.append((kind, []))
        last = kind, shape.base
        groups[-1][1].append((f"[{name}]", name, f"array1d({name})")[len(shape.axes)])
        if shape == VARIABLES["SET"] and rng.random() < _CONSTANT:
            groups[-1][1].append(f"[{cast.word('FIXED')}]")
    if rng.random() < _CONSTANT:
        groups.insert(rng.randint(0, len(groups)), ("set", [rng.choice((cast.word("TABLE"), "[{}]"))]))
    selection = "input_order" if is_whole else weighted(rng, _SELECTIONS)
    searches = [
        f"{kind}_search({' ++ '.join(arrays).replace('] ++ [', ', ')}, {selection}, "
        f"{weighted(rng, _CHOICES[kind])}{rng.choice(('', ', complete'))})"
        for kind, arrays in groups
    ]
    between = "] ++ [" if rng.random() < _JOINED else ", "
    return f":: seq_search([{between.join(searches)}])" if searches[1:] else f":: {searches[0]}"
