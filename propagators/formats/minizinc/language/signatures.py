"""The types of the library's operators, functions and globals, as far as every release from 2.6 on has them.

Each line gives names, then their parameters, then the result if that is not `bool`. The first line that fits
a call counts. `$$E` is an integer or a member of an enum, `$T` is any single value, and the index `$X` stands
for any number of dimensions.
"""

from functools import cache

from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Function

# The result is a variable if an argument is.
_OPERATIONS = r"""
    not : var bool
    /\ \/ -> <- <-> xor : var bool, var bool
    = != < <= > >= : var $$E, var $$E | var float, var float | var set of $$E, var set of $$E | string, string
    = != : array[$X] of var $$E, array[$X] of var $$E
    = != : array[$X] of var set of $$E, array[$X] of var set of $$E
    - abs : var int => int | var float => float
    + - * div mod ^ pow : var int, var int => int
    + - * / : var float, var float => float
    int2float : var int => float
    ceil floor round : float => int
    bool2int : var bool => int
    min max : var $$E, var $$E => $$E | var set of $$E => $$E
    min max : array[$X] of $$E => $$E | array[$X] of var int => int
    sum product : array[$X] of var opt int => int | array[$X] of var float => float
    forall exists : array[$X] of var opt bool
    xorall iffall : array[$X] of var bool
    clause : array[$X] of var bool, array[$Y] of var bool
    count : array[$X] of var bool => int
    .. : $$E, $$E => set of $$E | var int, var int => set of int | float, float => set of float
    ..< <.. <..< : $$E, $$E => set of $$E
    in : var $$E, var set of $$E
    subset superset : var set of $$E, var set of $$E
    union intersect diff symdiff : var set of $$E, var set of $$E => set of $$E
    card : var set of int => int
    array_union array_intersect : array[$X] of set of $$E => set of $$E
    array_union array_intersect : array[int] of var set of int => set of int
    array2set : array[int] of var $$E => set of $$E
    set2array : set of $$E => array[int] of $$E
    ++ : string, string => string | array[int] of var opt $T, array[int] of var opt $T => array[int] of $T
    sort : array[int] of int => array[int] of int
    row col : array[$$E, $$E] of var $T, $$E => array[$$E] of $T
    array1d : array[$X] of var opt $T => array[int] of $T
    array1d : set of $$E, array[$X] of var $T => array[$$E] of $T
    array2d : set of $$E, set of $$F, array[$X] of var $T => array[$$E, $$F] of $T
    array3d : set of $$E, set of $$F, set of $$G, array[$X] of var $T => array[$$E, $$F, $$G] of $T
    to_enum : set of $$E, var int => $$E
    enum_next enum_prev : set of $$E, var $$E => $$E
    assert : bool, string | bool, string, var $T => $T
    symmetry_breaking_constraint redundant_constraint implied_constraint : var bool => var bool
    concat : array[$X] of string => string
    join : string, array[$X] of string => string
    show_int : int, int => string
    show2d : array[int, int] of $T => string
    show format : $T => string | array[$X] of opt $T => string
"""
# The result is a constant, whatever the arguments are.
_REFLECTIONS = """
    length : array[$X] of var opt $T => int
    index_set : array[$$E] of var opt $T => set of $$E
    index_set_1of2 : array[$$E, $$F] of var $T => set of $$E
    index_set_2of2 : array[$$E, $$F] of var $T => set of $$F
    lb ub : var int => int | var set of int => set of int
    dom : var int => set of int
    fix : $T => $T | array[$X] of $T => array[$X] of $T
    seq_search : array[int] of ann => ann
    int_search : array[$X] of var int, ann, ann => ann | array[$X] of var int, ann, ann, ann => ann
    bool_search : array[$X] of var bool, ann, ann => ann | array[$X] of var bool, ann, ann, ann => ann
    set_search : array[$X] of var set of int, ann, ann => ann
    set_search : array[$X] of var set of int, ann, ann, ann => ann
"""
# The result is a variable. Each is in the file of its own name. `INTS` and `SETS` are arrays of variables.
_GLOBALS = """
    all_different alldifferent : array[$X] of var opt int | array[$X] of var set of int
    all_equal increasing decreasing : array[$X] of var int | array[$X] of var set of int
    strictly_increasing strictly_decreasing alldifferent_except_0 : array[$X] of var int
    all_disjoint at_most1 : array[$X] of var set of int
    at_least at_most exactly : int, array[$X] of var $$E, $$E | int, array[$X] of var set of $$E, set of $$E
    among : var int, array[$X] of var $$E, set of $$E
    count count_eq : array[$X] of var $$E, var $$E, var int
    disjoint : var set of $$E, var set of $$E
    global_cardinality global_cardinality_closed : INTS, array[$Y] of int, array[$Y] of var int
    global_cardinality global_cardinality_closed : INTS, array[$Y] of int, array[$Y] of int, array[$Y] of int
    global_cardinality : SETS, array[$Y] of int, array[$Y] of var int
    global_cardinality : SETS, array[$Y] of int, array[$Y] of int, array[$Y] of int
    int_set_channel : INTS, SETS
    inverse : array[$$E] of var $$F, array[$$F] of var $$E
    inverse_set : array[$$E] of var set of $$F, array[$$F] of var set of $$E
    lex_less lex_lesseq lex_greater lex_greatereq : INTS, INTS | SETS, SETS
    link_set_to_booleans : var set of $$E, array[$$E] of var bool
    member : array[int] of var $$E, var $$E | array[int] of var set of $$E, var set of $$E
    member : var set of $$E, var $$E
    nvalue : var int, array[$X] of var int
    partition_set : array[int] of var set of $$E, set of $$E
    range roots : array[$$E] of var $$F, var set of $$E, var set of $$F
    seq_precede_chain : INTS | SETS
    sum_set : array[$$E] of $$F, array[$$E] of int, var set of $$F, var int
    table : array[$$E] of var int, array[int, $$E] of int
    value_precede : $$E, $$E, array[int] of var $$E | $$E, $$E, array[int] of var set of $$E
    value_precede_chain : array[int] of $$E, array[int] of var $$E
    value_precede_chain : array[int] of $$E, array[int] of var set of $$E
"""
# The annotations that take no arguments. No model may declare one of these names.
ATOMS = frozenset(
    """add_to_output annotated_expression anti_first_fail array_check_form bounds bounds_propagation
    cache_result complete ctx_mix ctx_neg ctx_pos ctx_root debug_mode dom_w_deg domain
    domain_change_constraint domain_propagation empty_annotation first_fail impact indomain
    indomain_interval indomain_max indomain_median indomain_middle indomain_min indomain_random
    indomain_reverse_split indomain_split indomain_split_random input_order is_defined_var
    is_reverse_map largest max_regret maybe_partial most_constrained no_cse no_output occurrence
    outdomain_max outdomain_median outdomain_min outdomain_random output output_only output_var
    promise_ctx_antitone promise_ctx_monotone promise_total restart_none smallest value_propagation
    var_is_introduced""".split()  # noqa: SIM905
)
ALL_GLOBALS = "globals.mzn"


@cache
def _table(text: str) -> dict[str, list[Function]]:
    table: dict[str, list[Function]] = {}
    text = text.replace("INTS", "array[int] of var int").replace("SETS", "array[int] of var set of int")
    for line in text.strip().splitlines():
        names, forms = line.split(" : ")
        for form in forms.split(" | "):
            parameters, _, result = form.partition(" => ")
            (function,) = parse(f"function {result or 'bool'}: f({parameters})", "")
            assert isinstance(function, Function), line
            for name in names.split():
                table.setdefault(name, []).append(function)
    return table


def operations(name: str) -> list[Function]:
    return _table(_OPERATIONS).get(name, [])


def reflections(name: str) -> list[Function]:
    return _table(_REFLECTIONS).get(name, [])


def global_forms(name: str) -> list[Function]:
    return _table(_GLOBALS).get(name, [])


def files_with(name: str) -> tuple[str, ...]:
    """The files that each declare a global, of which its own comes first."""
    others = {"all_different": "alldifferent", "alldifferent": "all_different", "count_eq": "count"}
    return f"{name}.mzn", f"{others.get(name, name)}.mzn", ALL_GLOBALS
