% The solver was killed by signal 6.
% Solver: MiniZinc 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -G std -a enum_comprehension.mzn
% It printed:
%   Assertion `t1enumIds.size() == t2enumIds.size()' failed.
% The right answer: 1 solution
%   A = [| {C(1)} |];
include "partition_set.mzn";
enum E = C(1..1);
array[1..1, 1..1] of var set of E: A;
constraint partition_set([A[1, g] | g in 1..1], E);
solve satisfy;
