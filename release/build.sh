#!/usr/bin/env bash
# Makes the files of a release, in dist/. With no argument it takes all three steps.
#   program    oatc for this machine's system, with its man page and completions
#   portable   what is the same for every system: the VS Code extension, and the playground
#   checksums  SHA256SUMS, for all the files of this version that are in dist/
set -euo pipefail
cd "$(dirname "$0")/.."

# Ubuntu 22.04 has this version, and Gradescope's usual image is made from that.
declare -r newest_glibc=2.35
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
mkdir -p dist

# Packs a folder of $staging. Root keeps the owners when it unpacks, so they are all root.
pack() {
  local -a owner=(--owner=0 --group=0)
  [[ $(tar --version) != bsdtar* ]] || owner=(--uid 0 --gid 0 --no-mac-metadata)
  chmod -R u=rwX,go=rX "$staging/$1"
  tar -czf "dist/$1.tar.gz" "${owner[@]}" --numeric-owner -C "$staging" "$1"
}

# A program needs the newest version of the C library in which it found a function when it was linked.
check_glibc() {
  local needed
  needed=$(readelf --version-info "$1" | grep -o 'GLIBC_[0-9.]*' | cut -d _ -f 2 | sort -V | tail -n 1)
  if ! printf '%s\n' "$needed" "$newest_glibc" | sort -V -C; then
    echo "error: this oatc needs glibc $needed, so Ubuntu 22.04 cannot start it; build on that, or on Debian 12" >&2
    exit 1
  fi
}

program() {
  local system
  system=$(uname -sm | tr 'A-Z ' 'a-z-' | sed 's/darwin/macos/; s/aarch64/arm64/')
  local -r name=oatc-$version-$system
  local -r oatc=$staging/$name/bin/oatc share=$staging/$name/share
  mkdir -p "$staging/$name/bin" "$share"/{man/man1,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d,doc/oatc}
  cargo build --locked --release
  cp "${CARGO_TARGET_DIR:-target}/release/oatc" "$oatc"
  if [[ $system == linux-* ]]; then
    strip "$oatc"
    check_glibc "$oatc"
  fi
  "$oatc" man >"$share/man/man1/oatc.1"
  "$oatc" completions bash >"$share/bash-completion/completions/oatc"
  "$oatc" completions zsh >"$share/zsh/site-functions/_oatc"
  "$oatc" completions fish >"$share/fish/vendor_completions.d/oatc.fish"
  cp -R README.md LICENSE docs examples "$share/doc/oatc"
  release/licences.sh "" >"$share/doc/oatc/licences.txt"
  "$oatc" test --quiet --interpret examples
  pack "$name"
}

portable() {
  npm --prefix editors/vscode --silent run package
  cp editors/vscode/oat.vsix "dist/oat-$version.vsix"
  playground/build.sh
  cp -R playground/dist "$staging/oatc-$version-playground"
  pack "oatc-$version-playground"
}

checksums() {
  (cd dist && shasum -a 256 -- *-"$version"[-.]* >SHA256SUMS)
}

(($# > 0)) || set -- program portable checksums
for step; do
  case $step in
    program) program ;;
    portable) portable ;;
    checksums) checksums ;;
    *)
      echo "usage: release/build.sh [program] [portable] [checksums]" >&2
      exit 2
      ;;
  esac
done
ls dist
