% The solver exited with status 1, and said 'Error: evaluation error: upper bound of empty array undefined'.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a seq_precede_chain_of_nothing.mzn
% It printed:
%   Error: evaluation error: upper bound of empty array undefined
% The right answer: 1 solution
%   the model has no variables, and is satisfied
include "seq_precede_chain.mzn";
array[1..0] of var set of int: sets_array = array1d(1..0, []);
constraint seq_precede_chain(sets_array);
solve satisfy;
