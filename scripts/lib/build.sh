# shellcheck shell=bash
# Installs what a fresh Debian 12 lacks, and builds. Source it; it sets ROOT and BUILD.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=build

BUILD_PACKAGES=(g++ make cmake pkg-config libboost1.81-dev libcadical-dev libpq-dev libcli11-dev libserd-dev
  libexpat1-dev python3)
[[ -n ${PG_CONFIG:-} ]] || BUILD_PACKAGES+=(postgresql-15 postgresql-server-dev-15)
# shellcheck disable=SC2034  # for those who source this
TEST_PACKAGES=("${BUILD_PACKAGES[@]}" libgtest-dev libgmock-dev gringo konclude graphviz)

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    printf '%s\n' "$output" >&2
    return 1
  }
}

# install_packages PACKAGE...
install_packages() {
  local package missing=() sudo=()
  command -v dpkg-query >/dev/null || return 0
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  quietly "${sudo[@]}" apt-get update || true # the lists at hand may do
  quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# locked COMMAND...: runs in the checkout, one at a time.
locked() {
  (cd "$ROOT" && mkdir -p "$BUILD" && flock --close "$BUILD/lock" "$@")
}

# choose_server: exports PG_CONFIG as a full path. The default is Debian 12's server, or else the one on PATH.
choose_server() {
  local program=${PG_CONFIG:-/usr/lib/postgresql/15/bin/pg_config}
  [[ -n ${PG_CONFIG:-} || -x $program ]] || program=pg_config
  PG_CONFIG=$(command -v "$program") || {
    echo "error: $program is not a program; set PG_CONFIG to the pg_config of a server" >&2
    return 1
  }
  PG_CONFIG=$(realpath --no-symlinks "$PG_CONFIG")
  export PG_CONFIG
}

# private_server DIRECTORY: completes what was installed under that directory to a server, and prints the folder
# of its programs.
private_server() {
  chmod -R a+rX "$1"
  python3 "$ROOT/scripts/lib/private_server.py" "$PG_CONFIG" "$1"
}

# stage_product DIRECTORY: builds for PG_CONFIG, installs under that directory, and puts its programs on PATH.
stage_product() {
  local programs
  install_packages "${BUILD_PACKAGES[@]}"
  choose_server
  [[ -e $ROOT/$BUILD/bin/pg_ontology ]] || echo "Building pg_ontology; the first time takes a few minutes" >&2
  quietly locked make install DESTDIR="$1" CLIENT_PREFIX=/usr/local
  programs=$(private_server "$1")
  PATH=$1/usr/local/bin:$programs:$PATH
}
