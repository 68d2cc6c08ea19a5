% The solver was killed by signal 6.
% Solver: MiniZinc 2.6.4; OR-Tools 9.2
% Run: minizinc --solver ortools -a power_of_zero.mzn
% It printed:
%   Assertion `locked()' failed.
% The right answer: 1 solution
%   x = 0; y = 1;
var {0}: x;
var {-1, 1}: y;
constraint pow(x, y) = 0;
solve satisfy;
