% The solver lost a solution.
% Solver: MiniZinc 2.10.0; Gecode 6.4.0
% Run: minizinc --solver gecode -a gecode_set_in.mzn
% The right answer: 1 solution
%   x = 2;
% Lost: 1 solution
%   x = 2;
var 1..2: x;
constraint {2} = {x};
solve satisfy;
