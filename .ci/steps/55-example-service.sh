#!/usr/bin/env bash
# The example invoicing service: lint, types, and its tests against the real binary.
# shellcheck source=.ci/common.sh
source "$(dirname "$0")/../common.sh"

python_tools invoicing --requirement examples/invoicing-service/test-requirements.txt
"$CARGO" build --locked
GRANTLINE_BIN=$(realpath "$CARGO_TARGET_DIR/debug/grantline")
export GRANTLINE_BIN PYTHONDONTWRITEBYTECODE=1 NO_PROXY=127.0.0.1 no_proxy=127.0.0.1

cd examples/invoicing-service
ruff check .
ruff format --check .
mypy --strict .
pytest --quiet

# The crate's package takes every file under examples/, even one that git ignores.
if git ls-files --others --directory | grep .; then
  echo "These are not in git, and would be packaged." >&2
  exit 1
fi
