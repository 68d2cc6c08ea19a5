% The solver lost a solution.
% Solver: MiniZinc 2.6.4; OR-Tools 9.2
% Run: minizinc --solver ortools -a ortools_cumulative.mzn
% The right answer: 2 solutions
%   d = 0; r = 1;
%   d = 0; r = 2;
% Lost: 1 solution
%   d = 0; r = 2;
include "cumulative.mzn";
var 0..1: d;
var 1..2: r;
constraint cumulative([0, 0], [d, 1], [r, 1], 1);
solve satisfy;
