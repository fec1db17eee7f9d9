#!/usr/bin/env bash
# Run the tests with each dependency at the lowest version that pyproject.toml declares. Needs uv.
set -euo pipefail
cd "$(dirname "$0")/.."
venv=${LOWEST_VENV:-$(mktemp -d)/venv}
uv venv --quiet --allow-existing --python 3.11 "$venv"
uv pip install --quiet --python "$venv" --resolution lowest-direct --editable '.[dev]'
"$venv/bin/python" -m pytest -n auto --maxprocesses 4 "$@"
