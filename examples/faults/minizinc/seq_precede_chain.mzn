% The solver lost a solution.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a seq_precede_chain.mzn
% The right answer: 1 solution
%   C = {};
% Lost: 1 solution
%   C = {};
include "seq_precede_chain.mzn";
var set of 1..0: C;
constraint seq_precede_chain([C]);
solve satisfy;
