#!/usr/bin/env bash
# Differential testing at length: COUNT well-typed programs through every build, and COUNT
# ill-typed ones through the checker. What the interpreter says is each program's expectation.
# A build that has a collector runs it at every allocation, unless OAT_GC_STRESS says otherwise.
#
# usage: tests/differential.sh OATC COUNT [FIRST_SEED]
set -euo pipefail
declare -r oatc=$1
declare -ri count=$2 seed=${3:-0}
programs=$(mktemp -d)

generate() {
  local -r kind=$1
  shift
  "$oatc" generate --seed "$seed" --count $((count * 7 / 10)) -o "$programs/$kind/v2" "$@"
  "$oatc" generate --seed "$seed" --count $((count / 10)) -o "$programs/$kind/v1" --std=v1 "$@"
  "$oatc" generate --seed $((seed + count)) --count $((count / 10)) -o "$programs/$kind/eager" --bool-ops=eager "$@"
  "$oatc" generate --seed "$seed" --count $((count / 10)) -o "$programs/$kind/portable" --portable "$@"
}

# A failure leaves the programs where its report says.
generate ill --ill-typed
"$oatc" test --quiet "$programs/ill"
generate well
for build in -O2 -O0 "-O0 --ir=lite"; do
  read -ra flags <<<"$build"
  OAT_GC_STRESS=${OAT_GC_STRESS:-1} "$oatc" test --quiet --timeout 60 "${flags[@]}" "$programs/well"
done
# Only a lasting executable has copies for AVX2.
"$oatc" test --quiet --timeout 60 --compiler "$(printf %q "$oatc") build -q {src} -o {exe}" "$programs/well/v2"
rm -r "$programs"
