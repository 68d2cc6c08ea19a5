% The solver exited with status 1, and said 'Error: flattening error: free variable in non-positive context'.
% Solver: MiniZinc to FlatZinc converter, version 2.6.4; Gecode 6.2.0
% Run: minizinc --solver gecode -a array_intersect_reified.mzn
% It printed:
%   Error: flattening error: free variable in non-positive context
% The right answer: 0 solutions
var set of 1..0: A;
var set of 1..0: B;
var set of 1..0: D;
var bool: r;
constraint r = false;
constraint r <-> (array_intersect([A, B]) = D);
solve satisfy;
