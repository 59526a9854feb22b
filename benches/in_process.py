#!/usr/bin/env python3
# mypy: disable-error-code="import-untyped, import-not-found"
"""Time the Python module pfns beside the Python APIs of cvc5 and z3, on SyGuS and SMT-LIB files.

  pfns  reads the spec, certifies it, and verifies the certificate's bytes against the spec
  cvc5  single-invocation synthesis; for a partial spec, quantifier elimination first; no certificate
  z3    quantifier elimination (qe2) alone; no function and no certificate

Each tool starts from a text in memory. It gets a forked process for each spec, so that it can be stopped, and there
answers a trivial problem before the clock starts. `first` is its first call on the spec, and `warm` the best of up to
nine calls. The speed is the geometric mean of the peer's time over that of pfns, on the specs that both solve:
a peer's timeout or failure is left out, and earns pfns nothing.

Example:
  pip install . -r benches/requirements.txt
  benches/in_process.py suite1/ suite2/ --timeout 2 --json times.json
"""

from __future__ import annotations

import argparse
import json
import math
import multiprocessing
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from multiprocessing.connection import Connection
from pathlib import Path

import cvc5
import pfns
import z3

from commands import first_line
from peers import SUFFIXES, ask_cvc5, read_problem

MOST_CALLS = 9
# A tool is called again only while its calls on the spec have taken less than this.
REPEAT_SECONDS = 0.1


@dataclass(frozen=True)
class Problem:
    """A spec's text, and the same in the parts that the peers take: each variable's sort, and the formula."""

    text: str
    inputs: dict[str, str]
    outputs: dict[str, str]
    formula: str

    @staticmethod
    def read(path: Path) -> Problem:
        inputs, outputs, formula = read_problem(path)
        given, chosen = ({str(variable): str(variable.sort()) for variable in group} for group in (inputs, outputs))
        return Problem(path.read_text(encoding="utf-8"), given, chosen, formula.sexpr())

    def declarations(self, command: str) -> str:
        return "".join(f"({command} {name} {sort})" for name, sort in self.inputs.items())

    def solvable(self) -> str:
        return f"(exists ({binders(self.outputs)}) {self.formula})"


TRIVIAL = Problem("input x output y require y > x", {"x": "Int"}, {"y": "Int"}, "(> y x)")


@dataclass(frozen=True)
class Timing:
    """Seconds, or why there are none."""

    first: float | None = None
    warm: float | None = None
    failure: str | None = None


Row = dict[str, Timing]
Call = Callable[[], object]


def binders(sorts: dict[str, str]) -> str:
    return " ".join(f"({name} {sort})" for name, sort in sorts.items())


def call_of_pfns(problem: Problem) -> Call:
    def call() -> object:
        spec = pfns.Spec(problem.text)
        return pfns.verify(bytes(pfns.certify(spec)), spec=spec)

    return call


def call_of_z3(problem: Problem) -> Call:
    script = f"{problem.declarations('declare-const')}(assert {problem.solvable()})"
    return lambda: z3.Tactic("qe2")(z3.parse_smt2_string(script)[0])


def call_of_cvc5(problem: Problem) -> Call:
    """cvc5 is told for free whether the spec is total, which spares it a vain try."""
    is_total = pfns.certify(problem.text).total
    elimination = f"{problem.declarations('declare-const')}(get-qe {problem.solvable()})"
    head, calls = "", ""
    for name, sort in problem.outputs.items():
        head += f"(synth-fun f{name} ({binders(problem.inputs)}) {sort})"
        calls += f"({name} (f{name} {' '.join(problem.inputs)}))" if problem.inputs else f"({name} f{name})"
    head += problem.declarations("declare-var")

    def call() -> None:
        condition = "true" if is_total else ask_cvc5(elimination, sygus=False)
        script = f"{head}(constraint (let ({calls}) (=> {condition} {problem.formula})))(check-synth)"
        if "define-fun" not in ask_cvc5(script, sygus=True):
            raise ValueError("no function was found")

    return call


TOOLS = {"pfns": call_of_pfns, "cvc5": call_of_cvc5, "z3": call_of_z3}
PEERS = ["cvc5", "z3"]


def work(tool: str, problem: Problem, pipe: Connection) -> None:
    """Sends None as the clock starts, and then the timing."""
    try:
        call = TOOLS[tool](problem)
        TOOLS[tool](TRIVIAL)()
        pipe.send(None)
        times: list[float] = []
        while len(times) < MOST_CALLS and sum(times) < REPEAT_SECONDS:
            start = time.perf_counter()
            call()
            times.append(time.perf_counter() - start)
        pipe.send(Timing(times[0], min(times)))
    except Exception as error:  # noqa: BLE001 - whatever a tool raises is its result
        pipe.send(Timing(failure=first_line(str(error) or repr(error))))


def measure(tool: str, problem: Problem, timeout: float) -> Timing:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=work, args=(tool, problem, sender), daemon=True)
    process.start()
    sender.close()
    try:
        while receiver.poll(timeout + 2 * REPEAT_SECONDS):
            if isinstance(timing := receiver.recv(), Timing):
                return timing if (timing.first or 0) <= timeout else Timing(failure="timeout")
        return Timing(failure="timeout")
    except EOFError:
        return Timing(failure="crashed")
    finally:
        process.kill()
        process.join()


def speed(rows: Sequence[Row], peer: str, kind: str) -> str:
    pairs = [(getattr(row[peer], kind), getattr(row["pfns"], kind)) for row in rows]
    ratios = [theirs / ours for theirs, ours in pairs if theirs and ours]
    return f"{statistics.geometric_mean(ratios):.1f}" if ratios else "-"


def summary(name: str, rows: Sequence[Row]) -> list[str]:
    ours = [seconds for row in rows if (seconds := row["pfns"].warm)]
    cells = [name, str(len(rows)), str(len(ours)), f"{statistics.geometric_mean(ours) * 1000:.2f}" if ours else "-"]
    for peer in PEERS:
        solved = sum(row[peer].failure is None for row in rows)
        cells += [str(solved), f"{speed(rows, peer, 'warm')}; {speed(rows, peer, 'first')}"]
    return cells


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", type=Path, metavar="PATH", help="a folder of .sl and .smt2 files, or one")
    parser.add_argument("--timeout", type=float, default=2, metavar="SECONDS", help="for one tool on one spec (2)")
    parser.add_argument("--json", type=Path, metavar="FILE", help="write every timing here")
    options = parser.parse_args()
    if not 0 < options.timeout < math.inf:
        parser.error("--timeout must be a positive number")
    return options


def files_of(suite: Path) -> list[Path]:
    files = [file for file in sorted(suite.rglob("*")) or [suite] if file.is_file() and file.suffix in SUFFIXES]
    return files or sys.exit(f"error: {suite}: no SyGuS or SMT-LIB file is there")


def main() -> None:
    options = read_options()
    suites = {suite: files_of(suite) for suite in options.suites}
    warnings.simplefilter("ignore", pfns.SpecWarning)
    sys.setrecursionlimit(100_000)
    rows: dict[Path, Row] = {}
    for file in (file for files in suites.values() for file in files):
        try:
            problem = Problem.read(file)
        except (ValueError, z3.Z3Exception) as error:
            sys.exit(f"error: {file}: {error}")
        rows[file] = {tool: measure(tool, problem, options.timeout) for tool in TOOLS}
        cells = (f"{tool} {each.failure or f'{(each.warm or 0) * 1000:.2f} ms'}" for tool, each in rows[file].items())
        print(f"{file.name}: {', '.join(cells)}", file=sys.stderr)

    print(
        f"pfns {pfns.__version__}, cvc5 {cvc5.__version__}, z3 {z3.get_version_string()}; {options.timeout:g} s each\n"
    )
    titles = ["Set", "Specs", "pfns solves", "pfns, warm (ms)"]
    titles += [title for peer in PEERS for title in (f"{peer} solves", f"Speed over {peer}: warm; first")]
    table = [summary(suite.name, [rows[file] for file in files]) for suite, files in suites.items()]
    for line in [titles, ["---"] * len(titles), *table, summary("All", list(rows.values()))]:
        print(f"| {' | '.join(line)} |")
    if options.json:
        timings = {str(file): {tool: asdict(timing) for tool, timing in row.items()} for file, row in rows.items()}
        options.json.write_text(json.dumps(timings, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
