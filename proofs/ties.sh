#!/bin/sh
# Fails unless both checkers give a spec the same digest, and its circuit the same outputs.
set -eu

cd "$(dirname "$0")"
golden=../tests/golden
cargo build --quiet --manifest-path ../Cargo.toml --workspace --bins
bin=${CARGO_TARGET_DIR:-../target}/debug
coq=build/pfns-check-coq

fail() {
    echo "error: $*" >&2
    exit 1
}

# exits STATUS COMMAND...
exits() {
    wanted=$1 status=0
    shift
    "$@" >build/said 2>&1 || status=$?
    [ "$status" -eq "$wanted" ] || fail "$* exits $status, and not $wanted"
    [ "$wanted" -eq 0 ] || ! grep -q '^VERIFIED' build/said || fail "$* says VERIFIED"
}

# agree CERT NAME=VALUE...: the same exit code, and the same outputs or status.
agree() {
    rust=0 proved=0
    "$bin/pfns-check" eval "$@" >build/rust.txt || rust=$?
    "$coq" --eval "$@" >build/coq.txt || proved=$?
    if [ "$rust" -gt 1 ] || [ "$rust" -ne "$proved" ]; then fail "at $*, the checkers exit $rust and $proved"; fi
    [ "$(cut -d: -f1 build/rust.txt)" = "$(sed 1d build/coq.txt | cut -d: -f1)" ] || fail "the checkers differ at $*"
}

# Each width of a number in the file, a name that is not ASCII, an array, and outputs that read each other.
cat >build/wide.pa <<'SPEC'
input größe, `x[0]`, `x[1]`
output y, z
assume größe != 125 and größe != -126 and größe != 2^15 and größe != 2^31
assume größe != 2^63 - 1 and größe != -2^63 and größe != 2^71 and größe != -2^71 and größe != -2^79 - 1
require y = max(z, `x[0]`) div 3 and z = min(größe, `x[1]`)
SPEC
"$bin/pfns-certify" build/wide.pa -o build/wide.bin >/dev/null

other=$("$bin/pfns-check" digest ../checker/tests/files/round_up.pa)
for spec in "$golden"/*.pa "$golden"/*.sl build/wide.pa; do
    exits 0 "$coq" "${spec%.*}.bin" --digest "$("$bin/pfns-check" digest "$spec")"
    exits 1 "$coq" "${spec%.*}.bin" --digest "$other"
done
exits 0 "$coq" "$golden/chains/noise.bin" --digest "$("$bin/pfns-check" digest "$golden/chains/noise.pa")"
exits 1 "$coq" "$golden/chains/noise.bin" --digest "$other"
exits 0 "$coq" ../checker/tests/files/round_up.bin "--digest=$(echo "$other" | tr a-f A-F)"
exits 1 "$coq" "$golden/big.bin" --digest "$other" --eval x=1
# A failed `$(pfns-check digest ...)` leaves an empty argument, which must not pass.
exits 2 "$coq" "$golden/big.bin" --digest ""
exits 2 "$coq" "$golden/big.bin" --digest "${other%?}"
exits 2 "$coq" "$golden/big.bin" --digest

for a in -7 0 5 123456789012345678901234567890; do
    agree "$golden/big.bin" "x=$a"
    agree "$golden/optimal.bin" "n=$a"
    agree "$golden/chains/noise.bin" "seen=$a"
    agree build/wide.bin "größe=$a" 'x=[-4, 9]'
    for strict in true false; do
        agree "$golden/partial.bin" low=0 "high=$a" "strict=$strict"
    done
done
exits 0 "$coq" "$golden/optimal.bin" --eval n=5
[ "$(sed 1d build/said | tr '\n' ' ')" = "boxes = 2 spares = 3 " ] || fail "5 items need 2 boxes, with 3 spares"
for arguments in "" n= n=0x10 n=1.5 "n=1 n=1" "n=1 boxes=1" n; do
    # shellcheck disable=SC2086 # Split into arguments on purpose.
    exits 2 "$coq" "$golden/optimal.bin" --eval $arguments
done
echo "The two checkers agree on digests and outputs."
