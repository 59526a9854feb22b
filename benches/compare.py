#!/usr/bin/env python3
# mypy: disable-error-code="import-untyped, import-not-found"
"""Compare pfns with cvc5 and z3, on generated families or on SyGuS and SMT-LIB files.

  pfns  pfns-certify and then pfns-check, each timed as a whole process
  cvc5  single-invocation synthesis; for a partial spec, quantifier elimination first; no certificate
  z3    quantifier elimination (qe2) alone; no function and no certificate

The clock of cvc5 and z3 starts once they are loaded and the spec is translated. SyGuS grammars are dropped.

Examples:
  benches/compare.py                                  the generated families at their default sizes
  benches/compare.py --family holes:2,4,8 --family psi:8
  benches/compare.py specs/ --timeout 20 --json times.json --plot cactus.svg
"""

from __future__ import annotations

import argparse
import json
import math
import multiprocessing
import os
import platform
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib import metadata
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING

from commands import Pfns, Run, first_line
from peers import SUFFIXES, ask_cvc5, read_problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FAMILIES = ["holes:2,4,8,16,64", "chain:2,4,8,32", "psi:2,4,8,64", "schedule:1,2,3", "mu:2,3,4"]
PACKAGES = {"cvc5": "cvc5", "z3": "z3-solver"}
TRANSLATION_SECONDS = 60


def work(peer: str, path: Path, total: bool | None, pipe: Connection) -> None:
    """Sends None as the clock starts, and then the run. `total` is pfns's finding, which spares cvc5 a vain try."""
    sys.setrecursionlimit(100_000)
    try:
        import z3

        __import__(peer)
        inputs, outputs, formula = read_problem(path)
        body = formula.sexpr()
        parameters, bound = (" ".join(f"({v} {v.sort()})" for v in group) for group in (inputs, outputs))
        given = "".join(f"(declare-const {x} {x.sort()})" for x in inputs)
        declared = "".join(f"(synth-fun f{y} ({parameters}) {y.sort()})" for y in outputs)
        declared += given.replace("declare-const", "declare-var")
        arguments = " ".join(map(str, inputs))
        calls = " ".join(f"({y} (f{y} {arguments}))" if inputs else f"({y} f{y})" for y in outputs)

        def synthesizes(condition: str) -> bool:
            constraint = f"(constraint (let ({calls}) (=> {condition} {body})))"
            return "define-fun" in ask_cvc5(f"{declared}{constraint}(check-synth)", sygus=True)

        pipe.send(None)
        start = time.perf_counter()
        if peer == "z3":
            z3.Tactic("qe2")(z3.Exists(outputs, formula))
        elif total is False or not synthesizes("true"):
            realizable = ask_cvc5(f"{given}(get-qe (exists ({bound}) {body}))", sygus=False)
            if not synthesizes(realizable):
                raise ValueError("no function was found")
        pipe.send(Run(time.perf_counter() - start))
    except Exception as error:  # noqa: BLE001 - whatever a solver raises is its result
        pipe.send(Run(failure=first_line(str(error) or repr(error))))


def run_peer(peer: str, path: Path, total: bool | None, timeout: float) -> Run:
    """Runs a solver in a process of its own, which can be stopped."""
    here, there = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(target=work, args=(peer, path, total, there), daemon=True)
    process.start()
    there.close()
    try:
        for seconds in (TRANSLATION_SECONDS, timeout):
            if not here.poll(seconds):
                break
            if isinstance(run := here.recv(), Run):
                return run
        return Run(failure="timeout")
    except EOFError:
        return Run(failure="the solver crashed")
    finally:
        process.kill()
        process.join()


def specs(paths: Sequence[Path], families: Sequence[str], pfns: Pfns, folder: Path) -> Iterator[tuple[str, Path]]:
    """The name and the file of each spec."""
    for path in paths:
        found = [
            file for file in sorted(path.rglob("*")) or [path] if file.is_file() and file.suffix.lower() in SUFFIXES
        ]
        if not found:
            sys.exit(f"error: {path}: no SyGuS or SMT-LIB file is there")
        yield from ((str(file.relative_to(path.parent)), file) for file in found)
    for family in families:
        name, _, sizes = family.partition(":")
        for size in sizes.split(","):
            text = pfns.text("generate", name, size, "--format", "sygus")
            file = folder / f"{name}_{Path(size).name}.sl"
            file.write_text(text, encoding="utf-8")
            yield file.stem, file


def cell(run: Run) -> str:
    if run.seconds is None:
        return "timeout" if run.failure == "timeout" else "failed"
    return f"{run.seconds:.3f}"


def summarize(rows: Sequence[dict[str, Run]], tool: str) -> dict[str, float | None]:
    """Speed is the geometric mean of the tool's time over that of pfns, on the specs that both solve."""
    pairs = [(row[tool].seconds, row["pfns"].seconds) for row in rows]
    ratios = [theirs / ours for theirs, ours in pairs if theirs and ours]
    return {
        "solved": sum(theirs is not None for theirs, _ in pairs),
        "solved_without_pfns": sum(theirs is not None and ours is None for theirs, ours in pairs),
        "faster_than_pfns": sum(ratio < 1 for ratio in ratios),
        "speed_of_pfns": statistics.geometric_mean(ratios) if ratios else None,
    }


def save_svg(figure: Figure, path: Path) -> None:
    """The same figure gives the same bytes, and its text stays text."""
    import matplotlib

    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "pfns"}):
        figure.savefig(path, format="svg", metadata={"Date": None, "Creator": None})


def draw_cactus(rows: Sequence[dict[str, Run]], timeout: float, path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for tool, marker in zip(rows[0], "os^"):
        times = sorted(seconds for row in rows if (seconds := row[tool].seconds) is not None)
        axes.plot(range(1, len(times) + 1), times, marker=marker, markersize=3, label=f"{tool} ({len(times)})")
    axes.axhline(timeout, color="gray", linestyle=":", label="time limit")
    axes.set(xlabel=f"specs solved, of {len(rows)}", ylabel="seconds per spec", yscale="log", xlim=(0, len(rows) + 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend()
    save_svg(figure, path)


def installed(package: str) -> str:
    """The version of a package that the run needs."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        sys.exit(f"error: {package} is missing; run `pip install -r benches/requirements.txt`")


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, metavar="PATH", help="a .sl or .smt2 file, or a folder of them")
    parser.add_argument("--family", action="append", default=[], metavar="NAME:N,N", help="see pfns-certify generate")
    parser.add_argument("--peer", action="append", choices=list(PACKAGES), help="compare with this solver only")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="for one tool on one spec (10)")
    parser.add_argument("--bin", type=Path, metavar="FOLDER", help="where pfns-certify and pfns-check are")
    parser.add_argument("--json", type=Path, metavar="FILE", help="write every run here")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a cactus plot here, as SVG")
    options = parser.parse_args()
    if not 0 < options.timeout < math.inf:
        parser.error("--timeout must be a positive number")
    for file in filter(None, [options.json, options.plot]):
        if file.is_dir() or not os.access(file.parent, os.W_OK):
            parser.error(f"cannot write {file}")
    return options


def main() -> None:
    options = read_options()
    pfns, peers = Pfns.find(options.bin), sorted(set(options.peer or PACKAGES))
    installed("z3-solver")  # It reads the specs for both peers.
    if options.plot:
        installed("matplotlib")
    versions = {"pfns": pfns.text("--version").split()[-1]} | {peer: installed(PACKAGES[peer]) for peer in peers}
    rows: list[dict[str, Run]] = []
    with tempfile.TemporaryDirectory() as folder:
        files = list(specs(options.paths, options.family or ([] if options.paths else FAMILIES), pfns, Path(folder)))
        width = max(len(name) for name, _ in [*files, ("spec", None)])
        print("spec".ljust(width), *(f"{title:>9}" for title in ["gates", *versions]))
        for name, path in files:
            ours = pfns.run(path, options.timeout)
            rows.append({"pfns": ours} | {peer: run_peer(peer, path, ours.total, options.timeout) for peer in peers})
            cells = ["-" if ours.gates is None else str(ours.gates), *map(cell, rows[-1].values())]
            print(name.ljust(width), *(f"{text:>9}" for text in cells), flush=True)
            for tool, run in rows[-1].items():
                if cell(run) == "failed":
                    print(f"  {tool}: {run.failure}", file=sys.stderr)

    summary = {tool: summarize(rows, tool) for tool in versions}
    print()
    for tool, figures in summary.items():
        line = f"{tool} {versions[tool]} solves {figures['solved']} of {len(rows)}"
        if tool != "pfns" and figures["speed_of_pfns"] is not None:
            line += f", {figures['solved_without_pfns']} that pfns does not, and {figures['faster_than_pfns']} faster"
            line += f"; where both solve, pfns has {figures['speed_of_pfns']:.1f} times its speed (geometric mean)"
        print(line)
    if options.json:
        runs = [{"spec": name} | {t: asdict(run) for t, run in row.items()} for (name, _), row in zip(files, rows)]
        machine = {"system": platform.system(), "architecture": platform.machine(), "cores": os.cpu_count()}
        report = {"versions": versions, "machine": machine, "timeout": options.timeout, "summary": summary}
        options.json.write_text(json.dumps(report | {"runs": runs}, indent=1) + "\n", encoding="utf-8")
    if options.plot:
        draw_cactus(rows, options.timeout, options.plot)


if __name__ == "__main__":
    main()
