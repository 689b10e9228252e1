#!/usr/bin/env bash
# Gradescope runs this for each submission. To try it elsewhere, set AUTOGRADER_ROOT.
set -euo pipefail
root=${AUTOGRADER_ROOT:-/autograder}
mkdir -p "$root/results"
rm -f "$root/results/results.json"
chmod +x "$root/source/oatc"

# Students' code runs as a user who can read neither the tests, nor any results, nor oatc.
user=
if ((EUID == 0)); then
  for secret in source results submission_metadata.json; do
    [[ ! -e $root/$secret ]] || chmod go-rwx "$root/$secret"
  done
  user=nobody
  export TMPDIR=/tmp
fi
exec "$root/source/oatc" grade "$root/source/assignment/assignment.toml" --single "$root/submission" \
  ${user:+--user "$user"} --deadline DEADLINE -o "$root/results/results.json"
