#!/usr/bin/env bash
# Fails unless every crate compiles from its own package, and pfns-check installs alone, with no solver under it.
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

# Cargo's own verification builds the dependencies anew for each package. One workspace of them all takes seconds.
rm -rf target/package target/unpacked
cargo package --quiet --locked --allow-dirty --no-verify --workspace --exclude pfns-tests --exclude pfns-release-tests \
    --exclude pfns-manual --exclude pfns-python
mkdir target/unpacked
cp Cargo.lock target/unpacked
{
    printf '%s\n' '[workspace]' 'members = ["pfns-*"]' 'resolver = "3"' '[profile.dev]' 'opt-level = 1' 'debug = false'
    echo '[patch.crates-io]'
    for package in target/package/*.crate; do
        tar --extract --touch --file "$package" --directory target/unpacked
        folder=$(basename "$package" .crate)
        echo "${folder%-*} = { path = \"$folder\" }"
    done
} >target/unpacked/Cargo.toml
cargo check --quiet --workspace --manifest-path target/unpacked/Cargo.toml --target-dir target

cargo install --quiet --locked --debug --force --path checker --root target/alone
target/alone/bin/pfns-check tests/golden/optimal.bin --spec tests/golden/optimal.pa --require-total
