% The solver lost a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -G std -a repeated_cover.mzn
% The right answer: 2 solutions
%   x = 1; a = 1; b = 1;
%   x = 2; a = 0; b = 0;
% Lost: 1 solution
%   x = 1; a = 1; b = 1;
include "global_cardinality.mzn";
var 1..2: x;
var 0..1: a;
var 0..1: b;
constraint global_cardinality([x], [1, 1], [a, b]);
solve satisfy;
