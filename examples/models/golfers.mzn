% The social golfers: each week the club plays in groups, and no two golfers share a group twice.
include "partition_set.mzn";

enum Golfer;
int: weeks;
int: size;
int: groups = card(Golfer) div size;

array[1..weeks, 1..groups] of var set of Golfer: group;

constraint forall(w in 1..weeks, g in 1..groups)(card(group[w, g]) = size);
constraint forall(w in 1..weeks)(partition_set([group[w, g] | g in 1..groups], Golfer));
constraint forall(w1, w2 in 1..weeks where w1 < w2, g1, g2 in 1..groups)(
  card(group[w1, g1] intersect group[w2, g2]) <= 1
);

solve :: set_search(array1d(group), input_order, indomain_min) satisfy;

output ["week \(w): \([group[w, g] | g in 1..groups])\n" | w in 1..weeks];
