#!/usr/bin/env python3
"""Measure how circuits grow with n on the generated families, print the figures, and draw docs/images/sizes.svg.

Each circuit is certified and checked. Sizes do not depend on the machine; a series ends at the time limit.
"""

from __future__ import annotations

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from commands import Pfns
from compare import installed, save_svg


class Series(NamedTuple):
    label: str
    family: str
    sizes: Sequence[int]
    method: str
    form: str | None = None


POWERS = [2**exponent for exponent in range(2, 9)]
# Each panel has a title, a scale for n, and its series.
PANELS = [
    (
        "In the normal form: polynomial",
        "log",
        [
            Series("holes, one output", "holes", POWERS, "interval"),
            Series("chain, n outputs", "chain", POWERS, "psynf"),
        ],
    ),
    ("The lower bound: exponential", "linear", [Series("μₙ", "mu", range(2, 8), "auto")]),
    (
        "Ψₙ in each normal form",
        "linear",
        [Series("PSySyNF", "psi", range(1, 8), "psynf", "psysynf"), Series("PSyNF", "psi", range(1, 8), "psynf")],
    ),
]


def measure(pfns: Pfns, series: Series, timeout: float) -> dict[int, int]:
    """The gates at each size. Prints them with the bytes of the spec."""
    _, family, sizes, method, form = series
    gates = {}
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder) / "spec.pa"
        for n in sizes:
            spec.write_text(pfns.text("generate", family, str(n)), encoding="utf-8")
            if form:
                spec.write_text(pfns.text("form", str(spec), "--to", form), encoding="utf-8")
            run = pfns.run(spec, timeout, method)
            name = f"{family} {n}" + (f" --to {form}" if form else "")
            print(f"{name:<22}{spec.stat().st_size:>10}  {run.failure or run.gates}", flush=True)
            if run.gates is None:
                break
            gates[n] = run.gates
    return gates


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, metavar="FOLDER", help="where pfns-certify and pfns-check are")
    parser.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for one spec (120)")
    parser.add_argument("--plot", type=Path, metavar="FILE", default=Path(__file__).parent / "../docs/images/sizes.svg")
    options = parser.parse_args()
    pfns = Pfns.find(options.bin)
    installed("matplotlib")
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, NullFormatter

    figure = Figure(figsize=(10, 3.4), layout="constrained")
    print(f"{'spec':<22}{'bytes':>10}  gates")
    for place, (title, scale, series) in enumerate(PANELS, 1):
        axes = figure.add_subplot(1, len(PANELS), place, title=title, xlabel="n", ylabel="gates", yscale="log")
        axes.set_xscale(scale)
        for one, marker in zip(series, "os"):
            gates = measure(pfns, one, options.timeout)
            axes.plot(list(gates), list(gates.values()), marker=marker, markersize=4, label=one.label)
        if scale == "linear":
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:,.0f}")
            axis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left")
    save_svg(figure, options.plot)


if __name__ == "__main__":
    main()
