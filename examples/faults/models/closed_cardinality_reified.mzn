% The solver was killed by signal 6.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -G std -a closed_cardinality_reified.mzn
% It printed:
%   Assertion `id->decl() == vd' failed.
% The right answer: 1 solution
%   b = true;
include "global_cardinality_closed.mzn";
var bool: b;
constraint b <-> global_cardinality_closed([1], [1], [1]);
solve satisfy;
