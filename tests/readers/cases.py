"""Whole files: specs in SMT-LIB and SyGuS, queries, and controllers with their specs."""

from dataclasses import dataclass

from terms import BOOL, INT, Scope, Symbol, Terms, bare, binders, extended

KINDS = ("smtlib", "sygus", "controller", "quantified", "query")

FALSE_BREAKS = ["\f", "\v", "\x1c", "\x85", "\u2028", "\u2029", "\r", " ", '"', "|", ")"]
"""What may seem to end a comment."""

PROBE = "|the probe|"


@dataclass
class Case:
    kind: str
    spec: str
    for_z3: str
    """The same in SMT-LIB. For a controller: the spec's definitions, the controller's, and a call as it is meant."""
    is_boolean: dict[str, bool]
    """The variables that get a value at each point."""
    controller: str | None = None
    has_assumption: bool = False
    """Whether the first assertion `for_z3` stands for a SyGuS assumption."""


def make(kind: str, seed: str) -> Case:
    if kind == "smtlib":
        return smtlib(kind, Terms(seed, quantifiers=3), depth=2)
    if kind in ("quantified", "query"):
        return smtlib(kind, Terms(seed, quantifiers=5, density=0.7), depth=3)
    return sygus(Terms(seed, quantifiers=1)) if kind == "sygus" else controller(Terms(seed, quantifiers=0))


def separator(terms: Terms, hidden: str) -> str:
    """What stands between two commands. It may hold a `hidden` one, where that does not count."""
    if terms.chance(0.8):
        return terms.random.choice(["\n", "\n", " ", "\r\n", "\t", ""])
    if terms.chance(0.7):
        return f" ; note{terms.random.choice(FALSE_BREAKS)}{hidden}\n"
    text = terms.random.choice([f'"a ""{hidden}"" ;"', f"|; {hidden}|", '"\\"', f'"|) {hidden}"'])
    return f"(set-info :source {text})"


def joined(terms: Terms, commands: list[str], hidden: str) -> str:
    return "".join(command + separator(terms, hidden) for command in commands)


def declared(terms: Terms, scope: Scope, count: int) -> list[Symbol]:
    """New variables, which it adds to `scope`."""
    symbols = []
    for _ in range(count):
        symbols.append(Symbol(terms.new_name(scope, 0.01), terms.sort()))
        scope[bare(symbols[-1].name)] = symbols[-1]
    return symbols


def sorts_of(symbols: list[Symbol]) -> dict[str, bool]:
    return {bare(symbol.name): symbol.sort == BOOL for symbol in symbols}


def assertion(terms: Terms, scope: Scope, depth: int) -> str:
    """Mostly of the shape of a spec: some of `not`, `forall`, premises and `exists`, around a formula."""
    openings = ["(not"] if terms.chance(0.15) else []
    for word in ("forall", "=>", "forall", "exists", "and", "exists"):
        if word in ("=>", "and") and terms.chance(0.3):
            openings.append(f"({word} {terms.term(BOOL, scope, 0)}")
        elif word in ("forall", "exists") and terms.quantifiers > 0 and terms.chance(0.3):
            variables, scope = terms.quantified(scope)
            openings.append(f"({word} {variables}")
    return f"(assert {' '.join(openings)} {terms.term(BOOL, scope, depth)}{')' * len(openings)})"


def smtlib(kind: str, terms: Terms, depth: int) -> Case:
    scope: Scope = {}
    commands, constants = [], []
    for step in ["declare", *terms.random.choices(["declare", "define", "define", "assert"], k=2), "assert"]:
        if step == "declare":
            constants += declared(terms, scope, 1)
            name, sort = terms.spelled(constants[-1].name), constants[-1].sort
            if terms.chance(0.1):
                alias = terms.random.choice(["bool", "int", "INT", "|a sort|", "x"])
                commands.append(f"(define-sort {alias} () {sort})")
                sort = alias
            commands.append(
                f"(declare-const {name} {sort})" if terms.chance(0.5) else f"(declare-fun {name} () {sort})"
            )
        else:
            commands.append(terms.definition(scope, scope) if step == "define" else assertion(terms, scope, depth))
    if kind == "query" and terms.chance(0.3):
        at = terms.random.randrange(len(commands))
        commands[at:at] = ["(push 1)", "(assert false)", *terms.random.choice([[], ["(push 1)", "(pop 1)"]]), "(pop 1)"]
    if terms.chance(0.1):
        commands.insert(terms.random.randrange(len(commands)), commands.pop(terms.random.randrange(len(commands))))
    endings = ["(check-sat)"] * 12 + ["", "(check-sat) (check-sat)", "(check-sat) (exit) (assert false)"]
    endings += ["(push 1) (assert false) (check-sat) (pop 1) (check-sat)", "(check-sat) (assert false) (check-sat)"]
    text = joined(terms, commands, "(assert false)") + terms.random.choice(endings)
    return Case(kind, text, text, sorts_of(constants))


@dataclass
class Synthesis:
    """A function to synthesize, and the variables of its spec."""

    function: Symbol
    variables: list[Symbol]
    arguments: list[Symbol]
    parameters: list[Symbol]

    @staticmethod
    def new(terms: Terms, scope: Scope) -> "Synthesis":
        variables = declared(terms, scope, terms.random.randint(1, 3))
        arguments = terms.random.sample(variables, len(variables))
        names = [variable.name for variable in variables] if terms.chance(0.5) else terms.names
        chosen = terms.random.sample(names, len(arguments))
        parameters = [Symbol(name, argument.sort) for name, argument in zip(chosen, arguments, strict=True)]
        name = terms.new_name(scope, 0.01)
        scope[bare(name)] = Symbol(name, terms.sort(), call=f"({name} {' '.join(a.name for a in arguments)})")
        return Synthesis(scope[bare(name)], variables, arguments, parameters)

    def in_sygus(self) -> str:
        function = f"(synth-fun {self.function.name} {binders(self.parameters)} {self.function.sort})"
        return function + "".join(f"(declare-var {variable.name} {variable.sort})" for variable in self.variables)

    def constants(self) -> str:
        return "".join(f"(declare-const {variable.name} {variable.sort})" for variable in self.variables)


def sygus(terms: Terms) -> Case:
    scope: Scope = {}
    helpers = [terms.definition(scope, scope) for _ in range(terms.random.randint(0, 2))]
    synthesis = Synthesis.new(terms, scope)
    function = synthesis.function
    without_function = {name: symbol for name, symbol in scope.items() if not symbol.call}
    assumptions = [f"(assume {terms.term(BOOL, without_function, 0)})"] if terms.chance(0.4) else []
    relation = terms.random.choice(["<=", ">", "distinct"] if function.sort == INT else ["=", "or"])
    constraints = [f"(constraint ({relation} {function.call} {terms.term(function.sort, scope, 2)}))"]
    constraints += [f"(constraint {terms.term(BOOL, scope, 1)})"] if terms.chance(0.3) else []
    head = joined(terms, helpers, "(constraint false)")
    tail = joined(terms, assumptions + constraints, "(constraint false)")
    sorts = " ".join(parameter.sort for parameter in synthesis.parameters)
    declarations = f"(declare-fun {function.name} ({sorts}) {function.sort})" + synthesis.constants()
    for_z3 = (head + declarations + tail).replace("(assume ", "(assert ").replace("(constraint ", "(assert ")
    spec = head + synthesis.in_sygus() + tail + "(check-synth)"
    return Case("sygus", spec, for_z3, sorts_of([*synthesis.variables, function]), has_assumption=bool(assumptions))


def controller(terms: Terms) -> Case:
    """A SyGuS answer, or definitions that take the variables as they are declared, like those of `emit smt2`."""
    callable_: Scope = {}
    helpers = "\n".join(terms.definition(callable_, callable_) for _ in range(terms.random.randint(0, 2)))
    taken = dict(callable_)
    synthesis = Synthesis.new(terms, taken)
    function = synthesis.function
    spec = f"{helpers}{synthesis.in_sygus()}(constraint (= {function.call} {function.call}))(check-synth)"

    is_answer = terms.chance(0.7)
    arguments = synthesis.arguments if is_answer else synthesis.variables
    parameters = synthesis.parameters if is_answer else synthesis.variables
    if terms.chance(0.3):
        parameters = [Symbol(f"v{at}", parameter.sort) for at, parameter in enumerate(parameters)]
    own = [terms.definition(callable_, taken)] if terms.chance(0.5) else []
    body = terms.term(function.sort, extended(callable_, parameters), 2)
    own.append(f"(define-fun {terms.spelled(function.name)} {binders(parameters)} {function.sort} {body})")
    if terms.chance(0.1):
        own.append(terms.definition(callable_, taken))
    if terms.chance(0.3):
        own.append(f"(define-fun realizable {binders(parameters if terms.chance(0.5) else [])} Bool true)")
    text = joined(terms, own, "(define-fun hidden () Int 0)")
    # No command but a definition may stand in a list.
    is_listed = is_answer and "(set-info" not in text and terms.chance(0.6)

    call = f"({function.name} {' '.join(argument.name for argument in arguments)})"
    probe = f"(declare-const {PROBE} Int)(assert (= {PROBE} {call if function.sort == INT else f'(ite {call} 1 0)'}))"
    for_z3 = helpers + text + synthesis.constants() + probe
    return Case("controller", spec, for_z3, sorts_of(synthesis.variables), f"({text})" if is_listed else text)
