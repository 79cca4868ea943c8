#!/usr/bin/env bash
# Throwaway PostgreSQL and RabbitMQ on loopback, for machines with no Docker.
set -euo pipefail

usage() {
  cat >&2 <<'USAGE'
usage: infra/servers.sh start|stop|remove [postgres|rabbitmq]

  start   starts the servers and prints their settings: eval "$(infra/servers.sh start)"
  stop    stops them and keeps their data
  remove  stops them and deletes their data

SERVERS_DIR, POSTGRES_PORT, RABBITMQ_PORT, RABBITMQ_DIST_PORT and EPMD_PORT override the defaults.
USAGE
  exit 2
}

dir=${SERVERS_DIR:-${TMPDIR:-/tmp}/gasstorage-servers-$(id -u)}
postgres_port=${POSTGRES_PORT:-15432}
rabbitmq_port=${RABBITMQ_PORT:-15673}
dist_port=${RABBITMQ_DIST_PORT:-15674}
epmd_port=${EPMD_PORT:-15675}

# Debian keeps both off the PATH, and its /usr/sbin/rabbitmq-server switches user.
PATH=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1):/usr/lib/rabbitmq/bin:$PATH

# Neither server will run as root.
as_owner=()
[ "$(id -u)" != 0 ] || as_owner=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
owner() { ${as_owner[@]+"${as_owner[@]}"} "$@"; }

need() { command -v "$1" >/dev/null || { echo "$1 is missing: install $2 (infra/test.sh does on Debian and Ubuntu)" >&2; exit 1; }; }
fail() { echo "$1 did not start:" >&2; tail -n 20 "$2" >&2; exit 1; }
alive() { [ -s "$1" ] && ps -o stat= -p "$(cat "$1")" | grep -qv Z; }

prepare() {
  mkdir -p "$dir/$1"
  chmod 755 "$dir"
  [ "$(id -u)" != 0 ] || chown nobody "$dir/$1"
  cd "$dir/$1"
}

start_postgres() {
  need initdb PostgreSQL
  prepare postgres
  [ -d data ] || owner initdb -A trust -U gasstorage -E UTF8 --no-locale --no-sync data >initdb.log 2>&1 || fail PostgreSQL initdb.log
  owner pg_ctl -D data status >/dev/null 2>&1 ||
    owner pg_ctl -D data -l server.log -w -o "-p $postgres_port -c listen_addresses=127.0.0.1 -c unix_socket_directories=" start \
      >/dev/null </dev/null || fail PostgreSQL server.log
  echo "export ConnectionStrings__Postgres=postgres://gasstorage@127.0.0.1:$postgres_port/gasstorage"
}

stop_postgres() {
  [ -f "$dir/postgres/data/postmaster.pid" ] || return 0
  (cd "$dir/postgres" && owner pg_ctl -D data -m fast -w stop >/dev/null) || true
}

start_rabbitmq() {
  need rabbitmq-server RabbitMQ
  prepare rabbitmq
  if ! alive server.pid; then
    echo "listeners.tcp.1 = 127.0.0.1:$rabbitmq_port" >rabbitmq.conf
    echo '[rabbitmq_consistent_hash_exchange].' >plugins
    : >env.conf
    : >server.log
    if ! alive epmd.pid; then
      ${as_owner[@]+"${as_owner[@]}"} epmd -address 127.0.0.1 -port "$epmd_port" >/dev/null 2>&1 </dev/null &
      echo $! >epmd.pid
    fi
    ${as_owner[@]+"${as_owner[@]}"} env HOME="$PWD" ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT="$epmd_port" \
      ERL_AFLAGS='-kernel inet_dist_use_interface {127,0,0,1}' \
      RABBITMQ_NODENAME=gasstorage@localhost RABBITMQ_DIST_PORT="$dist_port" RABBITMQ_CONFIG_FILE="$PWD/rabbitmq.conf" \
      RABBITMQ_CONF_ENV_FILE="$PWD/env.conf" RABBITMQ_ENABLED_PLUGINS_FILE="$PWD/plugins" RABBITMQ_MNESIA_BASE="$PWD/data" \
      RABBITMQ_LOG_BASE="$PWD/log" RABBITMQ_PID_FILE="$PWD/server.pid" \
      rabbitmq-server >server.log 2>&1 </dev/null &
    local server=$! waited=0
    until grep -q 'completed with' server.log; do
      if ! kill -0 "$server" 2>/dev/null || [ $((waited += 1)) -gt 900 ]; then fail RabbitMQ server.log; fi
      sleep 0.2
    done
  fi
  echo "export ConnectionStrings__RabbitMq=amqp://guest:guest@127.0.0.1:$rabbitmq_port/"
}

stop_rabbitmq() {
  local file pid
  for file in "$dir/rabbitmq/server.pid" "$dir/rabbitmq/epmd.pid"; do
    if alive "$file"; then
      pid=$(cat "$file")
      kill "$pid"
      for _ in $(seq 300); do ps -o stat= -p "$pid" | grep -qv Z || continue 2; sleep 0.1; done
      kill -9 "$pid"
    fi
  done
  rm -f "$dir/rabbitmq/server.pid" "$dir/rabbitmq/epmd.pid"
}

case ${2:-} in '' | postgres | rabbitmq) ;; *) usage ;; esac
for server in ${2:-postgres rabbitmq}; do
  case ${1:-} in
    start) "start_$server" ;;
    stop) "stop_$server" ;;
    remove) "stop_$server"; rm -rf "${dir:?}/$server"; rmdir "$dir" 2>/dev/null || true ;;
    *) usage ;;
  esac
done
