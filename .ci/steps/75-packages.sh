#!/usr/bin/env bash
# The crates can be packaged, and the Debian package holds a binary that runs. To be quick, it is
# the debug binary and nothing is compressed.
# shellcheck source=.ci/common.sh
source "$(dirname "$0")/../common.sh"

need dpkg-shlibdeps dpkg-dev
need shellcheck
shellcheck deploy/debian/*
"$CARGO" package --workspace --locked --no-verify --allow-dirty
"$CARGO" build --locked --bin grantline

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
package=$(DEB_COMPRESSION=none scripts/deb.sh "$CARGO_TARGET_DIR/debug/grantline" "$work")
dpkg-deb --extract "$package" "$work/root"

cd "$work/root"
[ "$(usr/bin/grantline --version)" = "grantline $(dpkg-deb --field "$package" Version | tr '~' -)" ]
usr/bin/grantline completions bash | cmp - usr/share/bash-completion/completions/grantline
grep --quiet '^ExecStart=/usr/bin/grantline ' lib/systemd/system/grantline.service
