% The solver lost a solution.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a sum_set_reified.mzn
% The right answer: 2 solutions
%   A = {}; x = 0; r = true;
%   A = {1}; x = 0; r = true;
% Lost: 1 solution
%   A = {1}; x = 0; r = true;
% Invented: 1 solution
%   A = {1}; x = 0; r = false;
include "sum_set.mzn";
var set of {1}: A;
var {0}: x;
var bool: r;
constraint r <-> (sum_set([0], [1], A, x));
solve satisfy;
