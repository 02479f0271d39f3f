#!/usr/bin/env bash
# Builds the crates and a Debian package from a clean checkout, and replaces dist/ with them and
# their checksums. It publishes nothing. Arguments, such as --no-verify, go to `cargo package`.
set -euo pipefail

# Cargo would read a relative CARGO_TARGET_DIR from where this script was called.
repository=$(realpath "$(dirname "$0")/..")
CARGO_TARGET_DIR=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-$repository/target}")
CARGO=${CARGO:-cargo}
cd "$repository"
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
export CARGO_TARGET_DIR SOURCE_DATE_EPOCH GRANTLINE_REQUIRE_CONSOLE=1

if ! command -v dpkg-shlibdeps >/dev/null; then
  echo "release.sh: dpkg-shlibdeps is missing; install dpkg-dev" >&2
  exit 1
fi

"$CARGO" package --workspace --locked "$@"
"$CARGO" build --release --locked --bin grantline

binary=$CARGO_TARGET_DIR/release/grantline
read -r _ version < <("$binary" --version)
rm -rf dist
scripts/deb.sh "$binary" dist >/dev/null
cp "$CARGO_TARGET_DIR"/package/grantline{,-entity,-migration}-"$version".crate dist/

cd dist
sha256sum -- *.crate *.deb | tee SHA256SUMS
