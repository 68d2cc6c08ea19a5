% The solver was killed by signal 6 (Aborted).
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a index_out_of_range.mzn
% The right answer: 0 solutions
var {-1, 0}: x;
var set of 1..0: A;
constraint [{}][x] = A;
solve satisfy;
