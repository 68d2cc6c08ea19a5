#!/bin/sh
# Gecode as a solver that cannot list all solutions: `single_gecode.sh SORT FAULT [-a] FILE`.
# The faults touch only set_union, or only the clauses that forbid assignments.
sort=$1 fault=$2
shift 2
for file; do :; done
[ -f "$file" ] || exec fzn-gecode "$@"
[ "$sort" = bare ] && [ "$1" = -a ] && { echo 'unrecognised option: -a' >&2; exit 1; }

has() { grep -qE "$1" "$file"; }
# It reads the model on its input.
solve() {
  case $sort in
    unclosed) fzn-gecode -a - | grep -v ========== ;;
    one) fzn-gecode - | grep -v ========== ;;
    bare | closes) fzn-gecode - | awk '/^==========/ {next} {print} /^-----/ {print "=========="}' ;;
  esac
}
edited() { sed -E "$1" "$file" | solve; exit 0; }
has_no_solution() { fzn-gecode "$file" | grep -q UNSATISFIABLE; }
say() { echo "=====$1====="; exit; }
# This edit loses the solutions in which the union is {1, 2}.
not_both='s/^constraint set_union\(.*, ([A-Z][0-9]*)\);/&\nconstraint set_ne(\1, {1, 2});/'

case $fault in
  ignores-clauses) edited '/bool_clause/d' ;;
  rejects-clauses) has bool_clause && say UNSATISFIABLE ;;
  lacks-clauses) has bool_clause && { echo 'Error: constraint bool_clause is not supported' >&2; exit 1; } ;;
  unknown-on-clauses) has bool_clause && say UNKNOWN ;;
esac
has 'set_union\(' && case $fault in
  invents) edited 's/^constraint set_union\((\w+), (\w+), (\w+)\);/constraint set_subset(\1, \3);\nconstraint set_subset(\2, \3);/' ;;
  invents-under-clauses) has bool_clause && edited '/set_union/d' ;;
  loses-one) edited "$not_both" ;;
  loses-under-clauses) has bool_clause && edited "$not_both" ;;
  always-unsatisfiable) say UNSATISFIABLE ;;
  never-unsatisfiable) has_no_solution && edited '/^constraint/d' ;;
  unknown-if-unsatisfiable) has_no_solution && say UNKNOWN ;;
  stops-early) exec sh "$0" closes none "$file" ;;
esac
[ "$sort" = all ] && exec fzn-gecode "$@"
edited ''
