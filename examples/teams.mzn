% Three teams of two, from four people. Any two teams share at most one person, and the first has a captain.
array[1..3] of var set of 1..4: team;
var 1..4: captain;

constraint forall(i in 1..3)(card(team[i]) = 2);
constraint forall(i, j in 1..3 where i < j)(card(team[i] intersect team[j]) <= 1);
constraint captain in team[1] diff team[2];
solve satisfy;
