% The solver invented a solution.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a undefined_generator.mzn
% The right answer: 1 solution
%   p = true; x = 1;
% Invented: 2 solutions
%   p = false; x = 2;
%   p = true; x = 2;
enum E = {a};
var bool: p;
var 1..2: x;
constraint forall(i in a..to_enum(E, x))(p);
solve satisfy;
