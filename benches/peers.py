# mypy: disable-error-code="import-untyped, import-not-found"
"""Poses a SyGuS or SMT-LIB spec to z3 and cvc5."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

SUFFIXES = {".sl", ".sy", ".sygus", ".smt2", ".smt"}
TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"[^"]*"|[()]|[^\s();|"]+')

Term = Any  # of z3, which has no type annotations
Tree = str | list["Tree"]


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
