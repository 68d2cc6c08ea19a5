% The solver gave no answer.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a enum_constructor.mzn
% It printed:
%   Error: type error: no function or predicate with this signature found: `C(int)'
% The right answer: 1 solution
%   x = C(1);
enum E = C(1..2);
var C(1)..C(2): x;
constraint x = C(1);
solve satisfy;
