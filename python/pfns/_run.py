"""Runs a verified circuit, at single inputs or step by step."""

import operator
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple, cast

from pfns import _native
from pfns._values import Layout, Values
from pfns.errors import OutsideAssumptions, Unrealizable

Status = Literal["ok", "unrealizable", "outside-assumptions"]


class Outcome(NamedTuple):
    """What a circuit gives at one row. `outputs` is None unless the status is `ok`."""

    status: Status
    outputs: Values | None


class Circuit:
    """A theorem's circuit, with its values by name. The state is among its inputs."""

    def __init__(self, machine: _native.Machine, layout: Layout) -> None:
        self._machine, self.layout, self._outputs = machine, layout, machine.outputs()
        ports = machine.inputs()
        self._is_boolean = {name: is_boolean for name, is_boolean, _ in ports}
        self.initial = {name: initial for name, _, initial in ports if initial is not None}
        self._inputs = layout.gathered((name, None) for name in self._is_boolean if name not in self.initial)
        self._arrays = set(filter(layout.is_array, layout.gathered(self._is_boolean.items())))

    def read(self, *rows: Mapping[str, Any], has_others: bool = False) -> dict[str, int]:
        """The value of each element that the rows give. With `has_others`, a name that is no input is skipped."""
        values: dict[str, int] = {}
        for name, value in self._elements(rows):
            if name in values:
                raise TypeError(f"`{name}` is given twice")
            if name in self._is_boolean:
                values[name] = _boolean(name, value) if self._is_boolean[name] else _integer(name, value)
            elif not has_others:
                raise TypeError(f"`{name}` is no input; the inputs are: {', '.join(self._inputs) or '(none)'}")
        return values

    def _elements(self, rows: tuple[Mapping[str, Any], ...]) -> Iterator[tuple[str, Any]]:
        for row in rows:
            if not hasattr(row, "items"):
                raise TypeError(f"expected inputs by name, not {type(row).__name__}")
            for name, value in row.items():
                if name in self._arrays:
                    yield from self.layout.spread(name, value)
                else:
                    yield name, value

    def ordered(self, values: Mapping[str, int]) -> list[int]:
        """The values in the order of declaration. None may be missing."""
        try:
            return [values[name] for name in self._is_boolean]
        except KeyError:
            missing = self.layout.gathered((name, None) for name in self._is_boolean if name not in values)
            raise TypeError(f"no value for {', '.join(f'`{name}`' for name in missing)}") from None

    def evaluate(self, values: Mapping[str, int]) -> tuple[Outcome, dict[str, int] | None]:
        """The outcome, and if that has outputs the next state."""
        status, outputs, state = self._machine.evaluate(self.ordered(values))
        if status != "ok":
            return Outcome(cast(Status, status), None), None
        outcome = Outcome("ok", self.layout.gathered(zip(self._outputs, outputs, strict=True)))
        return outcome, dict(zip(self.initial, state, strict=True))

    def promised(self, outcome: Outcome, values: Mapping[str, int]) -> Values:
        """The outputs of the outcome at `values`, or the exception that says why it has none."""
        if outcome.outputs is not None:
            return outcome.outputs
        if outcome.status == "unrealizable":
            raise Unrealizable("no outputs meet the requirements at this input")
        kind = "assumption or invariant" if self.initial else "assumption"
        broken = self._machine.broken_assumption(self.ordered(values))
        raise OutsideAssumptions(f"this input does not meet the {kind} {broken}")


class Run:
    """A controller and its state, from the first step on. `Theorem.start` makes one.

    After a step outside the assumptions, all later ones are too. Without state, each step stands alone.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._state: dict[str, int] | None = circuit.initial
        # Lustre's inputs `pre(x)` count at the first step only, so later steps may leave them out.
        self._first_values: dict[str, int] = {}

    @property
    def state(self) -> Values | None:
        """The state in which the next step starts. None once the run has left the assumptions."""
        return None if self._state is None else self._circuit.layout.gathered(self._state.items())

    def step(self, inputs: Mapping[str, Any] | None = None, /, **named: Any) -> Values:
        """Gives the outputs, and moves the state on. Takes and raises what `Theorem.eval` does."""
        state, values = self._state, self._circuit.read({} if inputs is None else inputs, named)
        outcome = self._advance(values)
        if state is None:
            raise OutsideAssumptions("an earlier step was outside the assumptions, so the spec promises nothing")
        return self._circuit.promised(outcome, state | self._first_values | values)

    def _advance(self, values: dict[str, int]) -> Outcome:
        initial = self._circuit.initial
        if not initial:
            return self._circuit.evaluate(values)[0]
        if memories := [name for name in values if name in initial]:
            raise TypeError(f"`{memories[0]}` is state, which the run keeps")
        values = self._first_values | values
        if self._state is None:
            self._circuit.ordered(initial | values)
            return Outcome("outside-assumptions", None)
        outcome, self._state = self._circuit.evaluate(self._state | values)
        self._first_values = {name: value for name, value in values.items() if name.startswith("pre(")}
        return outcome


def _integer(name: str, value: Any) -> int:
    if not isinstance(value, bool) and hasattr(value, "__index__"):
        return operator.index(value)
    raise TypeError(f"`{name}` takes an integer, not {type(value).__name__}")


def _boolean(name: str, value: Any) -> int:
    # The Booleans of NumPy are no integers, and `item` makes them Python's.
    plain = value.item() if getattr(value, "shape", None) == () else value
    if not isinstance(plain, int):
        raise TypeError(f"`{name}` takes a Boolean, not {type(value).__name__}")
    if plain not in (0, 1):
        raise ValueError(f"`{name}` takes a Boolean, or 0 or 1")
    return plain
