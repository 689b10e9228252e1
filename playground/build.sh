#!/usr/bin/env bash
# Writes the playground to playground/dist, as a site that any web server can serve under any path.
# It needs Node.js 20, and Rust with the target wasm32-unknown-unknown.
set -euo pipefail
cd "$(dirname "$0")/.."

declare -r target=wasm32-unknown-unknown
if [[ ! -d $(rustc --print target-libdir --target "$target") ]]; then
  echo "error: Rust cannot build for the browser yet; run: rustup target add $target" >&2
  exit 2
fi

# A program that wants more than 1 GiB gets `Out of memory`, and so leaves the browser alive. The
# stack is large enough that the browser's own limit on calls comes first.
cargo rustc --locked --lib --crate-type cdylib --no-default-features --features web \
  --profile web --target "$target" -- \
  -C link-arg=--max-memory=$((1 << 30)) -C link-arg=-zstack-size=$((8 << 20))

declare -r dist=playground/dist
rm -rf "$dist"
mkdir "$dist"
cp "${CARGO_TARGET_DIR:-target}/$target/web/oatc.wasm" "$dist"

npm install --prefix playground --include=dev --silent
playground/node_modules/.bin/esbuild --bundle --minify --log-level=warning --outdir="$dist" \
  --target=chrome123,firefox122,safari17.5 --loader:.{oat,ll,lam,lc}=text \
  app=playground/src/main.ts worker=playground/src/compiler/worker.ts

# The version is in each file's address, so that a browser's cache cannot mix two builds.
version=$(cat "$dist"/* | cksum | cut -d ' ' -f 1)
sed "s/VERSION/$version/" playground/src/index.html >"$dist/index.html"
release/licences.sh playground --no-default-features --features web --target "$target" >"$dist/licences.txt"
echo "Wrote $dist. To try it: python3 -m http.server --directory $dist"
