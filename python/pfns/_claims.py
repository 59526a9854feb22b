"""What a certificate claims and a theorem proves."""

import json
from functools import cached_property
from typing import Any, Literal, cast

from pfns import _native
from pfns._spec import Limits, task_of
from pfns._values import Layout, Values


class Claims:
    """The verdict of the kernel. Each part is worked out when it is first asked for."""

    def __init__(self, theorem: _native.Theorem, limits: Limits | None) -> None:
        self._native = theorem
        self._limits = dict(limits or {})

    def _task(self, timeout: float | None = None) -> _native.Task:
        return task_of(timeout, self._limits)

    @cached_property
    def _verdict(self) -> dict[str, Any]:
        return dict(json.loads(self._native.verdict(self._task())))

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self._native.arrays())

    def _of_spec(self, key: str) -> Any:
        if self._native.is_query():
            raise ValueError(f"`{key}` is about a spec, and this answers a query; see `answer`")
        return self._verdict.get(key)

    @property
    def total(self) -> bool:
        """Whether outputs exist at every input within the assumptions. With state, whether a controller exists."""
        return bool(self._of_spec("total"))

    @property
    def counterexample(self) -> Values | None:
        """For a partial spec without state, an input at which no outputs exist."""
        return self._layout.decode(self._of_spec("counterexample"))

    @property
    def optimal(self) -> bool:
        """Whether the spec has objectives. If it has, no outputs are better than the circuit's."""
        return bool(self._of_spec("optimal"))

    @property
    def steps(self) -> int | None:
        """For an unrealizable spec with state: every controller can be made to fail within so many steps."""
        return cast("int | None", self._of_spec("steps"))

    @property
    def invariant(self) -> str | None:
        """For a controller with state, the states that it stays in, in the `.pa` language."""
        return cast("str | None", self._of_spec("invariant"))

    @property
    def gates(self) -> int:
        """The size of the circuit."""
        return int(self._verdict["gates"])

    @property
    def digest(self) -> str:
        """The SHA-256 of the statement, as `pfns-check digest` prints it."""
        return str(self._verdict["digest"])

    @property
    def answer(self) -> Literal["sat", "unsat", "formula"] | None:
        """The answer to a query. None for a spec."""
        return self._verdict.get("answer")

    @property
    def model(self) -> Values | None:
        """For `sat`, the value of every constant."""
        return Layout([]).decode(self._verdict.get("model"))

    @property
    def objectives(self) -> list[int]:
        """For `sat`, the best value of each objective."""
        return [_native.integer(value) for value in self._verdict.get("objectives", [])]

    @property
    def formula(self) -> str | None:
        """For `get-qe`, an equivalent SMT-LIB term without quantifiers."""
        return self._verdict.get("formula")

    def __repr__(self) -> str:
        claim = self.answer or ("total" if self.total else "partial" if self.steps is None else "unrealizable")
        return f"<pfns.{type(self).__name__}: {claim}, digest {self.digest[:12]}>"
