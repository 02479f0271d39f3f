# shellcheck shell=bash
# Starts a throwaway PostgreSQL on $port, with its files in $folder, until the step ends.

find_initdb() {
  command -v initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -n 1
}

find_initdb >/dev/null || apt_install postgresql
# Where initdb is a link, the other programs are beside its target.
bin=$(dirname "$(realpath "$(find_initdb)")")
folder=$(mktemp -d)

# PostgreSQL refuses to run as root.
as_owner=(env --chdir "$folder")
if is_root; then
  chown postgres "$folder"
  as_owner+=(runuser -u postgres --)
fi
pg_ctl=("${as_owner[@]}" "$bin/pg_ctl" --pgdata "$folder/data" --log "$folder/log" --silent --wait)

stop_postgres() {
  local running
  # Standbys that tests have made are here too.
  for running in "$folder"/*/postmaster.pid; do
    "${pg_ctl[@]}" --pgdata "${running%/*}" stop --mode immediate || true
  done
  rm -rf "$folder"
}

# on_free_port COMMAND: binding is the only sure test, so try a few, below the ephemeral range.
on_free_port() {
  for _ in 1 2 3 4 5; do
    port=$((20000 + RANDOM % 10000))
    "$1" && return
  done
  cat "$folder/log" >&2
  return 1
}

start_postgres() {
  echo "port = $port" >>"$folder/data/postgresql.conf"
  "${pg_ctl[@]}" start
}

trap stop_postgres EXIT
# A language's collation, as most installations have: it sorts text differently from SQLite.
"${as_owner[@]}" "$bin/initdb" --pgdata "$folder/data" --username grantline --auth trust --no-sync \
  --encoding UTF8 --locale C --locale-provider icu --icu-locale en-US >/dev/null
cat >>"$folder/data/postgresql.conf" <<CONF
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 500
fsync = off
full_page_writes = off
CONF
on_free_port start_postgres
export GRANTLINE_TEST_POSTGRES_URL="postgres://grantline@127.0.0.1:$port/postgres"
