% The solver invented a solution.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a link_set_to_booleans.mzn
% The right answer: 1 solution
%   A = {}; q = false;
% Invented: 1 solution
%   A = {}; q = true;
include "link_set_to_booleans.mzn";
var set of 1..0: A;
var bool: q;
constraint link_set_to_booleans(A, [q]);
solve satisfy;
