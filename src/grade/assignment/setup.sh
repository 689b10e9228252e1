#!/usr/bin/env bash
# Gradescope runs this once, to make the image in which submissions are graded.
set -euo pipefail
oatc=$(cd "$(dirname "$0")" && pwd)/oatc
chmod +x "$oatc"
if ! "$oatc" --version; then
  echo "error: the oatc in this zip cannot start on this image. Choose a newer image, or make" >&2
  echo "the zip again with --oatc and an oatc that was built with this command:" >&2
  echo "  RUSTFLAGS='-C target-feature=+crt-static' cargo build --release --locked --target x86_64-unknown-linux-gnu" >&2
  exit 1
fi

export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y PACKAGES

# If the toolchain is broken, it is better to hear of it now than from a student.
echo 'int program() { return 0; }' | "$oatc" build - -o /dev/null
