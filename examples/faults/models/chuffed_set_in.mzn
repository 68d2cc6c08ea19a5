% The solver invented a solution.
% Solver: MiniZinc 2.10.0; Chuffed 0.14.0
% Run: minizinc --solver chuffed -a chuffed_set_in.mzn
% The right answer: 3 solutions
%   x = -1; r = true;
%   x = 0; r = false;
%   x = 1; r = true;
% Lost: 1 solution
%   x = 0; r = false;
% Invented: 1 solution
%   x = 0; r = true;
var -1..1: x;
var bool: r;
constraint r <-> x in {-1, 1};
solve satisfy;
