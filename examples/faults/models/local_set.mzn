% The solver gave no answer.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a local_set.mzn
% It printed:
%   Error: evaluation error: invalid argument to has_ub_set
% The right answer: 2 solutions
%   A = {1};
%   A = {};
var set of {1}: A;
constraint (let { var set of {1}: B = A union {1} } in 1) = 1;
solve satisfy;
