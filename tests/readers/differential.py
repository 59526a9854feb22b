"""Tests the readers against z3 and cvc5: wherever both read a generated file alike, pfns agrees or refuses.

cargo build -p pfns-check --example read_lines
python tests/readers/differential.py --files 3000
"""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import cases
import formulas
from cases import Case
from formulas import Values
from solvers import Cvc5, Reading, read_with_z3
from terms import bare

POINTS = 6
BATCH = 500

DISAGREES = "read alike by the solvers, and OTHERWISE by pfns"
AGREES = "read alike by all three"


def sample_points(case: Case, seed: str) -> list[Values]:
    chance = random.Random(seed)
    bounds = {name: (0, 1) if is_boolean else (-5, 5) for name, is_boolean in case.is_boolean.items()}
    return [{name: chance.randint(*bound) for name, bound in bounds.items()} for _ in range(POINTS)]


def read_with_pfns(reader: Path, batch: list[tuple[Case, list[Values]]]) -> list[dict[str, Any]]:
    requests = (
        {
            "spec": case.spec,
            "language": case.kind,
            "controller": case.controller,
            # pfns reads each line end as a line feed, within a name too.
            "points": [{name.replace("\r", "\n"): value for name, value in point.items()} for point in points],
            "domain": formulas.DOMAIN,
        }
        for case, points in batch
    )
    lines = "".join(json.dumps(request) + "\n" for request in requests)
    answers = subprocess.run([reader], input=lines.encode(), stdout=subprocess.PIPE, check=True).stdout
    return [json.loads(line) for line in answers.splitlines()]


def values(case: Case, reading: Reading | None, points: list[Values], ours: list[int]) -> list[int] | None:
    """A solver's value at each point. For a controller, that is ours if ours meets the probe."""
    if reading is None:
        return None
    try:
        if case.kind == "controller":
            probed = zip(points, ours, strict=True)
            return [
                value + (not reading.assertions[-1].at(point | {bare(cases.PROBE): value})) for point, value in probed
            ]
        claim = formulas.as_spec(reading.assertions)
        if case.kind == "query":
            claim = formulas.apply("and", reading.assertions)
        if case.kind == "sygus":
            claim = formulas.apply("=>", [*reading.assumptions, formulas.apply("and", reading.assertions)])
        return [int(claim.at(point)) for point in points]
    except (KeyError, IndexError, ZeroDivisionError):
        return None


class Judge:
    def __init__(self) -> None:
        self.smtlib, self.sygus = Cvc5(is_sygus=False), Cvc5(is_sygus=True)

    def outcome(self, case: Case, points: list[Values], answer: dict[str, Any]) -> str:
        by_z3 = read_with_z3(case.for_z3)
        if by_z3 and case.has_assumption:
            by_z3 = Reading(by_z3.assertions[1:], by_z3.assertions[:1])
        by_cvc5 = self.sygus.read(case.spec) if case.kind == "sygus" else self.smtlib.read(case.for_z3)
        if "refused" in answer:
            return "refused by pfns, and read by both solvers" if by_z3 and by_cvc5 else "refused by pfns and a solver"
        ours = answer["values"]
        z3_values, cvc5_values = values(case, by_z3, points, ours), values(case, by_cvc5, points, ours)
        if z3_values is None and cvc5_values is None:
            return "read by pfns alone"
        if z3_values == cvc5_values:
            return AGREES if ours == z3_values else DISAGREES
        if ours in (z3_values, cvc5_values):
            return "read alike by pfns and one solver, and otherwise or not at all by the other"
        return "read otherwise by one solver, and not at all or in a third way by the other"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--files", type=int, default=3000)
    parser.add_argument("--seed", default="0")
    parser.add_argument("--reader", type=Path, default=Path("target/debug/examples/read_lines"))
    parser.add_argument("--show", default=DISAGREES, help="print the files whose outcome holds this text")
    arguments = parser.parse_args()

    judge, counts = Judge(), Counter[tuple[str, str]]()
    for start in range(0, arguments.files, BATCH):
        batch = []
        for number in range(start, min(start + BATCH, arguments.files)):
            seed = f"{arguments.seed}/{number}"
            case = cases.make(cases.KINDS[number % len(cases.KINDS)], seed)
            batch.append((case, sample_points(case, seed)))
        for (case, points), answer in zip(batch, read_with_pfns(arguments.reader, batch), strict=True):
            outcome = judge.outcome(case, points, answer)
            counts[outcome, case.kind] += 1
            if arguments.show in outcome:
                print(f"{outcome}:\n  {case.spec!r}\n  {case.controller!r}\n  {points}\n  {answer}", flush=True)

    print("".join(f"{kind:>12}" for kind in cases.KINDS))
    for outcome in sorted({AGREES, DISAGREES} | {outcome for outcome, _ in counts}):
        print("".join(f"{counts[outcome, kind]:>12}" for kind in cases.KINDS), "", outcome)
    # A generator whose files nobody reads would test nothing.
    is_thin = any(10 * counts[AGREES, kind] < arguments.files // len(cases.KINDS) for kind in cases.KINDS)
    return int(is_thin or any(counts[DISAGREES, kind] for kind in cases.KINDS))


if __name__ == "__main__":
    sys.exit(main())
