% The solver exited with status 1, and said 'Error: type error: ambiguous overloading on return type of function'.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a empty_element.mzn
% It printed:
%   Error: type error: ambiguous overloading on return type of function
% The right answer: 0 solutions
var {-2, 0}: x;
var set of 1..0: A;
array[1..0] of var set of int: sets_array = array1d(1..0, []);
constraint sets_array[x] = A;
solve satisfy;
