"""Writes terms of z3 in the `.pa` language. The text keeps their sharing, and nothing here recurses."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from pfns.errors import SpecError

Term: TypeAlias = Any  # of z3, which has no type annotations

# A term gets a name if it is used twice and is longer than the first of these, or if it is longer than the second.
_LONGEST_REPEATED = 40
_LONGEST_INLINE = 2000

# z3's name of each operator, and its spelling. No function is called, since a variable might have its name.
_INFIX = {"ADD": "+", "SUB": "-", "MUL": "*", "IDIV": "div", "MOD": "mod"}
_INFIX |= {"AND": "and", "OR": "or", "XOR": "xor", "IMPLIES": "=>", "IFF": "<=>"}
_INFIX |= {"EQ": "=", "LE": "<=", "LT": "<", "GE": ">=", "GT": ">"}
_FORMS = {"TRUE": "true", "FALSE": "false", "NOT": "(not {})", "UMINUS": "(-{})"}
_FORMS |= {"ITE": "(if {} then {} else {})", "ABS": "(if {0} < 0 then -{0} else {0})"}
_CARDINALITIES = {"PB_AT_MOST": "<=", "PB_AT_LEAST": ">=", "PB_LE": "<=", "PB_GE": ">=", "PB_EQ": "="}
_OPERATORS = [*_INFIX, *_FORMS, *_CARDINALITIES, "DISTINCT", "ANUM", "UNINTERPRETED"]
_REPEAT_OPERANDS = {"ABS", "DISTINCT"}
_KEYWORDS = re.compile(
    "input|output|hidden|let|assume|require|minimize|maximize|state|next|example|int|bool|in|for"
    "|or|and|not|xor|div|mod|true|false|if|then|else|exists|forall",
    re.IGNORECASE,
)


@dataclass
class _Node:
    term: Term
    operator: str
    operands: list[Term]
    binders: list[Term] = field(default_factory=list)
    text: str = ""
    # The bound variables that it depends on.
    bound: frozenset[str] = frozenset()
    # The bound variables and the locals that its text names.
    parameters: frozenset[str] = frozenset()


class _Local(NamedTuple):
    """A named term that depends on bound variables. It is made of earlier ones."""

    position: int
    name: str
    value: _Node


class Writer:
    """Writes one spec."""

    def __init__(self, z3: Any) -> None:
        self._z3 = z3
        self._operators = {getattr(z3, f"Z3_OP_{name}"): name for name in _OPERATORS if hasattr(z3, f"Z3_OP_{name}")}
        # By z3's id, each after its operands. A node keeps its term alive, so that no id is used again.
        self._nodes: dict[int, _Node] = {}
        self._uses: Counter[int] = Counter()
        # The constants that stand for bound variables, and the names that their quantifiers gave them.
        self._bound: dict[int, str] = {}
        self._names: set[str] = set()
        self._suffixes: Counter[str] = Counter()
        self._definitions: list[str] = []
        self._locals: dict[str, _Local] = {}

    def spec(self, inputs: list[Term] | None, outputs: list[Term], statements: list[tuple[str, Term]]) -> str:
        """The whole text. Each statement is a keyword and its term."""
        declared = [*(inputs or []), *outputs]
        roots = [*declared, *(term for _, term in statements)]
        for term in roots:
            if term.ctx != roots[0].ctx:
                raise ValueError("the terms belong to different contexts of z3")
            self._visit(term)
        for term in declared:
            if self._nodes[term.get_id()].operator != "UNINTERPRETED":
                raise ValueError(f"`{_shown(term)}` is no constant, so it is neither an input nor an output")
        free = {at: node.term for at, node in self._nodes.items() if self._is_free(at)}
        self._names = {term.decl().name() for term in free.values()}
        if inputs is None:
            chosen = {term.get_id() for term in outputs}
            inputs = sorted((term for at, term in free.items() if at not in chosen), key=_natural_order)
        for at, node in self._nodes.items():
            self._write(at, node)
        lines = [f"input {self._declaration(term)}" for term in inputs]
        lines += [f"output {self._declaration(term)}" for term in outputs]
        lines += self._definitions
        lines += [f"{keyword} {self._nodes[term.get_id()].text}" for keyword, term in statements]
        return "\n".join(lines) + "\n"

    def _is_free(self, at: int) -> bool:
        return self._nodes[at].operator == "UNINTERPRETED" and at not in self._bound

    def _visit(self, root: Term) -> None:
        self._uses[root.get_id()] += 1
        pending: list[Term | _Node] = [root]
        while pending:
            item = pending.pop()
            if isinstance(item, _Node):
                self._nodes[item.term.get_id()] = item
            elif item.get_id() not in self._nodes:
                node = self._node(item)
                for operand in node.operands:
                    self._uses[operand.get_id()] += 2 if node.operator in _REPEAT_OPERANDS else 1
                pending += [node, *reversed([*node.binders, *node.operands])]

    def _node(self, term: Term) -> _Node:
        z3 = self._z3
        if term.sort().kind() not in (z3.Z3_INT_SORT, z3.Z3_BOOL_SORT):
            raise SpecError(f"`{_shown(term)}` has the sort {term.sort()}, and pfns reads Int and Bool")
        if z3.is_quantifier(term):
            binders = [z3.FreshConst(term.var_sort(at)) for at in range(term.num_vars())]
            self._bound |= {binder.get_id(): term.var_name(at) for at, binder in enumerate(binders)}
            body = z3.substitute_vars(term.body(), *reversed(binders))
            return _Node(term, "forall" if term.is_forall() else "exists", [body], binders)
        operator = self._operators.get(term.decl().kind()) if z3.is_app(term) else None
        if operator is None or (operator == "UNINTERPRETED" and term.num_args() > 0):
            raise SpecError(f"`{_shown(term)}` is outside linear integer arithmetic")
        return _Node(term, operator, term.children())

    def _write(self, at: int, node: _Node) -> None:
        if at in self._bound:
            node.text = self._fresh(self._bound[at])
            node.bound = node.parameters = frozenset([node.text])
            return
        operands = [self._nodes[operand.get_id()] for operand in node.operands]
        binders = {self._nodes[binder.get_id()].text for binder in node.binders}
        if binders:
            operands = [self._with_locals(operands[0], binders)]
        node.text = self._expression(node, [operand.text for operand in operands])
        node.bound = frozenset[str]().union(*(operand.bound for operand in operands)) - binders
        node.parameters = frozenset[str]().union(*(operand.parameters for operand in operands)) - binders
        if operands and len(node.text) > (_LONGEST_REPEATED if self._uses[at] > 1 else _LONGEST_INLINE):
            name = self._fresh("t")
            if node.bound:
                self._locals[name] = _Local(len(self._locals), name, replace(node))
                node.parameters = frozenset([name])
            else:
                self._definitions.append(f"let {name} = {node.text}")
            node.text = name

    def _with_locals(self, body: _Node, binders: set[str]) -> _Node:
        """A quantifier's body, with a value for each name that depends on its binders.

        The language has no `let` inside an expression. So the body becomes a function of that name, called once.
        """
        while True:
            named = (self._locals[name] for name in body.parameters if name in self._locals)
            last = max((local for local in named if local.value.bound & binders), default=None)
            if last is None:
                return body
            function, parameters = self._fresh("t"), sorted(body.parameters)
            self._definitions.append(f"let {function}({', '.join(parameters)}) = {body.text}")
            arguments = ", ".join(last.value.text if name == last.name else name for name in parameters)
            remaining = body.parameters - {last.name} | last.value.parameters
            body = replace(body, text=f"{function}({arguments})", parameters=remaining)

    def _expression(self, node: _Node, operands: list[str]) -> str:
        match node.operator:
            case "UNINTERPRETED":
                return _quoted(node.term.decl().name())
            case "ANUM":
                digits = str(node.term.as_string())
                return f"({digits})" if digits.startswith("-") else digits
            case "forall" | "exists":
                heads = [f"({node.operator} {group}: " for group in self._groups(node)]
                return "".join(heads) + operands[0] + ")" * len(heads)
            case "DISTINCT":
                return _joined("and", [f"({a} != {b})" for a, b in itertools.combinations(operands, 2)])
            case operator if operator in _CARDINALITIES:
                bound, *weights = node.term.decl().params()
                pairs = zip(operands, weights or [1] * len(operands), strict=True)
                total = _joined("+", [f"(if {operand} then {weight} else 0)" for operand, weight in pairs])
                return f"({total} {_CARDINALITIES[operator]} {bound})"
            case operator if operator in _FORMS:
                return _FORMS[operator].format(*operands)
            case operator:
                return _joined(_INFIX[operator], operands)

    def _groups(self, quantifier: _Node) -> list[str]:
        """Its binders, in runs of one sort."""
        runs = itertools.groupby(quantifier.binders, self._z3.is_bool)
        return [
            ", ".join(self._nodes[binder.get_id()].text for binder in run) + (" : bool" if is_bool else "")
            for is_bool, run in runs
        ]

    def _declaration(self, constant: Term) -> str:
        return self._nodes[constant.get_id()].text + (" : bool" if self._z3.is_bool(constant) else "")

    def _fresh(self, stem: str) -> str:
        name = stem
        while name in self._names:
            self._suffixes[stem] += 1
            name = f"{stem}_{self._suffixes[stem]}"
        self._names.add(name)
        return _quoted(name)


def _joined(operator: str, operands: list[str]) -> str:
    if not operands:
        return {"and": "true", "or": "false", "xor": "false", "+": "0", "*": "1"}[operator]
    return operands[0] if len(operands) == 1 else f"({f' {operator} '.join(operands)})"


def _quoted(name: str) -> str:
    if name.isascii() and name.isidentifier() and not _KEYWORDS.fullmatch(name):
        return name
    escaped = (c if c.isprintable() and c not in "`\\" else f"\\u{{{ord(c):x}}}" for c in name)
    return f"`{''.join(escaped)}`"


def _natural_order(constant: Term) -> list[str]:
    """Puts `x2` before `x10`."""
    name = str(constant.decl().name())
    return [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name), name]


def _shown(term: Term) -> str:
    text = " ".join(term.sexpr().split())
    return text if len(text) <= _LONGEST_REPEATED else text[:_LONGEST_REPEATED] + "…"
