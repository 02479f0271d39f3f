#!/usr/bin/env bash
# Packs a binary that runs on this machine into a Debian package, and prints the package's path.
#
#   scripts/deb.sh BINARY [FOLDER]    # FOLDER is dist/ unless it is given
#
# DEB_COMPRESSION is xz, gzip or none. It needs dpkg-dev.
set -euo pipefail
umask 022

fail() {
  echo "deb.sh: $1" >&2
  exit "${2:-1}"
}

[[ $# -eq 1 || $# -eq 2 ]] || fail "usage: scripts/deb.sh BINARY [FOLDER]" 2
[[ -f $1 && -x $1 ]] || fail "$1 is not an executable file"
command -v dpkg-shlibdeps >/dev/null || fail "dpkg-shlibdeps is missing; install dpkg-dev"

repository=$(realpath "$(dirname "$0")/..")
binary=$(realpath "$1")
folder=$(realpath --canonicalize-missing "${2:-$repository/dist}")
read -r name version < <("$binary" --version) || true
[[ $name == grantline ]] || fail "$1 is not a grantline binary"
# Debian sorts 1.0.0~rc.1 before 1.0.0, as Cargo sorts 1.0.0-rc.1.
version=${version//-/\~}
architecture=$(dpkg --print-architecture)
maintainer='Grantline maintainers <maintainers@example.invalid>'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# dpkg-shlibdeps works only in what looks like a source package.
mkdir -p "$work/debian/grantline/DEBIAN"
touch "$work/debian/control"
cd "$work/debian/grantline"

# put PATH [MODE]: writes standard input to a file of the package.
put() {
  mkdir -p "$(dirname "$1")"
  cat >"$1"
  chmod "${2:-644}" "$1"
}

put usr/bin/grantline 755 <"$binary"
strip --remove-section=.comment usr/bin/grantline
# The comment at the top of the unit is about installing it by hand.
sed -e '/^\[Unit\]/,$!d' -e 's|/usr/local/bin/|/usr/bin/|' "$repository/deploy/grantline.service" |
  put lib/systemd/system/grantline.service
put etc/grantline.env 600 <"$repository/deploy/grantline.env"
"$binary" completions bash | put usr/share/bash-completion/completions/grantline
"$binary" completions zsh | put usr/share/zsh/vendor-completions/_grantline
"$binary" completions fish | put usr/share/fish/vendor_completions.d/grantline.fish
put usr/share/doc/grantline/copyright <"$repository/LICENSE"
gzip -9n <<END | put usr/share/doc/grantline/changelog.gz
grantline ($version) unstable; urgency=medium

  * Grantline $version.

 -- $maintainer  $(date --utc --rfc-email --date="@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END

libraries=$(cd "$work" && dpkg-shlibdeps -O debian/grantline/usr/bin/grantline)
install --mode 755 "$repository"/deploy/debian/{postinst,prerm,postrm} DEBIAN/
echo /etc/grantline.env | put DEBIAN/conffiles
find lib usr -type f -print0 | sort -z | xargs -0 md5sum | put DEBIAN/md5sums
put DEBIAN/control <<END
Package: grantline
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du --summarize --apparent-size --block-size=1K --exclude=DEBIAN . | cut -f1)
Depends: ${libraries#shlibs:Depends=}, ca-certificates, passwd
Section: admin
Priority: optional
Description: access-control server with a GraphQL admin API
 Grantline keeps an organization's users, teams, workspaces and roles, answers
 whether someone may do something, and says why. It has a web console, speaks
 AuthZEN and SCIM, and stores its data in SQLite or PostgreSQL.
END

mkdir -p "$folder"
package=$folder/grantline_${version}_$architecture.deb
dpkg-deb --root-owner-group "-Z${DEB_COMPRESSION:-xz}" --build . "$package" >&2
echo "$package"
