"""The operators and built-in functions, with comprehensions, conditions and accesses to arrays."""

from verify.engine.generation.expressions.forms import Construct, forms

# Every model has these, and only these end an expression.
PLAIN = forms("""
    12 constraint  @bool
    3 bool    @elem? in @set
    1 bool    @elem in @set?
    1.5 bool  @set = @set?
    0.7 bool  @set = @fixed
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
    6 set     @SET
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

OPERATIONS = {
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
    # The compiler has a special case for many a short constraint at the top level.
    "idioms": Construct(0.15, forms(r"""
        2 constraint  @SET @OPERATOR @SET = @fixed
        1 constraint  @SET symdiff @SET = @set?
        1 constraint  @SET = @SET @OPERATOR @set?
        2 constraint  card(@SET @OPERATOR @SET) @COMPARED @NUMBER
        1 constraint  card(@SET symdiff @set?) = @int?
        1 constraint  {@ELEM, @ELEM} = @set?
        1 constraint  @fixed = {@ELEM}
        1 constraint  array_union(@SETS) = @set?
        1 constraint  array_intersect(@SETS) = @set?
        1 constraint  all_different(@SETS) /\ array_union(@SETS) = @fixed
        1 constraint  forall($h in @PLACES)(card(@SETS[$h]) @COMPARED @NUMBER)
        1 constraint  forall($h, $g in @PLACES where $h < $g)(@SETS[$h] intersect @SETS[$g] = {})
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
    """), "integers"),
    "enums": Construct(0.3, forms("""
        2 elem  to_enum(@TYPE, @int)
        1 elem  enum_next(@TYPE, @elem)
        1 elem  enum_prev(@TYPE, @elem)
        1 set   {to_enum(@TYPE, @INT) | $i in @set where $i != @elem}
        1 sets  [{}, @set]
    """), "enums"),
    "orders": Construct(0.01, forms("""
        3 bool  @set @ORDERED @set?
        1 bool  @fixed @ORDERED @set
        1 bool  increasing(@sets)
        1 bool  decreasing(@sets)
        1 bool  lex_less([@set, @set?], [@set?, @set])
        1 bool  lex_lesseq(@SETS, @sets)
    """)),
    "set literals": Construct(0.2, forms("""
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
        2 int  sum($i in @set)(@int * $i)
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
    """)),
}  # fmt: skip
