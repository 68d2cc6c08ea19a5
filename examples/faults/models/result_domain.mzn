% The solver invented a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a result_domain.mzn
% The right answer: 0 solutions
% Invented: 1 solution
%   x = 2;
function var {1}: f(var int: t) = t;
var 1..2: x;
constraint f(x) = 2;
solve satisfy;
