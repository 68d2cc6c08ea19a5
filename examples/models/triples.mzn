% A Steiner triple system: triples of 1..n, of which no two share more than one point.
int: n;
int: triples = n * (n - 1) div 6;

array[1..triples] of var set of 1..n: triple;

constraint forall(t in 1..triples)(card(triple[t]) = 3);
constraint forall(s, t in 1..triples where s < t)(card(triple[s] intersect triple[t]) <= 1);

% The triples come in the order of their sums of powers of two, so each system is listed once.
function var int: code(var set of int: points) = sum(p in 1..n)(pow(2, p) * (p in points));
constraint forall(t in 1..triples - 1)(code(triple[t]) < code(triple[t + 1]));

solve satisfy;
