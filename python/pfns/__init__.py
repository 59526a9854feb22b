"""Certified functional synthesis for Presburger arithmetic.

`certify` searches for a circuit and its proof, and is not trusted. `verify` has the kernel check them, and is the only
way to a `Theorem`.

>>> import pfns
>>> text = "input x  output y  require x < y <= x + 8 and y = 0 (mod 8)"
>>> theorem = pfns.verify(bytes(pfns.certify(text)), spec=text)
>>> theorem.total, theorem.eval(x=10**30)["y"]
(True, 1000000000000000000000000000008)
"""

from pfns._certify import Certificate, audit, certify, solve
from pfns._native import VERSION
from pfns._run import Outcome, Run
from pfns._spec import Spec
from pfns._theorem import Theorem, verify
from pfns._values import Requirement, Step, Values
from pfns._z3 import from_z3
from pfns.errors import (
    Error,
    ExampleFailed,
    GaveUp,
    InternalError,
    NoOutputs,
    OutsideAssumptions,
    Rejected,
    SpecError,
    SpecWarning,
    Timeout,
    Unrealizable,
    WrongController,
)

__version__: str = VERSION

__all__ = [
    "Certificate",
    "Error",
    "ExampleFailed",
    "GaveUp",
    "InternalError",
    "NoOutputs",
    "Outcome",
    "OutsideAssumptions",
    "Rejected",
    "Requirement",
    "Run",
    "Spec",
    "SpecError",
    "SpecWarning",
    "Step",
    "Theorem",
    "Timeout",
    "Unrealizable",
    "Values",
    "WrongController",
    "audit",
    "certify",
    "from_z3",
    "solve",
    "verify",
]
