% The solver gave A = {} first. Without nosets.mzn, it gives A = {1} first, as indomain_max asks.
% Solver: MiniZinc 2.10.0; Gecode 6.4.0
% Run: minizinc --solver gecode -a nosets_set_search.mzn
% The right answer: 2 solutions
%   A = {1};
%   A = {};
include "nosets.mzn";
var set of {1}: A;
solve :: set_search([A], input_order, indomain_max, complete) satisfy;
