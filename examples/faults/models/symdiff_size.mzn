% The solver gave no answer.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a symdiff_size.mzn
% It printed:
%   Error: evaluation error: cannot determine bounds of set expression
% The right answer: 2 solutions
%   A = {1}; B = {};
%   A = {}; B = {1};
var set of {1}: A;
var set of {1}: B;
constraint card(A symdiff B) = 1;
solve satisfy;
