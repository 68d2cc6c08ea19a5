% The solver gave no answer.
% Solver: MiniZinc 2.10.0; Chuffed 0.14.0
% Run: minizinc --solver chuffed -a chuffed_search.mzn
% It printed:
%   UNKNOWN EXCEPTION.
% The right answer: 2 solutions
%   b = false;
%   b = true;
var bool: b;
solve :: bool_search([b, false], input_order, indomain_max, complete) satisfy;
