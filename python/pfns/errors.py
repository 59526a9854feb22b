"""The exceptions and the warning. A wrong argument raises Python's own `TypeError` or `ValueError`."""

import re
from typing import Any

from pfns._values import Requirement, Step, Values

_PLACE = re.compile(r"(.*?):(\d+):(\d+): (.*)")
_FLAG = re.compile(r"--max-([a-z-]+)(?= raises it)")


class _Message(Exception):
    """A message of the libraries, and the parts of its first line."""

    file: str | None
    """The file, or the name of the text, if the message has a place."""
    line: int | None
    """From 1."""
    column: int | None
    """From 1, in characters."""
    cause: str
    """The first line, without the place."""

    def __init__(self, message: str) -> None:
        message = _FLAG.sub(lambda flag: f'limits={{"{flag[1].replace("-", "_")}": N}}', message.rstrip())
        super().__init__(message)
        self.file, self.line, self.column, self.cause = None, None, None, message.partition("\n")[0]
        if place := _PLACE.fullmatch(self.cause):
            self.file, self.line, self.column, self.cause = place[1], int(place[2]), int(place[3]), place[4]


class SpecWarning(_Message, UserWarning):
    """Something in a file may not mean what its writer thinks."""


class Error(_Message):
    """The base of every exception of pfns. It has `cause`, and where there is a place `file`, `line` and `column`."""


class SpecError(Error, ValueError):
    """A spec, a script or a controller cannot be read, or an objective is unbounded."""


class Rejected(Error):
    """A certificate is damaged or wrong, or does not prove what the caller asks of it."""


class ExampleFailed(Error):
    """An `example` of the spec does not hold."""


class NoOutputs(Error):
    """The theorem promises no outputs here."""


class Unrealizable(NoOutputs):
    """No outputs meet the requirements at this input; or, with state, no controller does."""


class OutsideAssumptions(NoOutputs):
    """The assumptions do not hold at this input, so the spec promises nothing."""


class GaveUp(Error):
    """A limit was reached, or the method does not apply."""


class Timeout(GaveUp, TimeoutError):
    """The time limit passed."""


class InternalError(Error):
    """A fault in pfns itself."""


class WrongController(Error):
    """An audited controller does not meet its spec."""

    input: Values
    """Where it fails, with the state if the spec has any."""
    got: Values | None
    """What it answers there, unless that is undefined."""
    possible: Values | None
    """Outputs that would do, if there are any."""
    violated: Requirement | None
    """The requirement or the objective that it fails."""
    undefined: dict[str, Any] | None
    """Undefined behaviour in C: its `file`, `line`, `cause` and `code`."""
    trace: list[Step]
    """For a spec with state, the run from the initial state that ends there."""
