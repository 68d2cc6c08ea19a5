% The solver invented a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a comprehension.mzn
% The right answer: 2 solutions
%   S = {1}; A = {1};
%   S = {}; A = {};
% Invented: 2 solutions
%   S = {}; A = {1};
%   S = {1}; A = {};
var set of {1}: S;
var set of {1}: A;
constraint {i | i in S where i = 1} = A;
solve satisfy;
