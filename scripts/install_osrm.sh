#!/usr/bin/env bash
# Installs OSRM's programs and profiles in .tools/osrm, for the tests and the road benchmark.
set -euo pipefail
cd "$(dirname "$0")/.."

version=26.10.0
target=.tools/osrm

if [ "$(cat "$target/version" 2>/dev/null)" != "$version" ]; then
  mkdir -p .tools
  staging=$(mktemp -d .tools/osrm.XXXXXX)
  trap 'rm -rf "$staging"' EXIT
  python=${PYTHON:-python3}
  if [ -x .tools/bin/pip ]; then python=.tools/bin/python; fi
  # The wheel asks for Python 3.12, but the programs in it need no Python at all.
  "$python" -m pip install --quiet --no-deps --no-compile --only-binary :all: --python-version 3.12 \
    --target "$staging" "osrm-bindings==$version"
  "$staging/osrm/bin/osrm-routed" --version >/dev/null
  echo "$version" >"$staging/osrm/version"
  rm -rf "$target"
  mv "$staging/osrm" "$target"
fi
echo "OSRM $version is in $target."
