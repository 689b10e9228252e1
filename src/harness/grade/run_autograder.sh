#!/usr/bin/env bash
# Gradescope runs this for each submission. To try it elsewhere, set AUTOGRADER_ROOT.
set -euo pipefail
root=${AUTOGRADER_ROOT:-/autograder}
mkdir -p "$root/results"
chmod +x "$root/source/oatc"
export PATH="$root/source:$PATH"
exec oatc grade "$root/source/assignment/assignment.toml" --single "$root/submission" \
  --deadline DEADLINE -o "$root/results/results.json"
