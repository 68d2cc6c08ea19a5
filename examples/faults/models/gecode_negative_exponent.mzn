% The solver lost a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a gecode_negative_exponent.mzn
% The right answer: 4 solutions
%   x = 1; y = -1; z = 1;
%   x = 1; y = 1; z = 1;
%   x = 2; y = -1; z = 0;
%   x = 2; y = 1; z = 2;
% Lost: 2 solutions
%   x = 1; y = 1; z = 1;
%   x = 2; y = 1; z = 2;
var 1..2: x;
var {-1, 1}: y;
var 0..2: z;
constraint pow(x, y) = z;
solve satisfy;
