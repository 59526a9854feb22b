"""The side that is not trusted: it searches for certificates."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any, Literal

from pfns import _native
from pfns._claims import Claims
from pfns._spec import Format, Limits, Source, Spec, read_controller, read_query, read_spec, task_of, warn
from pfns._values import Layout, Requirement, Step, requirement
from pfns.errors import WrongController


class Certificate(Claims):
    """A circuit or an answer, with its proof. `bytes(certificate)` is its file, which `verify` makes a theorem of."""

    def __init__(self, made: _native.Made, spec: _native.Spec, timeout: float | None, limits: Limits | None) -> None:
        """For `certify`, `audit` and `solve` to call."""
        super().__init__(made["theorem"], limits)
        self._bytes, self._loss, self._spec, self._timeout = made["bytes"], made["loss"], spec, timeout

    def __bytes__(self) -> bytes:
        return self._bytes

    def __str__(self) -> str:
        """For a query, what a solver prints. Otherwise the verdict."""
        if self._native.is_query():
            return _native.responses(self._task(), self._spec, self._native).rstrip("\n")
        conflict = (f"  conflict    line {line}: {text}\n" for line, text in self.conflict)
        return f"CERTIFIED\n{self._verdict['text']}{''.join(conflict)}".rstrip("\n")

    @cached_property
    def _diagnosis(self) -> dict[str, Any]:
        if self._native.is_query() or self.total:
            return {}
        found = self._loss or _native.diagnose(self._task(self._timeout), self._spec, self._native)
        return dict(json.loads(found or "{}"))

    @property
    def conflict(self) -> list[Requirement]:
        """The requirements that no outputs meet together, at the counterexample or at the end of the trace."""
        return [requirement(entry) for entry in self._diagnosis.get("conflict", [])]

    @property
    def never(self) -> bool | None:
        """For a partial spec, whether no input within the assumptions has outputs, if that was found out."""
        return self._diagnosis.get("never")

    @property
    def trace(self) -> list[Step]:
        """For an unrealizable spec with state, one run that fails."""
        return Layout(self._spec.arrays()).trace(self._diagnosis.get("trace", []))


def certify(
    spec: Spec | Source,
    *,
    format: Format | None = None,
    method: Literal["auto", "general", "interval", "psynf", "affine"] = "auto",
    minimize: Literal["off", "quick", "full"] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    limits: Limits | None = None,
) -> Certificate:
    """Builds a circuit that computes outputs wherever any exist, and its proof.

    `spec` is a text, a `pathlib.Path` or a `Spec`. The options are the flags of `pfns-certify`, and the bytes are those
    that it writes. `timeout` is in seconds, `jobs` is the most threads, and `limits` is like `{"digits": 10**5}`.

    A partial spec gets a certificate too. Raises `SpecError`, `ExampleFailed`, `GaveUp` or `Timeout`.
    """
    task = task_of(timeout, limits)
    read = read_spec(task, spec, format)
    made, warnings = _native.certify(task, read, method, minimize, jobs)
    warn(warnings)
    _try_out(task, made, read)
    return Certificate(made, read, timeout, limits)


def audit(
    spec: Spec | Source,
    controller: Source,
    *,
    function: str | None = None,
    format: Format | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    limits: Limits | None = None,
) -> Certificate:
    """Proves that a controller meets a spec, or raises `WrongController` with an input at which it does not.

    `controller` is a text or a `pathlib.Path`: C, or SMT-LIB definitions as z3 and cvc5 print them. `function` picks
    one of several C functions. `verify(certificate, spec=spec, controller=controller)` confirms the result.
    """
    task = task_of(timeout, limits)
    read = read_spec(task, spec, format)
    finding, warnings = _native.audit(task, read, read_controller(task, controller, function), jobs)
    warn(warnings)
    if isinstance(finding, str):
        raise _wrong_controller(json.loads(finding), Layout(read.arrays()))
    _try_out(task, finding, read)
    return Certificate(finding, read, timeout, limits)


def solve(
    script: Source, *, timeout: float | None = None, jobs: int | None = None, limits: Limits | None = None
) -> Certificate:
    """Answers an SMT-LIB script, a text or a `pathlib.Path`, as a solver does.

    The result has `answer`, `model`, `objectives` and `formula`, and prints as a solver's responses.
    `verify(certificate, spec=script)` gives a theorem with the same four.
    """
    task = task_of(timeout, limits)
    query = read_query(task, script)
    made, _ = _native.certify(task, query, "auto", None, jobs)
    return Certificate(made, query, timeout, limits)


def _try_out(task: _native.Task, made: _native.Made, spec: _native.Spec) -> None:
    """Warns if the spec asks for nothing, and runs its examples."""
    warn([made["theorem"].vacuity(spec)])
    made["theorem"].tie(task, spec)


def _wrong_controller(fault: dict[str, Any], layout: Layout) -> WrongController:
    error = WrongController(fault["text"].removeprefix("WRONG: "))
    given = layout.decode(fault["input"])
    assert given is not None
    error.input, error.got, error.possible = given, layout.decode(fault["got"]), layout.decode(fault["possible"])
    error.violated = requirement(fault["violated"]) if fault["violated"] else None
    error.undefined = fault.get("undefined")
    error.trace = layout.trace(fault.get("trace", []))
    return error
