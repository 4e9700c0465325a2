# What the scripts in this folder share. They run in the root of the checkout, keep their files in
# the temporary folder $work, and install missing Debian packages, which needs root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

need_packages() {
  if ! dpkg -s "$@" >/dev/null 2>&1; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
  fi
}

# Installs Python packages in a new virtual environment, and puts that first on the PATH.
need_tools() {
  "${PYTHON:-python3}" -m venv "$work/tools"
  "$work/tools/bin/pip" install --no-compile "$@"
  PATH="$work/tools/bin:$PATH"
}
