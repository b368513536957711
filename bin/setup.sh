# Sourced by the other scripts: `set_up run` or `set_up test` installs what is missing, and puts .venv on the PATH.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

find_python() {
  local name
  for name in "${PYTHON:-}" python3.11 python3 python3.12 python3.13; do
    if [ -n "$name" ] && "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
  echo "typeapproval needs Python 3.11 or later." >&2
  return 1
}

has_system_packages() {
  "$python" - <<'PYTHON' || return 1
import ctypes.util, importlib.util, sys
libraries = ["pango-1.0", "pangoft2-1.0", "harfbuzz-subset"]
sys.exit(not (importlib.util.find_spec("ensurepip") and all(map(ctypes.util.find_library, libraries))))
PYTHON
  [ -n "$(fc-list 'Liberation Serif' 2>/dev/null)" ] && [ -n "$(fc-list 'DejaVu Serif')" ] || return 1
  [ "$1" = run ] && return
  command -v chromium || command -v chromium-browser || command -v google-chrome ||
    ls /Applications/Chromium.app || return 1
  command -v redis-server || command -v valkey-server || return 1
  command -v initdb || ls /usr/lib/postgresql/*/bin/initdb || return 1
} >/dev/null 2>&1

install_system_packages() {
  local debian="python3-venv libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fontconfig fonts-liberation fonts-dejavu-core"
  local fedora="pango harfbuzz fontconfig liberation-serif-fonts liberation-sans-fonts dejavu-serif-fonts"
  local macos="pango font-liberation font-dejavu"
  if [ "$1" = test ]; then
    debian="$debian chromium postgresql redis-server"
    fedora="$fedora chromium postgresql-server valkey"
    macos="$macos chromium postgresql redis"
  fi
  local root=""
  [ "$(id -u)" = 0 ] || root="sudo -n"
  if command -v apt-get >/dev/null && $root true 2>/dev/null; then
    $root apt-get update -qq && $root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $debian || true
  elif command -v dnf >/dev/null && $root true 2>/dev/null; then
    $root dnf install -y -q $fedora || true
  elif command -v brew >/dev/null; then
    brew install $macos || true
  fi
  has_system_packages "$1" && return
  cat >&2 <<TEXT
Some system packages are missing. Run the line for your system, and then this command again.
  Debian: sudo apt-get update && sudo apt-get install $debian
  Fedora: sudo dnf install $fedora
  macOS:  brew install $macos
TEXT
  return 1
}

# The browser tests are quicker with it, and do without it where it cannot be had.
add_headless_shell() {
  local root=""
  [ "$(id -u)" = 0 ] || root="sudo -n"
  command -v chromium-headless-shell ||
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium-headless-shell || true
} >/dev/null 2>&1

set_up() {
  local python requirements=requirements.txt
  python=$(find_python)
  # Homebrew on Apple silicon keeps its libraries where the loader does not look.
  [ -d /opt/homebrew/lib ] && export DYLD_FALLBACK_LIBRARY_PATH="/opt/homebrew/lib:${DYLD_FALLBACK_LIBRARY_PATH:-/usr/lib}"
  has_system_packages "$1" || install_system_packages "$1"
  [ "$1" = test ] && requirements=requirements-dev.txt
  local venv="$ROOT/.venv" wanted
  wanted="$ROOT $(cat "$ROOT/pyproject.toml" "$ROOT"/requirements*.txt | cksum)"
  if [ "$(cat "$venv/installed-$1" 2>/dev/null)" != "$wanted" ]; then
    [ "$1" = test ] && add_headless_shell
    echo "Installing the Python packages into .venv ..." >&2
    [ -x "$venv/bin/pip" ] || "$python" -m venv "$venv"
    # uv is many times faster. pip is there for mirrors and proxies that only it is set up for.
    { "$venv/bin/pip" install -q "$(grep '^uv==' "$ROOT/requirements-dev.txt")" &&
      "$venv/bin/uv" pip install -q --compile-bytecode --python "$venv" -r "$ROOT/$requirements" -e "$ROOT"; } 2>/dev/null ||
      "$venv/bin/pip" install -q -r "$ROOT/$requirements" -e "$ROOT"
    echo "$wanted" >"$venv/installed-$1"
  fi
  # Where Python is told not to keep bytecode, every process would otherwise compile the source again.
  "$venv/bin/python" -m compileall -q "$ROOT"/{approvals,calc,typeapproval}
  export PATH="$venv/bin:$PATH"
}
