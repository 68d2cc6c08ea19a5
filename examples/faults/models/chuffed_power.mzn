% The solver gave no answer.
% Solver: MiniZinc 2.10.0; Chuffed 0.14.0
% Run: minizinc --solver chuffed -a chuffed_power.mzn
% It printed:
%   Aborted()
% The right answer: 3 solutions
%   x = -1; y = 2;
%   x = 1; y = 1;
%   x = 1; y = 2;
var -1..1: x;
var 1..2: y;
constraint pow(x, y) = 1;
solve satisfy;
