#!/usr/bin/env bash
# The manual's configurations for nginx and Caddy, in the real programs and against the real binary.
# shellcheck source=.ci/common.sh
source "$(dirname "$0")/../common.sh"

need npm
need openssl
# Unpacked and not installed, since installing either enables and starts a service on port 80.
unpacked="${XDG_CACHE_HOME:-$HOME/.cache}/grantline/proxies"
PATH="$PATH:$unpacked/usr/sbin:$unpacked/usr/bin"
for proxy in nginx caddy; do
  command -v "$proxy" >/dev/null && continue
  echo "Unpacking $proxy"
  as_root apt-get update -qq
  mkdir -p "$unpacked"
  (cd "$unpacked" && apt-get download -qq "$proxy" && dpkg-deb --extract "$proxy"_*.deb . && rm "$proxy"_*.deb)
done

"$CARGO" build --locked
binary=$(realpath "$CARGO_TARGET_DIR/debug/grantline")
cd tests/proxies
npm ci --no-audit --no-fund
npm run --silent lint
GRANTLINE_BINARY=$binary npm test --silent
