#!/usr/bin/env python3
"""Certify controllers from many trades at growing sizes, and print the largest of each family that is solved.

The specs are generated here. A seed draws their constants and shuffles their lines, so no engine can lean on either.
"""

from __future__ import annotations

import argparse
import json
import random
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from families import FAMILIES, Family


class Result(NamedTuple):
    size: int
    seconds: float
    gates: int | None


def shuffled(text: str, draw: random.Random) -> str:
    """The spec with its declarations in another order, and its requirements too."""
    lines = [line.strip() for line in text.strip().splitlines()]
    for keywords in (("input", "output"), ("require",)):
        places = [at for at, line in enumerate(lines) if line.startswith(keywords)]
        for at, line in zip(places, draw.sample([lines[at] for at in places], len(places)), strict=True):
            lines[at] = line
    return "\n".join(lines) + "\n"


def write(family: Family, size: int, seed: int, folder: Path) -> Path:
    draw = random.Random(f"{seed} {family.name} {size}")
    spec = folder / f"{family.name}_{size}.pa"
    spec.write_text(shuffled(f"let N = {size}\n{family.spec(size, draw).strip()}", draw), encoding="utf-8")
    return spec


def measure(spec: Path, size: int, binaries: Path, timeout: float) -> Result:
    """The time to certify and check a spec, and its gates unless pfns gave up."""
    certificate, start = spec.with_suffix(".bin"), time.perf_counter()
    certify = [str(binaries / "pfns-certify"), str(spec), "-o", str(certificate), "--timeout", str(timeout)]
    made = subprocess.run(certify, capture_output=True, text=True, check=False)
    if made.returncode == 3:
        return Result(size, timeout, None)
    if made.returncode:
        raise SystemExit(made.stderr)
    check = [str(binaries / "pfns-check"), str(certificate), "--spec", str(spec), "--json"]
    verdict = json.loads(subprocess.run(check, capture_output=True, text=True, check=True).stdout)
    return Result(size, time.perf_counter() - start, verdict["gates"])


def row(family: Family, results: Sequence[Result]) -> str:
    solved = [result for result in results if result.gates is not None]
    best = f"{solved[-1].size} | {solved[-1].gates:,} | {solved[-1].seconds:.2f}" if solved else "none | |"
    lost = ", ".join(str(size) for size in family.sizes[len(solved) :])
    return f"| `{family.name}` | {family.spec.__doc__} | {best} | {lost} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="families; all by default")
    parser.add_argument("--bin", type=Path, default=Path("target/release"), help="folder of the two commands")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for one spec")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the specs there")
    options = parser.parse_args()
    families = [family for family in FAMILIES if not options.names or family.name in options.names]
    if options.write:
        options.write.mkdir(parents=True, exist_ok=True)
        for family in families:
            for size in family.sizes:
                write(family, size, options.seed, options.write)
        return
    print("| Family | Controller | Largest N solved | Gates | Seconds | N lost |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for family in families:
            results = []
            for size in family.sizes:
                spec = write(family, size, options.seed, Path(folder))
                results.append(measure(spec, size, options.bin, options.timeout))
                if results[-1].gates is None:
                    break
            print(row(family, results), flush=True)


if __name__ == "__main__":
    main()
