#!/bin/sh
# Fails unless the extracted checker accepts some valid certificates, and judges their mutants as the Rust kernel does.
# Usage: compare.sh MUTANTS SEED CERT...
set -eu

here=$(dirname "$0")
checker=$here/build/pfns-check-coq
mutants=$here/build/mutants
count=$1
seed=$2
shift 2

for certificate in "$@"; do
    "$checker" "$certificate" >/dev/null || { echo "error: $certificate is not accepted" >&2; exit 1; }
done

rm -rf "$mutants"
cargo run --quiet --manifest-path "$here/../Cargo.toml" -p pfns-tests --example mutate -- \
    "$count" "$@" --seed "$seed" --out "$mutants"

agreed=0
while read -r file verdict; do
    status=0
    "$checker" "$mutants/$file" >/dev/null || status=$?
    case $verdict:$status in
    verified:0 | rejected:1) agreed=$((agreed + 1)) ;;
    *) echo "error: $mutants/$file is $verdict in Rust, but pfns-check-coq exits $status" >&2 ;;
    esac
done <"$mutants/verdicts.txt"

echo "The two checkers agree on $agreed of $count mutants."
[ "$agreed" -eq "$count" ]
