#!/bin/sh
# Gecode with a planted fault on whole models: `wrong_solver.sh FAULT[=WORD[,WORD]] [-a] FILE`.
# A fault with words shows only on a model that has all of them.
fault=${1%%=*}
words=$(echo "$1" | sed -n 's/^[^=]*=//p' | tr , ' ')
shift
for file; do :; done
[ -f "$file" ] || exec fzn-gecode "$@"
for word in $words; do grep -q "$word(" "$file" || exec fzn-gecode "$@"; done
[ "$1" = -a ] && all=-a

case $fault in
  ignores) grep -v "^constraint $words(" "$file" | fzn-gecode $all - ;;
  weakens) sed "s/^constraint int_lt(/constraint int_le(/" "$file" | fzn-gecode $all - ;;
  no-solution) echo =====UNSATISFIABLE===== ;;
  loses-the-first) fzn-gecode "$@" | sed '1,/^----------$/d' ;;
  stops-at-the-first) fzn-gecode -a -n 1 "$file" | sed '/^----------$/q' && echo ========== ;;
  ends-on-the-first) fzn-gecode "$file" | grep -v ===
    fzn-gecode -a "$file" | sed '/^----------$/q' && echo ========== ;;
  leaves-the-domain) fzn-gecode "$@" | sed 's/^x = .*/x = 99;/' ;;
  omits-x) fzn-gecode "$@" | grep -v '^x = ' ;;
  twice) fzn-gecode "$@" | grep -v ===; fzn-gecode "$@" ;;
  contradicts) fzn-gecode "$@" | grep -v ===; echo =====UNSATISFIABLE===== ;;
  unbounded) echo =====UNBOUNDED===== ;;
  crashes) kill -SEGV $$ ;;
  # These claim too little to be wrong, and too little to pass.
  unknown) echo =====UNKNOWN===== ;;
  silent) ;;
  hangs) exec sleep 60 ;;
  hangs-after-one) fzn-gecode "$file" | grep -v ===; exec sleep 60 ;;
  slow) sleep 0.3; grep -v "^constraint $words(" "$file" | fzn-gecode $all - ;;
esac
