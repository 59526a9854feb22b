#!/usr/bin/env python3
"""Measure the C that pfns emits, and lint it. Prints a Markdown table of bytes, for docs/code.md.

Each spec is certified, then emitted with and without --narrow. Bytes are code and constants, without libgcc.
With --lint, gcc and clang must not warn, and cppcheck's MISRA addon must find only the deviations of docs/code.md.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOST = ["gcc", "-O2"]
CORTEX_M0 = ["arm-none-eabi-gcc", "-mcpu=cortex-m0", "-mthumb", "-Os", "-ffreestanding"]
WARNINGS = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror", "-O2", "-c"]


def run(*command: str | Path) -> str:
    """What a command prints, on either stream."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))}:\n{done.stdout}")
    return done.stdout


def size(compiler: list[str], source: Path) -> int:
    """The bytes of code and constants. It leaves the object beside the source."""
    run(*compiler, "-std=c99", "-c", source, "-o", source.with_suffix(".o"))
    sections = run("size", "-A", source.with_suffix(".o"))
    return sum(map(int, re.findall(r"^\.(?:text|rodata)\S*\s+(\d+)", sections, re.MULTILINE)))


def deviations() -> set[str]:
    """The MISRA rules in the table of docs/code.md."""
    return set(re.findall(r"^\| (\d+\.\d+) \|", (ROOT / "docs/code.md").read_text(), re.MULTILINE))


def broken_rules(source: Path) -> set[str]:
    """The MISRA rules that a file breaks. A warning of either compiler ends the run."""
    for compiler in ("gcc", "clang"):
        run(compiler, *WARNINGS, source, "-o", source.with_suffix(".o"))
    found = run("cppcheck", "--quiet", "--std=c99", "--addon=misra", "--enable=style", "--template={id}", source)
    rules = set(re.findall(r"misra-c2012-(\S+)", found))
    # Every file has macros that only its caller uses.
    if "2.5" not in rules:
        sys.exit(f"cppcheck did not run its MISRA addon:\n{found}")
    return rules


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*", type=Path, default=sorted((ROOT / "examples").glob("*.pa")))
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="folder of the two commands")
    parser.add_argument("--lint", action="store_true", help="also run the compilers' warnings and the MISRA addon")
    options = parser.parse_args()
    print("| Spec | x86-64 | `--narrow` | Cortex-M0 | `--narrow` | Calls on the M0, with `--narrow` |")
    print("| --- | ---: | ---: | ---: | ---: | --- |")
    rules: set[str] = set()
    with tempfile.TemporaryDirectory() as folder:
        certificate, wide, narrow = (Path(folder, name) for name in ("cert.bin", "wide.c", "narrow.c"))
        for spec in options.specs:
            run(options.bin / "pfns-certify", spec, "-o", certificate, "--timeout", "60")
            run(options.bin / "pfns-check", "emit", "c", certificate, "-o", wide)
            run(options.bin / "pfns-check", "emit", "c", certificate, "-o", narrow, "--narrow")
            sizes = [size(compiler, source) for compiler in (HOST, CORTEX_M0) for source in (wide, narrow)]
            calls = run("arm-none-eabi-nm", "--undefined-only", "-j", narrow.with_suffix(".o")).split()
            shown = ", ".join(f"`{call}`" for call in calls)
            print(f"| `{spec.stem}` | {' | '.join(f'{count:,}' for count in sizes)} | {shown} |", flush=True)
            if options.lint:
                rules |= broken_rules(wide) | broken_rules(narrow)
    if options.lint:
        print(f"\nMISRA rules broken: {sorted(rules)}; of them not listed: {sorted(rules - deviations())}")
    return int(bool(rules - deviations()))


if __name__ == "__main__":
    sys.exit(main())
