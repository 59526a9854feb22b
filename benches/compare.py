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
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from importlib import metadata
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FAMILIES = ["holes:2,4,8,16,64", "chain:2,4,8,32", "psi:2,4,8,64", "schedule:1,2,3", "mu:2,3,4"]
PACKAGES = {"cvc5": "cvc5", "z3": "z3-solver"}
SUFFIXES = {".sl", ".sy", ".sygus", ".smt2", ".smt"}
TRANSLATION_SECONDS = 60
TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"[^"]*"|[()]|[^\s();|"]+')

Term = Any  # of z3, which has no type annotations
Tree = str | list["Tree"]


@dataclass(frozen=True)
class Run:
    """One tool on one spec: the time, or why there is none. Only pfns fills in the rest."""

    seconds: float | None = None
    failure: str | None = None
    check_seconds: float | None = None
    gates: int | None = None
    total: bool | None = None


@dataclass(frozen=True)
class Pfns:
    """The two commands."""

    certify: str
    check: str

    @staticmethod
    def find(folder: Path | None) -> Pfns:
        """Looks in `folder`, or else in this checkout's release build and on the PATH."""
        release = Path(__file__).resolve().parent.parent / "target" / "release"
        path = str(folder) if folder else os.pathsep.join([str(release), os.environ.get("PATH", "")])
        certify, check = (shutil.which(name, path=path) for name in ("pfns-certify", "pfns-check"))
        if certify is None or check is None:
            sys.exit("error: pfns-certify or pfns-check is missing; run `cargo build --release`, or give --bin")
        return Pfns(certify, check)

    def text(self, *arguments: str) -> str:
        """What pfns-certify prints. If it fails, so does this script."""
        done = subprocess.run([self.certify, *arguments], stdout=subprocess.PIPE, encoding="utf-8", check=False)
        if done.returncode != 0:
            sys.exit(done.returncode)
        return done.stdout

    def run(self, spec: Path, timeout: float, method: str = "auto") -> Run:
        """Certifies and checks a spec, both within one time limit."""
        with tempfile.TemporaryDirectory() as folder:
            certificate, source = f"{folder}/cert.bin", str(spec.absolute())
            commands = [
                [self.certify, source, "-o", certificate, "--method", method],
                [self.check, certificate, "--spec", source, "--json"],
            ]
            times: list[float] = []
            for command in commands:
                start, left = time.perf_counter(), timeout - sum(times)
                try:
                    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=left, check=False)
                except subprocess.TimeoutExpired:
                    return Run(failure="timeout")
                times.append(time.perf_counter() - start)
                if done.returncode != 0:
                    return Run(failure=first_line(done.stderr or done.stdout or f"exit status {done.returncode}"))
        verdict = json.loads(done.stdout)
        return Run(sum(times), None, times[1], verdict["gates"], verdict["total"])


def first_line(text: str) -> str:
    return text.strip().partition("\n")[0][:200]


def parse(text: str) -> list[Tree]:
    """The s-expressions of a text."""
    stack: list[list[Tree]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")" and len(stack) > 1:
            stack[-2].append(stack.pop())
        elif not token.startswith(";"):
            stack[-1].append(token)
    if len(stack) > 1 or ")" in stack[0]:
        raise ValueError("the parentheses do not balance")
    return stack[0]


def for_z3(text: str) -> tuple[str, set[str]]:
    """SMT-LIB or SyGuS as z3 reads it. Each SyGuS function becomes a constant, and their names come second."""
    functions: set[str] = set()

    def show(tree: Tree) -> str:
        match tree:
            case str():
                return tree
            case [("let" | "define-fun") as head, *rest]:
                # The lists here bind names, and are no calls. SyGuS 1 gives each `let` a sort.
                at = 0 if head == "let" else 1
                binders = " ".join(f"({binder[0]} {show(binder[-1])})" for binder in rest[at])
                return f"({head} {' '.join([*map(show, rest[:at]), f'({binders})', *map(show, rest[at + 1 :])])})"
            case [["_", "divisible", modulus], dividend]:
                return f"(= (mod {show(dividend)} {modulus}) 0)"
            case [str(head), *_] if head.strip("|") in functions:
                return head
        return f"({' '.join(map(show, tree))})"

    lines, assumed, required = [], ["true"], ["true"]
    for command in parse(text):
        match command:
            case ["synth-fun", str(name), _, sort, *_] | ["declare-var", str(name), sort]:
                lines.append(f"(declare-const {name} {show(sort)})")
                if command[0] == "synth-fun":
                    functions.add(name.strip("|"))
            case ["define-fun" | "define-const" | "define-sort" | "declare-const" | "declare-fun" | "assert", *_]:
                lines.append(show(command))
            case ["assume", formula]:
                assumed.append(show(formula))
            case ["constraint", formula]:
                required.append(show(formula))
    if functions:
        lines.append(f"(assert (=> (and {' '.join(assumed)}) (and {' '.join(required)})))")
    return "\n".join(lines), functions


def constants(formula: Term) -> list[Term]:
    """The free constants of a formula, which must have no quantifier."""
    import z3

    pending, seen, found = [formula], set(), []
    while pending:
        term = pending.pop()
        if term.get_id() not in seen:
            seen.add(term.get_id())
            if z3.is_quantifier(term):
                raise ValueError("a quantifier is not in a leading or positive position")
            pending += reversed(term.children())
            if z3.is_const(term) and term.decl().kind() == z3.Z3_OP_UNINTERPRETED:
                found.append(term)
    return found


def read_problem(path: Path) -> tuple[list[Term], list[Term], Term]:
    """The inputs, the outputs and the quantifier-free formula of a file, read without pfns."""
    import z3

    text, outputs = for_z3(path.read_text(encoding="utf-8"))

    def opened(quantified: Term) -> Term:
        bound = [z3.FreshConst(quantified.var_sort(at)) for at in range(quantified.num_vars())]
        if quantified.is_exists():
            outputs.update(variable.decl().name() for variable in bound)
        return z3.substitute_vars(quantified.body(), *reversed(bound))

    def without_exists(term: Term) -> Term:
        if z3.is_quantifier(term) and term.is_exists():
            return without_exists(opened(term))
        if z3.is_implies(term):
            return z3.Implies(term.arg(0), without_exists(term.arg(1)))
        if (z3.is_and(term) or z3.is_or(term)) and "(exists" in term.sexpr():
            return term.decl()(*map(without_exists, term.children()))
        return term

    def is_forall(term: Term) -> bool:
        return bool(z3.is_quantifier(term) and term.is_forall())

    assertions = list(z3.parse_smt2_string(text))
    if len(assertions) == 1 and z3.is_not(assertions[0]) and is_forall(assertions[0].arg(0)):
        assertions = [assertions[0].arg(0)]
    for at in range(len(assertions)):
        while is_forall(assertions[at]):
            assertions[at] = opened(assertions[at])
    formula = z3.And(True, *map(without_exists, assertions))
    old = constants(formula)
    stems = ["y" if variable.decl().name() in outputs else "x" for variable in old]
    new = [z3.Const(f"{stem}{at}", variable.sort()) for at, (stem, variable) in enumerate(zip(stems, old))]
    if "y" not in stems:
        raise ValueError("the spec has no outputs")
    inputs, chosen = ([variable for stem, variable in zip(stems, new) if stem == wanted] for wanted in "xy")
    return inputs, chosen, z3.substitute(formula, *zip(old, new))


def ask_cvc5(script: str, *, sygus: bool) -> str:
    import cvc5

    solver = cvc5.Solver()
    for option, value in [("sygus", "true"), ("sygus-si", "all")] if sygus else []:
        solver.setOption(option, value)
    reader = cvc5.InputParser(solver)
    language = cvc5.InputLanguage.SYGUS_2_1 if sygus else cvc5.InputLanguage.SMT_LIB_2_6
    reader.setStringInput(language, f"(set-logic LIA){script}", "problem")
    answer = ""
    while not (command := reader.nextCommand()).isNull():
        answer += command.invoke(solver, reader.getSymbolManager())
    # cvc5 prints operators that it does not read.
    return re.sub(r"\((div|mod)_total ", r"(\1 ", answer)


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
