% The solver gave no answer.
% Solver: MiniZinc 2.6.4; OR-Tools 9.2
% Run: minizinc --solver ortools -a ortools_search.mzn
% It printed:
%   Unsupported select: outdomain_min
% The right answer: 2 solutions
%   x = 1;
%   x = 2;
var 1..2: x;
solve :: int_search([x], input_order, outdomain_min, complete) satisfy;
