"""The globals of MiniZinc's library."""

from verify.engine.generation.expressions.forms import Construct, forms

GLOBALS = {
    "globals on sets": Construct(0.1, forms("""
        2 bool  all_different(@sets)
        2 bool  all_disjoint(@sets)
        1 bool  all_equal(@sets)
        2 bool  disjoint(@set, @set?)
        2 bool  partition_set(@sets, @fixed)
        1 bool  at_most1(@sets)
        1 bool  member(@sets, @set?)
        1 bool  member(@set, @elem?)
        0.5 bool  at_least(@NUMBER, @sets, @fixed)
        0.5 bool  at_most(@NUMBER, @sets, @fixed)
        0.5 bool  exactly(@NUMBER, @sets, @fixed)
        0.5 constraint  @bool <-> all_different(@TABLE)
        0.5 constraint  @bool <-> all_equal([@fixed, @fixed])
    """)),
    "channels": Construct(0.04, forms("""
        2 bool  link_set_to_booleans(@SET, @BOOLS)
        2 bool  int_set_channel(@ELEMS, @DUALS)
        1 bool  inverse_set(@SETS, @DUALS)
        2 bool  roots(@ELEMS, @CHOSEN, @set?)
        2 bool  range(@ELEMS, @CHOSEN, @set?)
        2 bool  sum_set([$i | $i in @UNIVERSE], [@WEIGHTS[$j] | $j in @UNIVERSE], @SET, @int?)
    """)),
    # The library says that it cannot reify these.
    "precedences": Construct(0.01, forms("""
        4 constraint  value_precede(@PAIR, @sets)
        4 constraint  value_precede_chain([@PAIR], @sets)
        4 constraint  seq_precede_chain(@sets)
    """)),
    "globals on integers": Construct(0.03, forms("""
        2 bool  all_different(@elems)
        2 bool  among(@int?, @elems, @fixed)
        1 bool  nvalue(@int?, @elems)
        1 bool  count(@elems, @elem?, @int?)
        1 bool  increasing(@elems)
    """)),
}  # fmt: skip
