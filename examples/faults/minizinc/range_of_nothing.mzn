% The solver exited with status 1, and said 'Error: undefined identifier infinity in line no. 4'.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a range_of_nothing.mzn
% It printed:
%   Error: undefined identifier infinity in line no. 4
% The right answer: 1 solution
%   A = {}; B = {};
include "range.mzn";
var set of 1..0: A;
var set of 1..0: B;
array[1..0] of var int: xs_array = array1d(1..0, []);
constraint range(xs_array, A, B);
solve satisfy;
