% The solver invented a solution.
% Solver: MiniZinc 2.6.4; OR-Tools 9.2
% Run: minizinc --solver ortools -a ortools_element.mzn
% The right answer: 6 solutions
%   x = 1; y = 1; a = false; b = true;
%   x = 1; y = 1; a = true; b = true;
%   x = 1; y = 2; a = false; b = true;
%   x = 1; y = 2; a = true; b = true;
%   x = 2; y = 2; a = false; b = false;
%   x = 2; y = 2; a = true; b = true;
% Lost: 1 solution
%   x = 2; y = 2; a = false; b = false;
% Invented: 1 solution
%   x = 2; y = 2; a = false; b = true;
var 1..2: x;
var 1..2: y;
var bool: a;
var bool: b;
constraint [| true, true | false, a |][x, y] = b;
constraint not [| false, false | true, false |][x, y];
solve satisfy;
