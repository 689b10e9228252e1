#!/usr/bin/env bash
# Prints the licences of oatc and of all that is built into it, which must go with every copy.
#   release/licences.sh NPM_FOLDER [FLAG...]
# The folder has the npm packages, or is "" for none. The flags choose the build, as for `cargo tree`.
set -euo pipefail
cd "$(dirname "$0")/.."
declare -r packages=$1
shift

# Arguments: the package's name with its terms, and its folder.
print_licence() {
  printf '\n======== %s ========\n\n' "$1"
  find "$2" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -print0 |
    sort -z | xargs -0 -r cat
}

print_licence oatc .
cargo tree --locked --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' "$@" |
  grep -v '^oatc ' | sort -u | while read -r name version terms; do
  folders=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$name-${version#v}")
  print_licence "$name $version, under $terms" "${folders[0]}"
done
if [[ -n $packages ]]; then
  npm ls --prefix "$packages" --omit=dev --all --parseable | grep node_modules/ | sort -u | while read -r folder; do
    print_licence "${folder##*node_modules/}" "$folder"
  done
fi
