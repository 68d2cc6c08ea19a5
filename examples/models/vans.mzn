% Which vans go out each day. The vans are alike, so they are brought into service in order.
include "seq_precede_chain.mzn";

enum Day;
int: vans;
int: most_days;
array[Day] of int: demand;

array[Day] of var set of 1..vans: out;

constraint forall(d in Day)(card(out[d]) = demand[d]);
constraint forall(v in 1..vans)(sum(d in Day)(v in out[d]) <= most_days);
constraint forall(d in Day where d < max(Day))(card(out[d] intersect out[enum_next(Day, d)]) <= 2);
constraint seq_precede_chain(out);

solve satisfy;

output ["\(d): \(out[d])\n" | d in Day];
