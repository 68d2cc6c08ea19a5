% The solver gave no answer.
% Solver: MiniZinc 2.10.0; Chuffed 0.14.0
% Run: minizinc --solver chuffed -a chuffed_division.mzn
% It printed:
%   Aborted()
% The right answer: 2 solutions
%   x = -1; y = 1;
%   x = -2; y = 2;
var -2..2: x;
var 1..2: y;
constraint x div y = -1;
solve satisfy;
