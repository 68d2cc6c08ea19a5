#!/bin/sh
# Gecode with planted faults or harmless habits: `sabotaged_gecode.sh QUIRK[,QUIRK…] -a FILE`.
# Most touch only set_union, so that a run on two constraints has one left that is right.
quirks=$1
shift
for file; do :; done
[ -f "$file" ] || exec fzn-gecode "$@"

has() { grep -qE "$1" "$file"; }
right() { fzn-gecode -a "$file"; }
has_no_solution() { right | grep -q UNSATISFIABLE; }
has_no_variable() { ! has '^var '; }
has_a_million() { has '[0-9]{7}'; }
has_a_repeat() { has 'set_union\((\w+), \1,'; }
has_a_negative() { has '[^a-z]-[0-9]'; }
unions() { grep -c '^constraint set_union(' "$file"; }
first_call() { mkdir first-call 2>/dev/null; }
# Each of these ends the script.
unconstrained() { grep -vE '^constraint \w*(union|element)\(' "$file" | fzn-gecode -a -; exit; }
no_solution() { echo =====UNSATISFIABLE=====; exit; }
fail_with() { echo "$1" >&2; exit "${2:-1}"; }
remark() { echo "%% $1"; exit; }

for quirk in $(echo "$quirks" | tr , ' '); do
  case $quirk in
    slow-first) first_call && sleep 4 ;;
    slow-start) sleep 0.3 ;;
    lacks-clauses) has 'bool_clause\(' && fail_with 'Fehler: bool_clause' ;;
    crash-first) first_call && kill -SEGV $$ ;;
    lt-never) has 'set_lt\(' && no_solution ;;
    wrong-when-long) has '(, [^],]+){16}\]' && unconstrained ;;
    wrong-when-wide) has '^var -?[0-9]+\.\.[0-9]{5,}:' && unconstrained ;;
  esac
  has 'set_union\(' || continue
  case $quirk in
    never-fails) has_no_solution && unconstrained ;;
    trusts-constants) has_no_variable && unconstrained ;;
    rejects-constants) has_no_variable && no_solution ;;
    wrong-on-millions) has_a_million && no_solution ;;
    crash-on-millions) has_a_million && kill -SEGV $$ ;;
    loses-negatives) has_a_negative && no_solution ;;
    loses-repeats) has_a_repeat && no_solution ;;
    wrong-alone) [ "$(unions)" = 1 ] && ! has '^constraint bool_clause' && unconstrained ;;
    wrong-in-company) [ "$(unions)" -gt 1 ] && { awk '!/^constraint set_union/ || !n++' "$file" | fzn-gecode -a -; exit; } ;;
    crash-in-company) [ "$(unions)" -gt 1 ] && kill -SEGV $$ ;;
    hangs-in-company) [ "$(unions)" -gt 1 ] && sleep 100 ;;
    limit-in-company) [ "$(unions)" -gt 1 ] && fail_with 'Error: the model is too large' ;;
    loses-everything) no_solution ;;
    go-panic) fail_with 'panic: runtime error: invalid memory address' 2 ;;
    catch-all) fail_with '  UNKNOWN EXCEPTION.' ;;
    compile-error) has 'set_union\(.*\{\}' && fail_with 'Error: evaluation error: an integer was expected' ;;
    other-error) has 'set_union\(.*\{\}' && fail_with 'Error: the trail is broken' ;;
    crash-in-comment) remark 'internal error: java.lang.ArrayIndexOutOfBoundsException' ;;
    strange-comment) remark 'giving up' ;;
    unsat-first) echo =====UNSATISFIABLE=====; right | grep -v UNSATISFIABLE; exit 0 ;;
    twice) right | awk '/^=====/ {print; next} {b = b $0 "\n"} /^-----/ {printf "%s%s", b, b; b = ""}'; exit ;;
    hangs-after-one) fzn-gecode "$file" | grep -v =====; sleep 100 ;;
    endless) has_no_solution || while fzn-gecode "$file" | grep -v =====; do sleep 0.05; done ;;
    endless-and-wrong) while grep -v '^constraint' "$file" | fzn-gecode -a - | grep -v =====; do sleep 0.05; done ;;
    unknown-if-unsatisfiable) has_no_solution && { echo =====UNKNOWN=====; exit; } ;;
    limit-if-unsatisfiable) has_no_solution && fail_with 'Error: the model is too large' ;;
    lacks-if-unsatisfiable) has_no_solution && fail_with 'constraint set_union is not supported' ;;
    limit-always) fail_with 'Error: the model is too large' ;;
    lacks-in-comment) remark 'set_union is not available' ;;
    lacks-aborted) fail_with 'Error: constraint set_union is not supported, solving aborted' ;;
    refuses-millions) has_a_million && fail_with 'Fehler in Zeile 1' ;;
    refuses-negatives) has_a_negative && fail_with 'Error: negative values are not supported' ;;
    warns) echo 'Warning: set_search is not supported, and errors may follow' >&2 ;;
  esac
done
exec fzn-gecode "$@"
