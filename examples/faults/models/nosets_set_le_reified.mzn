% The solver invented a solution.
% Solver: MiniZinc 2.10.0; Gecode 6.4.0
% Run: minizinc --solver gecode -a nosets_set_le_reified.mzn
% The right answer: 2 solutions
%   A = {}; B = {1}; b = true;
%   A = {}; B = {}; b = true;
% Invented: 2 solutions
%   A = {}; B = {}; b = false;
%   A = {}; B = {1}; b = false;
include "nosets.mzn";
var set of 1..0: A;
var set of {1}: B;
var bool: b;
constraint b <-> A <= B;
solve satisfy;
