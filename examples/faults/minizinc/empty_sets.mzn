% The solver lost a solution.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a empty_sets.mzn
% The right answer: 1 solution
%   A = {}; B = {};
% Lost: 1 solution
%   A = {}; B = {};
var set of 1..0: A;
var set of 1..0: B;
constraint A = B;
solve satisfy;
