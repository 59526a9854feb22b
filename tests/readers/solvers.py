"""Has z3 and cvc5 parse a text, and takes over the terms that they build. Neither solves anything."""

from dataclasses import dataclass, field
from typing import Any

import cvc5  # type: ignore[import-untyped]
import z3  # type: ignore[import-untyped]

import formulas
from formulas import Formula


@dataclass
class Reading:
    """A script as a solver has it at its end."""

    assertions: list[Formula] = field(default_factory=list)
    assumptions: list[Formula] = field(default_factory=list)
    """Those of SyGuS."""


Z3_NAMES = {"if": "ite", "iff": "=", "implies": "=>"}


def read_with_z3(text: str) -> Reading | None:
    """None if z3 refuses the text, or reads more than integer arithmetic in it."""
    try:
        return Reading([from_z3(assertion.as_ast(), []) for assertion in z3.parse_smt2_string(text)])
    except (z3.Z3Exception, KeyError, ValueError):
        return None


def from_z3(term: Any, bound: list[Formula]) -> Formula:
    context = z3.main_ctx().ref()
    kind = z3.Z3_get_ast_kind(context, term)
    if kind == z3.Z3_NUMERAL_AST:
        return formulas.constant(int(z3.Z3_get_numeral_string(context, term)))
    if kind == z3.Z3_VAR_AST:
        index: int = z3.Z3_get_index_value(context, term)
        return bound[-1 - index]
    if kind == z3.Z3_QUANTIFIER_AST:
        quantifier = z3.QuantifierRef(term)
        keys = {formulas.fresh_key(): quantifier.var_sort(at) == z3.BoolSort() for at in range(quantifier.num_vars())}
        body = from_z3(z3.Z3_get_quantifier_body(context, term), [*bound, *map(formulas.variable, keys)])
        return formulas.quantify(quantifier.is_forall(), keys, body)
    declaration = z3.Z3_get_app_decl(context, term)
    name = z3.Z3_get_symbol_string(context, z3.Z3_get_decl_name(context, declaration))
    if z3.Z3_get_decl_kind(context, declaration) == z3.Z3_OP_UNINTERPRETED:
        # A function to synthesize is applied to the same variables throughout, so it has one value at a point.
        return formulas.variable(name)
    count = z3.Z3_get_app_num_args(context, term)
    operands = [from_z3(z3.Z3_get_app_arg(context, term, at), bound) for at in range(count)]
    return formulas.apply(Z3_NAMES.get(name, name), operands)


CVC5_NAMES = {
    cvc5.Kind.NOT: "not",
    cvc5.Kind.AND: "and",
    cvc5.Kind.OR: "or",
    cvc5.Kind.XOR: "xor",
    cvc5.Kind.IMPLIES: "=>",
    cvc5.Kind.EQUAL: "=",
    cvc5.Kind.LT: "<",
    cvc5.Kind.LEQ: "<=",
    cvc5.Kind.GT: ">",
    cvc5.Kind.GEQ: ">=",
    cvc5.Kind.DISTINCT: "distinct",
    cvc5.Kind.ITE: "ite",
    cvc5.Kind.ADD: "+",
    cvc5.Kind.SUB: "-",
    cvc5.Kind.NEG: "-",
    cvc5.Kind.MULT: "*",
    cvc5.Kind.INTS_DIVISION: "div",
    cvc5.Kind.INTS_MODULUS: "mod",
    cvc5.Kind.ABS: "abs",
}


class Cvc5Terms:
    """Takes over cvc5's terms, with each defined function put in its place."""

    def __init__(self) -> None:
        self.definitions: dict[Any, Any] = {}

    def formula(self, term: Any, bound: dict[Any, Formula]) -> Formula:
        kind = term.getKind()
        if kind == cvc5.Kind.CONST_INTEGER:
            return formulas.constant(term.getIntegerValue())
        if kind == cvc5.Kind.CONST_BOOLEAN:
            return formulas.constant(int(term.getBooleanValue()))
        if kind in (cvc5.Kind.CONSTANT, cvc5.Kind.VARIABLE):
            return bound.get(term) or self.call(term, [])
        first, *rest = term
        if kind in (cvc5.Kind.FORALL, cvc5.Kind.EXISTS):
            keys = {variable: formulas.fresh_key() for variable in first}
            body = self.formula(rest[0], bound | {variable: formulas.variable(key) for variable, key in keys.items()})
            is_boolean = {key: variable.getSort().isBoolean() for variable, key in keys.items()}
            return formulas.quantify(kind == cvc5.Kind.FORALL, is_boolean, body)
        operands = [self.formula(operand, bound) for operand in rest]
        if kind == cvc5.Kind.APPLY_UF:
            return self.call(first, operands)
        return formulas.apply(CVC5_NAMES[kind], [self.formula(first, bound), *operands])

    def call(self, function: Any, arguments: list[Formula]) -> Formula:
        body = self.definitions.get(function)
        if body is None:
            return formulas.variable(function.getSymbol())
        if body.getKind() == cvc5.Kind.LAMBDA:
            return self.formula(body[1], dict(zip(body[0], arguments, strict=True)))
        return self.formula(body, {})


class Cvc5:
    """One solver for many texts of a language, since starting one takes longer than reading a text."""

    TEXTS = 200
    """How many a solver reads before it is replaced."""

    def __init__(self, is_sygus: bool) -> None:
        self.is_sygus = is_sygus
        self.start()

    def start(self) -> None:
        self.texts = 0
        self.terms = cvc5.TermManager()
        self.solver = cvc5.Solver(self.terms)
        self.solver.setOption("verbosity", "-1")
        self.solver.setOption("incremental", "true")
        self.solver.setOption("sygus", "true" if self.is_sygus else "false")
        self.solver.setLogic("LIA")

    def read(self, text: str) -> Reading | None:
        """None if cvc5 refuses the text, or reads more than integer arithmetic in it."""
        self.texts += 1
        if self.texts > self.TEXTS:
            self.start()
        self.solver.push()
        try:
            return self.run(text)
        except (RuntimeError, KeyError, UnicodeError):
            return None
        finally:
            self.solver.pop()

    def run(self, text: str) -> Reading | None:
        symbols = cvc5.SymbolManager(self.terms)
        parser = cvc5.InputParser(self.solver, symbols)
        language = cvc5.InputLanguage.SYGUS_2_1 if self.is_sygus else cvc5.InputLanguage.SMT_LIB_2_6
        parser.setStringInput(language, text, "text")
        terms = Cvc5Terms()
        stated: list[Any] = []
        levels: list[int] = []
        while not (command := parser.nextCommand()).isNull() and (name := command.getCommandName()) != "exit":
            if name == "push":
                levels.append(len(stated))
            elif name == "pop":
                stated = stated[: levels.pop() if levels else 0]
            elif not name.startswith(("check-", "get-", "set-", "echo")):
                if command.invoke(self.solver, symbols).startswith("(error"):
                    return None
                if name == "define-fun":
                    function, body = self.solver.getAssertions()[-1]
                    terms.definitions[function] = body
                elif name == "assert":
                    stated.append(self.solver.getAssertions()[-1])
        assumed = self.solver.getSygusAssumptions() if self.is_sygus else []
        stated = self.solver.getSygusConstraints() if self.is_sygus else stated
        return Reading([terms.formula(t, {}) for t in stated], [terms.formula(t, {}) for t in assumed])
