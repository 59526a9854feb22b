#!/usr/bin/env bash
# Builds the Python package in place, then runs its tests, lints and type checks. Its tools go into target/python.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -x target/python/bin/pip ]] || python3 -m venv target/python
target/python/bin/pip install --quiet -r python/requirements.txt
export VIRTUAL_ENV="$PWD/target/python" PATH="$PWD/target/python/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
export MYPY_CACHE_DIR="$PWD/target/mypy"

maturin develop --quiet --profile dev
pytest --quiet "$@"
ruff check --no-cache python
ruff format --no-cache --check python
mypy --strict python/pfns python/tests
(cd target && python -m mypy.stubtest pfns._native)
