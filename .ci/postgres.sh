# Source this for a throwaway PostgreSQL on loopback, which goes when the script ends.

as() { if [ "$(id -u)" = 0 ]; then runuser -u "$1" -- "${@:2}"; else sudo -u "$@"; fi; }

# PostgreSQL refuses to run as root.
postgres() { (cd /tmp && as postgres "$@"); }

start_postgres() {
    local port password
    bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
    cluster=$(postgres mktemp -d -p /tmp)
    port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
    password=$(python3 -c 'import secrets; print(secrets.token_hex(12))')
    trap 'postgres "$bin/pg_ctl" -D "$cluster/data" -m immediate stop >/dev/null; postgres rm -rf "$cluster"' EXIT
    postgres "$bin/initdb" -D "$cluster/data" -E UTF8 --locale=C --auth-local=peer \
        --auth-host=scram-sha-256 --no-sync >/dev/null
    postgres "$bin/pg_ctl" -D "$cluster/data" -l "$cluster/log" -w start \
        -o "-c listen_addresses=127.0.0.1 -p $port -k $cluster -c fsync=off" >/dev/null
    echo "alter role postgres password '$password'" |
        postgres "$bin/psql" -Xq -v ON_ERROR_STOP=1 -h "$cluster" -p "$port"
    export CLAIMLIFE_TEST_POSTGRES_URL="postgresql://postgres:$password@127.0.0.1:$port/postgres"
}

# install_missing COMMAND:PACKAGE... installs PostgreSQL, and each Debian package whose command is missing.
install_missing() {
    local each missing=()
    for each; do command -v "${each%:*}" >/dev/null || missing+=("${each#*:}"); done
    compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
    if [ ${#missing[@]} -gt 0 ]; then
        as root apt-get update -qq
        as root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
    fi
}
