#!/usr/bin/env bash
# Builds both commands for a target that this machine runs, tries them, and packs them with the man pages in target/dist.
set -euo pipefail
cd "$(dirname "$0")/.."

target=${1:?usage: archive.sh TARGET}
name="pfns-$(cargo pkgid --package pfns-check | sed 's/.*[#@]//')-$target"
folder="target/dist/$name"

# macOS has no static C library.
[[ $target == *-apple-* ]] || export RUSTFLAGS="-C target-feature=+crt-static"
rm -rf "$folder"
for crate in checker certify; do
    cargo install --locked --no-track --path "$crate" --target "$target" --root "$folder"
done
if [[ $target == *-linux-* && $(readelf --dynamic "$folder"/bin/*) == *NEEDED* ]]; then
    echo "error: the commands are not static" >&2
    exit 1
fi
"$folder/bin/pfns-certify" examples/build/heater.pa -o target/dist/heater.bin
"$folder/bin/pfns-check" target/dist/heater.bin --spec examples/build/heater.pa --require-total --deny-warnings

mkdir -p "$folder/share/man/man1" "$folder/share/doc/pfns"
cp docs/man/*.1 "$folder/share/man/man1"
cp README.md LICENSE-APACHE LICENSE-MIT "$folder/share/doc/pfns"
tar -czf "$folder.tar.gz" -C target/dist "$name"
