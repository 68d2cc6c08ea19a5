% The solver gave no answer.
% Solver: MiniZinc 2.10.0; Gecode 6.4.0
% Run: minizinc --solver gecode -a gecode_power.mzn
% It printed:
%   Error: solver backend cannot handle constraint: int_pow
% The right answer: 2 solutions
%   x = 1; y = 1;
%   x = 1; y = 2;
var 1..2: x;
var 1..2: y;
constraint pow(x, y) = 1;
solve satisfy;
