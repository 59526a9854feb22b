#!/usr/bin/env bash
# Fails unless every crate builds from its own package, and pfns-check installs alone, with no solver under it.
set -euo pipefail
cd "$(dirname "$0")/.."

# Fails if the crate depends, at any depth, on one whose name matches the pattern.
forbid() {
    local crates
    crates=$(cargo tree --locked --package "$1" --edges normal,build --prefix none --format '{p}' | tail -n +2)
    if grep -E "^($2) " <<<"$crates"; then
        echo "error: $1 must not depend on the crates above" >&2
        exit 1
    fi
}
forbid pfns-kernel 'pfns-.*'
forbid pfns-syntax 'pfns-emit'
forbid pfns-emit 'pfns-syntax'
forbid pfns-check 'pfns-certify|pfns-prover|microlp|good_lp|num-rational'

# Cargo caches the packages that it verifies against by their version, so each run packs them in a new folder.
rm -rf target/packages
cargo package --locked --allow-dirty --workspace --exclude pfns-tests --exclude pfns-release-tests \
    --target-dir "target/packages/$RANDOM$RANDOM" --config profile.dev.opt-level=0

cargo install --locked --debug --force --path checker --root target/alone
target/alone/bin/pfns-check tests/golden/optimal.bin --spec tests/golden/optimal.pa --require-total
