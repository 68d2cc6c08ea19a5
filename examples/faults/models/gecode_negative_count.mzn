% The solver lost a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a gecode_negative_count.mzn
% The right answer: 2 solutions
%   x = 1;
%   x = 2;
% Lost: 2 solutions
%   x = 1;
%   x = 2;
include "global_cardinality_low_up.mzn";
var 1..2: x;
constraint global_cardinality_low_up([x], [1], [-1], [1]);
solve satisfy;
