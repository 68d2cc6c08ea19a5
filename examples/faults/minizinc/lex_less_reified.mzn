% The solver was killed by signal 6 (Aborted).
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a lex_less_reified.mzn
% The right answer: 1 solution
%   D = {}; r = true;
include "lex_less.mzn";
var set of 1..0: D;
var bool: r;
constraint r <-> (lex_less([1..0], [1..0, D]));
solve satisfy;
