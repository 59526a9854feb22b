#!/bin/bash
# Prints the processor time that each checker takes on some certificates, with one process for each.
# Usage: time.sh PFNS_CHECK CERT...
set -eu

rust=$1
shift

for checker in "$rust" "$(dirname "$0")/build/pfns-check-coq"; do
    TIMEFORMAT="%U s user + %S s system: $checker"
    time for certificate in "$@"; do
        "$checker" "$certificate" >/dev/null || { echo "error: $checker does not accept $certificate" >&2; exit 1; }
    done
done
