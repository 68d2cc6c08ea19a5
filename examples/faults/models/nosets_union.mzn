% The solver gave no answer.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a nosets_union.mzn
% It printed:
%   MiniZinc error: Memory violation detected (segmentation fault).
% The right answer: 3 solutions
%   A = {1}; B = {1};
%   A = {1}; B = {};
%   A = {}; B = {};
include "nosets.mzn";
var set of {1}: A;
var set of {1}: B;
constraint A = A union B;
solve satisfy;
