"""Random terms and definitions, under names that are chosen to be confused."""

import random
from dataclasses import dataclass

INT, BOOL = "Int", "Bool"

PLAIN_NAMES = ["x", "y", "z", "X", "Y", "p", "f", "F", "g", "max", "x!0", "a.b", "_x0", "realizable"]
NEAR_BUILT_INS = ["Div", "DIV", "Mod", "Abs", "ABS", "Ite", "And", "OR", "Not", "Xor", "True", "FALSE", "Let", "Int"]
QUOTED_NAMES = ["|a b|", "|a;b|", "|(|", '|"|', "|-1|", "|2|", "|let|", "|exists|", "|!|", "|a\nb|", "|a\rb|", "||"]
BUILT_INS = ["abs", "div", "mod", "iff", "implies", "if", "ite", "true", "false", "+", "and", "distinct"]
"""z3 or cvc5 refuses most definitions of these, but both let a local have such a name."""


@dataclass(frozen=True)
class Symbol:
    name: str
    sort: str
    parameters: tuple[str, ...] = ()
    call: str = ""
    """For a function to synthesize, the one way to apply it."""


Scope = dict[str, Symbol]
"""By name, without bars."""


def bare(name: str) -> str:
    return name.strip("|")


def binders(symbols: list[Symbol]) -> str:
    return "(" + " ".join(f"({symbol.name} {symbol.sort})" for symbol in symbols) + ")"


def extended(scope: Scope, symbols: list[Symbol]) -> Scope:
    """The scope under a binder, without the calls whose arguments that would capture."""
    visible = {name: symbol for name, symbol in scope.items() if not symbol.call or not symbols}
    return visible | {bare(symbol.name): symbol for symbol in symbols}


class Terms:
    """The maker of one file's terms. Most are well formed, and a few are not."""

    def __init__(self, seed: str, quantifiers: int, density: float = 0.1) -> None:
        self.random = random.Random(seed)
        self.quantifiers = quantifiers
        """How many more there may be."""
        self.density = density
        """The chance of one where it may stand."""
        self.names = self.random.sample(PLAIN_NAMES, 6) + self.random.sample(NEAR_BUILT_INS, 3)
        self.names += self.random.sample(QUOTED_NAMES, 2)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def sort(self) -> str:
        return BOOL if self.chance(0.25) else INT

    def spelled(self, name: str) -> str:
        """Sometimes with bars that it does not need, or without those that it does."""
        if self.chance(0.1) and not name.startswith("|"):
            return f"|{name}|"
        return bare(name) if name in ("|-1|", "|let|") and self.chance(0.1) else name

    def new_name(self, taken: Scope, built_in: float) -> str:
        free = [name for name in self.names if bare(name) not in taken]
        return self.random.choice(BUILT_INS if self.chance(built_in) or not free else free)

    def locals(self, count: int) -> list[Symbol]:
        """Distinct names, which often shadow others."""
        symbols: Scope = {}
        for _ in range(count):
            name = self.new_name(symbols, 0.04)
            symbols[bare(name)] = Symbol(name, self.sort())
        return list(symbols.values())

    def numeral(self, nonzero: bool = False) -> str:
        value = self.random.randint(int(nonzero), 5)
        return self.random.choice([f"{value}", f"{value}", f"(- {value})", f"-{value}"])

    def term(self, sort: str, scope: Scope, depth: int) -> str:
        if self.chance(0.002):
            return self.random.choice(self.names)
        known = [symbol for symbol in scope.values() if symbol.sort == sort and (depth > 0 or not symbol.parameters)]
        if known and self.chance(0.8 if depth <= 0 else 0.25):
            return self.use(self.random.choice(known), scope, depth)
        if depth <= 0 and sort == INT:
            return self.numeral()
        if depth <= 0 and self.chance(0.2):
            return self.random.choice(["true", "false"])
        if depth > 0 and self.chance(0.2):
            return self.wrapped(sort, scope, depth - 1)
        return self.integer(scope, depth - 1) if sort == INT else self.boolean(scope, depth - 1)

    def use(self, symbol: Symbol, scope: Scope, depth: int) -> str:
        name = self.spelled(symbol.name)
        if symbol.call:
            return symbol.call
        if self.chance(0.04):
            name = f"(as {name} {symbol.sort})"
        return self.apply(name, list(symbol.parameters), scope, depth - 1) if symbol.parameters else name

    def apply(self, head: str, sorts: list[str], scope: Scope, depth: int) -> str:
        return f"({head} {' '.join(self.term(sort, scope, depth) for sort in sorts)})"

    def operator(self, *choices: str) -> str:
        word = self.random.choice(choices)
        return word.capitalize() if self.chance(0.01) else self.spelled(word)

    def wrapped(self, sort: str, scope: Scope, depth: int) -> str:
        """A `let`, an `ite` or an annotation."""
        if self.chance(0.6):
            symbols = self.locals(self.random.randint(1, 2))
            bindings = " ".join(f"({self.spelled(s.name)} {self.term(s.sort, scope, depth - 1)})" for s in symbols)
            return f"(let ({bindings}) {self.term(sort, extended(scope, symbols), depth)})"
        if self.chance(0.93):
            return self.apply(self.operator("ite"), [BOOL, sort, sort], scope, depth)
        return f"(! {self.term(sort, scope, depth)} :named {self.new_name(scope, 0.02)})"

    def integer(self, scope: Scope, depth: int) -> str:
        kind = self.random.randrange(6)
        if kind == 0:
            factors = [self.term(INT, scope, depth), *(self.numeral() for _ in range(self.random.randint(1, 2)))]
            return f"(* {' '.join(self.random.sample(factors, len(factors)))})"
        if kind == 1:
            divisors = " ".join(self.numeral(True) for _ in range(self.random.randint(1, 2)))
            return f"({self.operator('div')} {self.term(INT, scope, depth)} {divisors})"
        if kind == 2:
            return f"({self.operator('mod')} {self.term(INT, scope, depth)} {self.numeral(True)})"
        if kind == 3:
            return self.apply(self.operator("abs", "-"), [INT], scope, depth)
        return self.apply(self.operator("+", "-"), [INT] * self.random.randint(2, 3), scope, depth)

    def boolean(self, scope: Scope, depth: int) -> str:
        count = 3 if self.chance(0.3) else 2
        if depth < 0 or self.chance(0.5):
            return self.apply(self.operator("<", "<=", ">", ">=", "=", "distinct"), [INT] * count, scope, depth)
        if self.quantifiers > 0 and self.chance(self.density):
            word, variables, inner = self.random.choice(["exists", "forall"]), *self.quantified(scope)
            return f"({word} {variables} {self.term(BOOL, inner, depth)})"
        if self.chance(0.2):
            return self.apply(self.operator("not"), [BOOL], scope, depth)
        return self.apply(self.operator("and", "or", "=>", "xor", "=", "distinct"), [BOOL] * count, scope, depth)

    def quantified(self, scope: Scope) -> tuple[str, Scope]:
        """A quantifier's list of variables, and the scope of its body."""
        self.quantifiers -= 1
        symbols = self.locals(2 if self.chance(0.2) else 1)
        return binders(symbols), extended(scope, symbols)

    def definition(self, scope: Scope, taken: Scope) -> str:
        """A `define-fun`, which it adds to `scope`."""
        name, sort, parameters = self.new_name(taken, 0.06), self.sort(), self.locals(self.random.randint(0, 2))
        body = self.term(sort, extended(scope, parameters), 1)
        scope[bare(name)] = Symbol(name, sort, tuple(parameter.sort for parameter in parameters))
        return f"(define-fun {self.spelled(name)} {binders(parameters)} {sort} {body})"
