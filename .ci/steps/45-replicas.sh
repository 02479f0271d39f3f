#!/usr/bin/env bash
# Two servers while their database restarts, goes back or falls silent, and two behind PgBouncer.
# shellcheck source=.ci/common.sh
source "$(dirname "$0")/../common.sh"
# shellcheck source=.ci/postgres.sh
source .ci/postgres.sh

need sqlite3
export GRANTLINE_TEST_PG_PROGRAMS="${as_owner[*]@Q} ${bin@Q}"
"$CARGO" test --locked --test api -- --ignored replicas::restart
# These mostly wait, so they all run at once.
"$CARGO" test --locked --test api -- --ignored replicas::healing replicas::rewinds --test-threads 8

PATH="$PATH:/usr/sbin"
need pgbouncer
# Before 1.21, prepared statements do not survive transaction mode.
version=$(pgbouncer --version | sed -n '1s/^PgBouncer //p')
pooling='pool_mode = session'
if printf '1.21\n%s\n' "$version" | sort --version-sort --check=quiet; then
  pooling=$'pool_mode = transaction\nmax_prepared_statements = 200\ndefault_pool_size = 6'
fi
echo "PgBouncer $version with $pooling"

postgres_port=$port
start_pgbouncer() {
  echo '"grantline" ""' >"$folder/users"
  cat >"$folder/pgbouncer.ini" <<CONF
[databases]
* = host=127.0.0.1 port=$postgres_port
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $port
unix_socket_dir =
auth_type = trust
auth_file = users
logfile = log
pidfile = pgbouncer.pid
ignore_startup_parameters = extra_float_digits
default_pool_size = 40
$pooling
CONF
  "${as_owner[@]}" pgbouncer --daemon --quiet pgbouncer.ini && sleep 1 && [ -s "$folder/pgbouncer.pid" ]
}
on_free_port start_pgbouncer
trap 'kill -QUIT "$(cat "$folder/pgbouncer.pid")"; stop_postgres' EXIT

GRANTLINE_TEST_POSTGRES_URL="postgres://grantline@127.0.0.1:$port/postgres" \
  "$CARGO" test --locked --test api -- replicas:: --test-threads 2
