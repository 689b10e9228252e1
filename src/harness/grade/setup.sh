#!/usr/bin/env bash
# Gradescope runs this once, to make the image in which submissions are graded.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y PACKAGES
