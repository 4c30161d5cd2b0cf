#!/usr/bin/env bash
# Written by `toyvm bundle`. Gradescope copies this beside the folder `source`, and runs it for each submission.
set -euo pipefail

# The assignment file, then the options for `toyvm grade`.
arguments=(@ARGUMENTS@)
arguments[0]="source/${arguments[0]}"

here=$(dirname -- "${BASH_SOURCE[0]}")
for root in "$here" "$here/.." /autograder; do
  [ ! -f "$root/${arguments[0]}" ] || break
done
CDPATH='' cd -- "$root"
mkdir -p results

# These results stand unless toyvm finishes. Its errors may quote hidden cases, so they go only to the staff's log.
cat >results/results.json <<'END'
{
  "score": 0,
  "output": "The autograder did not finish, so this is not your grade. Please tell the course's staff.",
  "output_format": "text",
  "stdout_visibility": "hidden",
  "tests": []
}
END

if source/toyvm grade "${arguments[@]}" submission --format gradescope >results/unfinished &&
  [ -s results/unfinished ]; then
  mv results/unfinished results/results.json
else
  echo "run_autograder: toyvm gave no results (exit code $?)" >&2
  rm -f results/unfinished
fi
