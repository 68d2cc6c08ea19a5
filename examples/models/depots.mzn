% Open some depots, and serve each shop from one of them, at the least cost.
int: depots;
int: shops;
int: rent;
array[1..depots] of int: capacity;
array[1..shops, 1..depots] of int: distance;

var set of 1..depots: open;
array[1..shops] of var 1..depots: source;
array[1..depots] of var set of 1..shops: served;

constraint forall(s in 1..shops)(source[s] in open);
constraint forall(s in 1..shops, d in 1..depots)(source[s] = d <-> s in served[d]);
constraint forall(d in 1..depots)(card(served[d]) <= capacity[d]);

solve minimize rent * card(open) + sum(s in 1..shops)(distance[s, source[s]]);
