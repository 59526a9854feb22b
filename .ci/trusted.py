#!/usr/bin/env python3
"""Counts the lines that each command rests on, and prints the two tables of docs/trust.md.

A line counts unless it is blank, a comment or part of a test. A file counts whole, even where a command runs part of it.
"""

import argparse
import re
import sys
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/trust.md"
MARKED = re.compile(r"(?<=<!-- \.ci/trusted\.py -->\n).*?(?=<!-- end -->)", re.DOTALL)
# The page may be out by this share before --check fails, so that a small change need not touch it.
TOLERANCE = 0.1
COMMENTS = {
    **dict.fromkeys([".rs", ".c"], r"(?ms)^\s*(//[^\n]*|/\*.*?\*/)"),
    **dict.fromkeys([".ml", ".v"], r"(?s)\(\*.*?\*\)"),
    ".py": r'(?ms)^\s*(#[^\n]*|""".*?""")',
}


@dataclass(frozen=True)
class Part:
    name: str
    trusted_for: str
    folder: str
    patterns: str = "*"

    def holds(self, file: str) -> bool:
        return any(fnmatch(file, f"{self.folder}/{pattern}") for pattern in self.patterns.split())


# A file belongs to the first part that holds it. Each crate ends in a part that holds the rest, so none is left out.
PARTS = [
    Part("kernel", "That the theorem is true", "kernel/src"),
    Part("decoder", "Which statement it is about", "checker/src", "format/* verification.rs"),
    Part(
        "matcher", "That the circuit is the controller", "checker/src", "spec/controller* spec/claim.rs spec/normal.rs"
    ),
    Part("values", "Reading arguments and tables", "checker/src/cli", "cell.rs eval.rs inputs.rs list.rs table/*"),
    Part("command", "Reporting the kernel's answer", "checker/src"),
    Part("builder", "That folding keeps a term's value", "checker/terms/src", "builder.rs"),
    Part("circuit", "The gates that are run or printed", "checker/terms/src", "circuit.rs eval.rs game.rs ranges.rs"),
    Part("terms", "The verdict's text, the digest, names and limits", "checker/terms/src"),
    Part("`.pa` reader", "That the terms say what the text says", "checker/syntax/src", "pa/*"),
    Part("S-expression reader", "The same, for SMT-LIB and SyGuS", "checker/syntax/src", "smt/* controller*"),
    Part("Lustre reader", "The same, for Lustre", "checker/syntax/src", "lustre/*"),
    Part("C reader", "That the terms and obligations say what the C does", "checker/syntax/src", "c/*"),
    Part("elaborator", "What each operator means", "checker/syntax/src"),
    Part("code printer", "That the text says what the terms say", "checker/emit/src", "code/*"),
    Part("SMT-LIB printer", "The same", "checker/emit/src", "smtlib/*"),
    Part("spec printer", "The same", "checker/emit/src", "spec/*"),
    Part("page and graph", "The same", "checker/emit/src"),
    Part("Python package", "Passing values and verdicts on", "python", "src/* pfns/*"),
    Part("meaning", "What the Coq theorem says", "proofs/theories", "Meaning.v Certificate.v Chain/Questions.v"),
    Part("extraction", "That OCaml's integers and lists are Coq's", "proofs/extraction"),
    Part("driver", "Decoding, the digest and printing", "proofs/checker", "*.ml *.c"),
]
# Tests that stand among the sources.
UNTRUSTED = ["*/tests.rs", "proofs/checker/gallina.ml", "proofs/checker/hash.ml"]

VERDICT = ["kernel", "decoder", "command", "terms"]
READING = ["builder", "elaborator"]
COMMANDS = {
    "pfns-check CERT": VERDICT,
    "pfns-check CERT --spec x.pa": [*VERDICT, *READING, "`.pa` reader", "circuit"],
    "pfns-check CERT --spec x.smt2": [*VERDICT, *READING, "S-expression reader"],
    "pfns-check CERT --spec x.lus": [*VERDICT, *READING, "Lustre reader"],
    "pfns-check CERT --spec x.sl --controller f": [*VERDICT, *READING, "S-expression reader", "circuit", "matcher"],
    "pfns-check CERT --spec x.pa --controller f.c": [
        *VERDICT,
        *READING,
        "`.pa` reader",
        "C reader",
        "circuit",
        "matcher",
    ],
    "pfns-check CERT --spec query.smt2": [*VERDICT, *READING, "S-expression reader", "circuit", "SMT-LIB printer"],
    "pfns-check digest x.pa": ["command", "terms", *READING, "`.pa` reader"],
    "pfns-check eval": [*VERDICT, "circuit", "values"],
    "pfns-check emit c`, `rust": [*VERDICT, "circuit", "code printer"],
    "pfns-check emit smt2`, `sygus": [*VERDICT, "circuit", "SMT-LIB printer"],
    "pfns-check emit spec": [*VERDICT, "spec printer"],
    "pfns-check report`, `emit dot": [*VERDICT, "circuit", "spec printer", "page and graph"],
    "pfns.verify(…).eval(…)": [*VERDICT, "circuit", "Python package"],
    "pfns-check-coq": ["meaning", "extraction", "driver"],
}


def count(text: str, suffix: str) -> int:
    r"""The lines of code in a file of Rust, C, OCaml, Coq or Python.

    >>> count("//! A.\n\nfn f() {}\n#[cfg(test)]\nmod tests {\n}\n", ".rs"), count("(* A\n b *)\nlet c = 1\n", ".ml")
    (1, 1)
    """
    code = re.sub(COMMENTS[suffix], "", re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", text)[0])
    return sum(1 for line in code.splitlines() if line.strip())


def lines_by_part() -> dict[str, int]:
    lines = {part.name: 0 for part in PARTS}
    for file in {file for part in PARTS for file in (ROOT / part.folder).rglob("*")}:
        name = file.relative_to(ROOT).as_posix()
        is_source = file.suffix in COMMENTS and not any(fnmatch(name, test) for test in UNTRUSTED)
        if is_source and (part := next((part for part in PARTS if part.holds(name)), None)):
            lines[part.name] += count(file.read_text(encoding="utf-8"), file.suffix)
    return lines


def tables() -> str:
    lines = lines_by_part()
    rows = ["| Command | Lines | Parts |", "| --- | --- | --- |"]
    for command, names in COMMANDS.items():
        further = names != VERDICT and names[: len(VERDICT)] == VERDICT
        parts = "Those of the first row; " + ", ".join(names[len(VERDICT) :]) if further else ", ".join(names)
        rows.append(f"| `{command}` | {sum(lines[name] for name in names):,} | {parts} |")
    rows += ["", "| Part | Lines | In | Trusted for |", "| --- | --- | --- | --- |"]
    rows += [f"| {part.name} | {lines[part.name]:,} | `{part.folder}/` | {part.trusted_for} |" for part in PARTS]
    return "\n".join(rows) + "\n"


def is_close(written: str, counted: str) -> bool:
    """Whether two texts differ only in figures, and little in those.

    >>> is_close("| a | 1,000 |", "| a | 1,050 |"), is_close("| a | 10 |", "| a | 20 |"), is_close("a", "b")
    (True, False, False)
    """
    figure = re.compile(r"(?<=\| )[\d,]+(?= \|)")
    old, new = ([int(number.replace(",", "")) for number in figure.findall(text)] for text in (written, counted))
    is_same_text = figure.sub("", written) == figure.sub("", counted)
    return is_same_text and all(abs(a - b) <= TOLERANCE * b for a, b in zip(old, new, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the tables into the page")
    parser.add_argument("--check", action="store_true", help="fail if the page's figures are out of date")
    options, counted, page = parser.parse_args(), tables(), PAGE.read_text(encoding="utf-8")
    if options.write:
        PAGE.write_text(MARKED.sub(lambda _: counted, page), encoding="utf-8")
    elif not options.check:
        print(counted, end="")
    elif not is_close("".join(MARKED.findall(page)), counted):
        sys.exit("error: the figures of docs/trust.md are out of date; run .ci/trusted.py --write")


if __name__ == "__main__":
    main()
