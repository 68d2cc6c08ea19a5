% The solver lost a solution.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a int_set_channel.mzn
% The right answer: 1 solution
%   x = 0; A = {1};
% Lost: 1 solution
%   x = 0; A = {1};
include "int_set_channel.mzn";
var {0}: x;
var set of {1}: A;
array[0..0] of var set of int: sets_array = array1d(0..0, [A]);
constraint int_set_channel([x], sets_array);
solve satisfy;
