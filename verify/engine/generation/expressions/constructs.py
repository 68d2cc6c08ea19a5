"""What the drawn models are made of, in the notation of `forms`."""

from typing import NamedTuple

from verify.engine.generation.expressions.forms import Form, forms


class Construct(NamedTuple):
    """`chance` is the share of models in which it is switched on. One that `needs_integers` avoids enums."""

    chance: float
    forms: tuple[Form, ...]
    needs_integers: bool = False


# Every model has these, and only these end an expression.
PLAIN = forms("""
    12 constraint  @bool
    3 bool    @elem? in @set
    1 bool    @elem in @set?
    1.5 bool  @set = @set?
    0.3 bool  @set? = @set
    0.7 bool  @set != @set?
    1 bool    @set subset @set?
    0.5 bool  @set? subset @set
    0.7 bool  @set superset @set?
    1.5 bool  @int @COMPARED @int?
    1 bool    @elem @COMPARED @elem?
    1 bool    @BOOL
    4 int     card(@set)
    1 int     @INT
    6 elem    @ELEM
    8 set     @SET
    4 index   @INDEX
    3 sets    @SETS
    2 sets    [@set, @set?]
    1 sets    [@set?, @set, @set]
    3 elems   @ELEMS
    2 elems   [@elem, @elem?]
    1 bools   @BOOLS
    2 bools   [@bool, @bool?]
    1 test    @member @COMPARED @member
    1 test    @member in @fixed
    1 member  @MEMBER
    1 number  @NUMBER
    1 place   @PLACE
    6 fixed   @FIXED
""")

CONSTRUCTS = {
    "connectives": Construct(0.6, forms(r"""
        4 bool    not @bool
        4 bool    @bool \/ @bool
        2 bool    @bool /\ @bool
        3 bool    @bool -> @bool
        1 bool    @bool <- @bool
        2 bool    @bool <-> @bool
        2 bool    @BOOL <-> @bool
        2 bool    @bool xor @bool
        0.5 bool  @bool @COMPARED @bool?
        1 int     bool2int(@bool)
    """)),
    "set operators": Construct(0.5, forms("""
        3 set    @set union @set?
        3 set    @set intersect @set?
        3 set    @set diff @set?
        1 set    @fixed diff @set
        2 set    @set symdiff @set?
        0.5 set  @fixed @OPERATOR @set
    """)),
    "extremes": Construct(0.15, forms("""
        4 elem  min(@set)
        4 elem  max(@set)
        1 elem  min(@elem, @elem?)
        1 elem  max(@elems)
        3 bool  @EXTREME(@set) @COMPARED @elem?
    """)),
    "arithmetic": Construct(0.15, forms("""
        3 int    @int + @int?
        2 int    @int - @int?
        1 int    @int? * @int
        0.5 int  @int div @int
        0.5 int  @int mod 2
        0.5 int  abs(@int - @int?)
        1 int    @EXTREME(@int, @int?)
        4 bool   @int @COMPARED @int?
    """)),
    "numbers as members": Construct(0.2, forms("""
        2 elem    @int
        2 elem    @elem + @number
        1 elem    -@elem
        3 int     @elem
        1 number  @member
        1 test    @member mod 2 = 0
        2 set     {$i + @number | $i in @set}
        1 set     {$i * $i | $i in @set}
        1 set     {$i div 2 | $i in @set}
        1 set     {$i + $j | $i in @set, $j in @set?}
    """), needs_integers=True),
    "orders": Construct(0.01, forms("""
        3 bool  @set @ORDERED @set?
        1 bool  @fixed @ORDERED @set
        1 bool  increasing(@sets)
        1 bool  decreasing(@sets)
        1 bool  lex_less([@set, @set?], [@set?, @set])
        1 bool  lex_lesseq(@SETS, @sets)
    """)),
    "set literals": Construct(0.12, forms("""
        3 set  {@elem}
        4 set  {@elem, @elem?}
        1 set  {@elem?, @elem, @elem?}
        1 set  array2set(@elems)
    """)),
    "ranges": Construct(0.06, forms("""
        2 set   @elem..@elem
        2 set   @member..@elem
        2 set   @elem..@member
        1 bool  forall($i in @member..@elem)(@bool[i])
        1 int   sum($i in @WITHIN..@ELEM)(@WEIGHTS[$i])
    """)),
    "comprehensions": Construct(0.1, forms("""
        2 set    {$i | $i in @set where @bool[i]}
        2 set    {$i | $i in @set where @test[i]}
        3 set    {$i | $i in @fixed where @bool[i]}
        1 set    {$i | $i in @set}
        1 set    {@elem[i] | $i in @set?}
        1 set    {@ELEMS[$h] | $h in @PLACES}
        1 set    {@ELEMS[$h] | $h in @CHOSEN}
        1 set    {@ELEMS[$h] | $h in @PLACES where @elem? in @SETS[$h]}
        1 set    {$j | $i in @set, $j in @set? where $i @COMPARED $j}
        1 set    {$i | $h in @PLACES, $i in @SETS[$h]}
        1 set    {$y | $y in @elems where @bool[y]}
        2 sets   [@set[i] | $i in @PART]
        1 sets   [@SETS[$h] @OPERATOR @set? | $h in @PLACES where $h != @PLACE]
        1 elems  [@elem[i] | $i in @PART]
        2 bools  [@bool[i] | $i in @fixed where @test[i]]
        1 fixed  {$i | $i in @fixed where @test[i]}
    """)),
    "quantifiers": Construct(0.12, forms("""
        4 bool  forall($i in @set)(@bool[i])
        4 bool  exists($i in @set)(@bool[i])
        1 bool  @QUANTIFIER($i in @set)(@test[i])
        2 bool  @QUANTIFIER($i in @set? where @bool[i])(@bool[i])
        1 bool  @QUANTIFIER($i in @set where @test[i])(@bool[i])
        1 bool  @QUANTIFIER($i in @UNIVERSE)(@bool[i])
        1 bool  @QUANTIFIER($i, $j in @set where $i < $j)(@bool[i,j])
        1 bool  @QUANTIFIER($i in @set, $j in @set)($i @COMPARED $j)
        1 bool  @QUANTIFIER($t in @sets)(@bool[t])
        1 bool  @QUANTIFIER($h in @CHOSEN)(@elem? in @SETS[$h])
        1 bool  forall($h, $g in @PLACES where $h < $g)(card(@SETS[$h] intersect @SETS[$g]) <= @NUMBER)
        1 bool  @QUANTIFIER(@bools)
        0.5 bool  xorall(@bools)
        0.5 bool  clause([@bool, @bool], [@bool])
    """)),
    "sums": Construct(0.1, forms("""
        3 int  sum($i in @SET)(@WEIGHTS[$i])
        2 int  sum($i in @set)($i)
        2 int  sum($i in @set)(@int[i])
        2 int  sum($i in @set?)(bool2int(@bool[i]))
        2 int  sum($i in @set? where @bool[i])(@int?)
        1 int  sum($t in @sets)(card($t))
        1 int  sum($h in @PLACES, $i in @SETS[$h])(@WEIGHTS[$i])
        1 int  count($i in @PART)(@bool[i])
        0.5 int  product($i in @SET)(@WEIGHTS[$i])
        4 bool  @int @COMPARED @int?
    """)),
    "conditions": Construct(0.1, forms("""
        4 set    if @bool then @set? else @set? endif
        2 set    if @bool then @fixed else @fixed endif
        1 set    if @bool then @set? elseif @bool? then @set? else @set? endif
        1 set    if @test then @set else @set? endif
        2 elem   if @bool then @elem? else @elem? endif
        2 int    if @bool then @int? else @int? endif
        3 bool   if @bool then @bool else @bool? endif
        1 bool   if @bool then @bool endif
        1 bool   if @test then @bool else @bool endif
        1 sets   if @test then [@set, @set?] else [@set?, @set] endif
    """)),
    "accesses": Construct(0.12, forms("""
        4 set   @SETS[@index]
        3 set   @SETS[@place]
        3 set   @TABLE[@index]
        3 set   @NEIGHBOURS[@elem]
        1 set   [@set?, @set?, @set?][@int]
        2 elem  @ELEMS[@index?]
        1 int   @WEIGHTS[@elem]
        1 bool  @BOOLS[@elem]
        1 bool  @ELEMS[@place] in @NEIGHBOURS[@ELEMS[@place]]
    """)),
    "matrices": Construct(0.03, forms("""
        2 set    @GRID[@index?, @INT]
        1 set    @GRID[@index, 2]
        2 set    @CHART[@index, @elem]
        1 set    @CHART[@place, @elem]
        1 set    [| @set?, @fixed | @fixed, @set? |][@int, @int]
        1 sets   @GRID[@place, ..]
        1 sets   col(@GRID, 1)
        1 sets   array1d(@GRID)
        1 bool   @FLAGS[@index, @elem]
        1 bool   link_set_to_booleans(@SET, @FLAGS[@place, ..])
        1 bool   @QUANTIFIER(@FLAGS[@place, ..])
    """)),
    "arrays of sets": Construct(0.08, forms("""
        4 set   array_union(@sets)
        3 set   array_intersect(@sets)
        1 set   array_union($i in @PART)(@set[i])
        1 sets  @sets ++ [@set?]
        0.5 sets  [@set]
        1 bool  [@set, @set?] = [@set?, @set]
        1 bool  @SETS != @TABLE
        0.2 set   array[1..0] of var set of @DOMAIN: $e => array_union($e ++ [@set])
    """)),
    "lets": Construct(0.1, forms(r"""
        3 bool  let {var set of @TYPE: $t = @set?} in @bool[t]
        3 bool  let {var set of @DOMAIN: $t = @set} in @bool[t]
        2 bool  let {var @DOMAIN: $y = @elem} in @bool[y]
        1 bool  let {var bool: $p = @bool; set of @TYPE: $k = @fixed} in $p \/ @bool[k]
        1 bool  let {array[int] of var set of @DOMAIN: $m = [@set, @set]} in @elem? in $m[@int]
        2 set   let {var set of @DOMAIN: $t = @set} in @set[t]
        2 set   let {var set of @TYPE: $t = @set; constraint @bool[t]} in $t
        1 set   let {constraint @bool} in @set
        1 int   let {var @SPAN: $z = @int} in @int[z]
        1 elem  let {var set of @DOMAIN: $t = @set} in @EXTREME($t)
    """)),
    # MiniZinc allows a local variable with no definition only in a positive context or a total function.
    "free locals": Construct(0.03, forms(r"""
        4 constraint  let {var set of @DOMAIN: $t; constraint @bool[t]} in @bool[t]
        3 constraint  @bool \/ let {var set of @DOMAIN: $t} in @bool[t] /\ @bool[t]
        2 constraint  @bool -> let {var @DOMAIN: $y; constraint $y in @set} in @bool[y]
        2 constraint  predicate $f(var set of @TYPE: $t) = let {var set of @DOMAIN: $u} in
        |             $u subset $t /\ @bool[u] => $f(@set) \/ @bool
        2 set         function var set of @TYPE: $f(var set of @TYPE: $t) :: promise_total =
        |             let {var set of @UNIVERSE: $u;
        |             constraint forall($i in @UNIVERSE)($i in $u xor $i in $t)} in $u => $f(@set)
    """)),
    "predicates": Construct(0.08, forms("""
        3 bool  predicate $f(var set of @TYPE: $t) = @bool[t] => $f(@set)
        2 bool  predicate $f(var set of @TYPE: $t, var set of @TYPE: $u) = @bool[t,u] => $f(@set, @set?)
        2 bool  predicate $f(var set of @TYPE: $t, var @TYPE: $y) = @bool[t,y] => $f(@set?, @elem)
        2 bool  predicate $f(var set of @DOMAIN: $t) = @bool[t] => $f(@set)
        1 bool  predicate $f(var @DOMAIN: $y, set of @TYPE: $k) = @bool[y,k] => $f(@elem, @fixed)
        1 bool  predicate $f(var bool: $p, @TYPE: $i) = $p -> @bool[i] => $f(@bool, @member)
        1 bool  predicate $f(array[int] of var set of @TYPE: $m) =
        |       @QUANTIFIER($t in $m)(@bool[t]) => $f(@sets)
        1 test  test $f(set of @TYPE: $k) = @member in $k => $f(@fixed)
    """)),
    "functions": Construct(0.08, forms("""
        3 set   function var set of @TYPE: $f(var set of @TYPE: $t) = @set[t] => $f(@set?)
        2 set   function var set of @TYPE: $f(var set of @TYPE: $t, var @TYPE: $y) =
        |       $t @OPERATOR {$y} => $f(@set?, @elem)
        3 set   function var set of @DOMAIN: $f(var set of @TYPE: $t) = @set[t] => $f(@set)
        2 set   function var set of @TYPE: $f(var set of @DOMAIN: $t) = @set[t] => $f(@set)
        1 set   function var set of @UNIVERSE: $f() = {$i | $i in @PART where @test[i]} => $f()
        1 set   function var set of $$E: $f(var set of $$E: $t, var set of $$E: $u) =
        |       $t @OPERATOR $u => $f(@set, @set?)
        2 int   function var int: $f(var set of @TYPE: $t) = @int[t] => $f(@set)
        1 int   function var @SPAN: $f(var set of @TYPE: $t) = @int[t] => $f(@set)
        1 elem  function var @DOMAIN: $f(var set of @TYPE: $t) = @EXTREME(@set[t]) => $f(@set)
        1 sets  function array[int] of var set of @TYPE: $f(var set of @TYPE: $t) =
        |       [$t, @set[t]] => $f(@set)
    """)),
    "definitions": Construct(0.12, forms("""
        3 set   var set of @DOMAIN: $d = @set => $d
        3 set   var set of @TYPE: $d = @set => $d
        1 set   var set of @DOMAIN: $d = @SET => $d
        1 set   var set of @DOMAIN: $d = @fixed => $d
        2 set   var set of @DOMAIN: $d; constraint $d = @set? => $d
        1 set   var set of @DOMAIN: $d; $d = @set => $d
        1 set   var set of @TYPE: $d = if @BOOL then @fixed else @fixed endif => $d
        1 set   array[1..2] of var set of @DOMAIN: $d = [@set, @set?] => $d[@int]
        1 sets  array[int] of var set of @DOMAIN: $d = [@set?, @set] => $d
        1 elem  var @DOMAIN: $d = @elem => $d
        1 int   var @SPAN: $d = @int => $d
        1 int   var int: $d; constraint $d = @int => $d
        1 bool  var bool: $d = @bool => $d
    """)),
    # The compiler turns these into domains, and then simplifies the other constraints.
    "facts": Construct(0.1, forms("""
        2 constraint  @SET = @fixed
        1 constraint  @SET = @SET
        1 constraint  @SET subset @fixed
        1 constraint  @member in @SET
        1 constraint  not (@member in @SET)
        1 constraint  not (@ELEM in @fixed)
        2 constraint  card(@SET) = @NUMBER
        1 constraint  @ELEM = @member
        2 constraint  @BOOL = @TRUTH
    """)),
    "constants": Construct(0.05, forms("""
        3 fixed   @fixed @OPERATOR @fixed
        1 fixed   @member..@member
        1 fixed   {@member, @member}
        1 fixed   @TABLE[@place]
        1 fixed   array_union(@TABLE)
        1 number  card(@fixed)
        1 member  @EXTREME(@PART)
        1 test    @fixed subset @fixed
        1 test    @fixed = @fixed
    """)),
    "outside": Construct(0.02, forms("""
        2 set         var set of @UNIVERSE: $d = @BEYOND => $d
        1 sets        array[1..2] of var set of @UNIVERSE: $d = [@set, @BEYOND] => $d
        2 constraint  @SET = @BEYOND
        1 constraint  @BEYOND subset @set
        2 bool        @set = @BEYOND
        1 bool        let {var set of @UNIVERSE: $t = @BEYOND} in @bool[t]
        2 fixed       @BEYOND
    """), needs_integers=True),
    # Choco keeps only the bounds of an integer with over 65,536 values. Ours is wider than any that our
    # evaluator would search, so it is computed from its equation.
    "wide integers": Construct(0.01, forms("""
        3 bool  var -1000000..1000000: $w; constraint $w = 70000 * bool2int(@BOOL) + @ELEM
        |       => $w in @GAPPED
        2 bool  var -1000000..1000000: $w; constraint $w = 70000 * bool2int(@BOOL) + @ELEM
        |       => @BOOL <-> $w in @GAPPED
        2 bool  var int: $w; constraint $w = 70000 * bool2int(@bool) + @elem => $w in @set
    """), needs_integers=True),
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
