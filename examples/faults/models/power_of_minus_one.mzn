% The solver invented a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a power_of_minus_one.mzn
% The right answer: 1 solution
%   x = -1;
% Lost: 1 solution
%   x = -1;
% Invented: 1 solution
%   x = 0;
var -1..1: x;
constraint x = pow(-1, -1);
solve satisfy;
