% The solver gave no answer.
% Solver: MiniZinc 2.10.0; Gecode 6.4.0
% Run: minizinc --solver gecode -a constant_outside_domain.mzn
% It printed:
%   Error: result of evaluation is undefined: parameter value out of range: declared domain of `A' is 1..1, but assigned value is 2..2
% The right answer: 0 solutions
var set of {1}: A = {2};
solve satisfy;
