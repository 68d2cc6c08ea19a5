"""What a modeller declares: local names, functions, defined variables and constants."""

from verify.engine.generation.expressions.forms import Construct, forms

DECLARATIONS = {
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
        1 set   var set of @TYPE: $d :: output = @set => $d
        1 set   var set of @DOMAIN: $d = @SET => $d
        1 set   var set of @DOMAIN: $d = @fixed => $d
        2 set   var set of @DOMAIN: $d; constraint $d = @set? => $d
        1 set   var set of @DOMAIN: $d; $d = @set => $d
        1 set   var set of @TYPE: $d = if @BOOL then @fixed else @fixed endif => $d
        1 set   var bool: $b; var set of @TYPE: $d = if $b then @fixed else @fixed endif;
        |       constraint $b = @TRUTH => $d
        1 set   var set of @DOMAIN: $d = {@ELEM, @ELEM} => $d
        1 set   var set of @DOMAIN: $d = @SET @OPERATOR @set? => $d
        1 set   array[1..2] of var set of @DOMAIN: $d = [@set, @set?] => $d[@int]
        1 sets  array[int] of var set of @DOMAIN: $d = [@set?, @set] => $d
        1 elem  var @DOMAIN: $d = @elem => $d
        1 int   var @SPAN: $d = @int => $d
        1 int   var int: $d :: output = @int => $d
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
    "empty things": Construct(0.005, forms(r"""
        1 set   var set of {}: $d => $d
        1 set   array[1..2] of var set of {}: $d => $d[@int]
        1 set   array[1..2] of set of @TYPE: $d = [{}, {}] => $d[@int]
        1 set   set of @TYPE: $c = {}; function var set of $c: $f() = {$i | $i in $c} => $f()
        1 set   {} @OPERATOR @set
        1 set   array[1..0] of var set of @DOMAIN: $d => array_union($d) union @set
        1 sets  array[1..0] of var set of @DOMAIN: $d => $d ++ [@set]
        1 bool  array[1..0] of var set of @DOMAIN: $d => all_disjoint($d) /\ @bool
    """), "integers"),
    "outside": Construct(0.02, forms("""
        2 set         var set of @UNIVERSE: $d = @BEYOND => $d
        1 sets        array[1..2] of var set of @UNIVERSE: $d = [@set, @BEYOND] => $d
        2 constraint  @SET = @BEYOND
        1 constraint  @BEYOND subset @set
        2 bool        @set = @BEYOND
        1 bool        let {var set of @UNIVERSE: $t = @BEYOND} in @bool[t]
        2 fixed       @BEYOND
    """), "integers"),
    "wide sets": Construct(0.01, forms("""
        3 set    @SPARSE
        1 set    var set of -70..70: $d; constraint $d = @set => $d
        1 set    var set of -1000..1000: $d = @set => $d
        1 fixed  -100..100
        1 fixed  {-1000, @MEMBER, 1000}
    """), "integers"),
    # Choco keeps only the bounds of an integer with over 65,536 values. Ours is wider than any that our
    # evaluator would search, so it is computed from its equation.
    "wide integers": Construct(0.01, forms("""
        3 bool  var -1000000..1000000: $w; constraint $w = 70000 * bool2int(@BOOL) + @ELEM
        |       => $w in @GAPPED
        2 bool  var -1000000..1000000: $w; constraint $w = 70000 * bool2int(@BOOL) + @ELEM
        |       => @BOOL <-> $w in @GAPPED
        2 bool  var int: $w; constraint $w = 70000 * bool2int(@bool) + @elem => $w in @set
    """), "integers"),
}  # fmt: skip
