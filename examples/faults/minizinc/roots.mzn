% The solver lost a solution.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a roots.mzn
% The right answer: 2 solutions
%   y = 0; A = {}; B = {};
%   y = 0; A = {}; B = {1};
% Lost: 2 solutions
%   y = 0; A = {}; B = {};
%   y = 0; A = {}; B = {1};
include "roots.mzn";
var {0}: y;
var set of 1..0: A;
var set of {1}: B;
constraint roots([y], A, B);
solve satisfy;
