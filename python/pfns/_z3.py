"""Specs from z3py. z3 is imported only when one is asked for."""

import importlib
from collections.abc import Iterable
from typing import Any

from pfns._spec import Limits, Spec
from pfns._z3_text import Term, Writer


def from_z3(
    require: Term | Iterable[Term],
    *,
    outputs: Term | Iterable[Term],
    inputs: Term | Iterable[Term] | None = None,
    assume: Term | Iterable[Term] = (),
    minimize: Term | Iterable[Term] = (),
    maximize: Term | Iterable[Term] = (),
    limits: Limits | None = None,
) -> Spec:
    """A spec from z3py terms over `Int` and `Bool`, quantifiers included. Each argument is one term, or several.

    Without `inputs`, they are all other constants, in the order of their names. `require` may be a `z3.Solver`, for
    its assertions. The first objective is the most important, and `-e` in `minimize` maximizes e.

    The result's `text` is the spec in the `.pa` language. Raises `SpecError` for a term outside linear integer
    arithmetic, and `ImportError` without z3.
    """
    try:
        z3 = importlib.import_module("z3")
    except ImportError as error:
        raise ImportError("pfns.from_z3 needs z3: pip install z3-solver") from error
    if isinstance(require, z3.Solver):
        require = require.assertions()
    groups = {"assume": assume, "require": require, "minimize": minimize, "maximize": maximize}
    statements = [(keyword, term) for keyword, terms in groups.items() for term in _listed(z3, terms)]
    if {"minimize", "maximize"} <= {keyword for keyword, _ in statements}:
        raise ValueError("minimize and maximize together have no order; give all to minimize, with -e to maximize e")
    given = None if inputs is None else _listed(z3, inputs)
    return Spec(Writer(z3).spec(given, _listed(z3, outputs), statements), format="pa", name="<z3>", limits=limits)


def _listed(z3: Any, terms: Term | Iterable[Term]) -> list[Term]:
    are_several = isinstance(terms, z3.AstVector | Iterable) and not isinstance(terms, str)
    listed = [z3.BoolVal(term) if isinstance(term, bool) else term for term in (terms if are_several else [terms])]
    for term in listed:
        if not z3.is_expr(term):
            raise TypeError(f"expected a term of z3, not {type(term).__name__}")
    return listed
