"""What a solver has read, as a Python function of the variables' values. Booleans are 0 and 1.

Quantifiers range over a small domain, on our side too. That is enough to tell which variable each one binds, and how.
"""

import itertools
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

DOMAIN = (-2, 1, 3)

Values = dict[str, int]
"""Declared constants by name, and bound variables by a key that no name can be."""


@dataclass(frozen=True)
class Formula:
    """A term of either sort."""

    at: Callable[[Values], int]
    shape: str = ""
    """`forall`, `not forall`, or empty for anything else."""


def divide(dividend: int, divisor: int) -> int:
    """Euclidean division."""
    return (dividend - dividend % abs(divisor)) // divisor


def chain(relation: Callable[[int, int], bool]) -> Callable[[list[int]], int]:
    return lambda values: all(map(relation, values, values[1:]))


OPERATORS: dict[str, Callable[[list[int]], int]] = {
    "true": lambda _: 1,
    "false": lambda _: 0,
    "not": lambda values: not values[0],
    "and": all,
    "or": any,
    "xor": lambda values: sum(values) % 2,
    "=>": lambda values: not all(values[:-1]) or values[-1],
    "=": chain(operator.eq),
    "<": chain(operator.lt),
    "<=": chain(operator.le),
    ">": chain(operator.gt),
    ">=": chain(operator.ge),
    "distinct": lambda values: len(set(values)) == len(values),
    "ite": lambda values: values[1] if values[0] else values[2],
    "+": sum,
    "-": lambda values: values[0] - sum(values[1:]) if values[1:] else -values[0],
    "*": math.prod,
    "div": lambda values: reduce(divide, values),
    "mod": lambda values: values[0] % abs(values[1]),
    "abs": lambda values: abs(values[0]),
}

_keys = itertools.count()


def fresh_key() -> str:
    return f"|{next(_keys)}"


def constant(value: int) -> Formula:
    return Formula(lambda _: value)


def variable(key: str) -> Formula:
    return Formula(operator.itemgetter(key))


def apply(name: str, operands: Sequence[Formula]) -> Formula:
    """Raises KeyError for an operator that is not one of integer arithmetic."""
    meaning, parts = OPERATORS[name], [operand.at for operand in operands]
    shape = "not forall" if name == "not" and operands[0].shape == "forall" else ""
    return Formula(lambda values: meaning([part(values) for part in parts]), shape)


def quantify(is_forall: bool, is_boolean: dict[str, bool], body: Formula) -> Formula:
    """Binds the keys of `is_boolean`."""
    ranges = [(0, 1) if boolean else DOMAIN for boolean in is_boolean.values()]
    choices = [dict(zip(is_boolean, choice, strict=True)) for choice in itertools.product(*ranges)]
    combine = all if is_forall else any
    return Formula(
        lambda values: combine(body.at(values | choice) for choice in choices), "forall" if is_forall else ""
    )


def as_spec(assertions: Sequence[Formula]) -> Formula:
    """What the assertions claim as a spec: all of them, but a single `(not (forall …))` without its `not`."""
    if len(assertions) == 1 and assertions[0].shape == "not forall":
        return apply("not", assertions)
    return apply("and", assertions)
