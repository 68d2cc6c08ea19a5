% The solver was killed by signal 6 (Aborted).
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a min_of_nothing.mzn
% The right answer: 2 solutions
%   x = -1; r = false;
%   x = 0; r = false;
var {-1, 0}: x;
var bool: r;
constraint r <-> (min({}) = x);
solve satisfy;
