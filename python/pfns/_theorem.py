"""The trusted side: verification, and what a theorem is good for."""

import html
import os
import time
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Literal, NoReturn, SupportsBytes, final

from pfns import _native
from pfns._claims import Claims
from pfns._run import Circuit, Outcome, Run
from pfns._spec import Format, Limits, Source, Spec, read_controller, read_query, read_spec, task_of, warn
from pfns._values import Values
from pfns.errors import GaveUp, Rejected, Timeout

Target = Literal["c", "c-header", "c-harness", "rust", "rust-harness", "smt2", "smt2-graph", "sygus", "spec", "dot"]

_CHUNK_BYTES = 1 << 20


@final
class Theorem(Claims):
    """What the kernel has verified. Only `verify` makes one: it has no constructor, and cannot be pickled."""

    _spec: _native.Spec | None
    _subject: str
    _examples: int
    _may_overflow: bool

    def __init__(self, *_: NoReturn, **__: NoReturn) -> None:
        raise TypeError("only pfns.verify makes a theorem")

    def __reduce__(self) -> NoReturn:
        raise TypeError("only pfns.verify makes a theorem; keep the certificate's bytes, and verify them again")

    @property
    def examples(self) -> int:
        """How many examples of `spec=` were tried. All of them held."""
        return self._examples

    @property
    def may_overflow(self) -> bool:
        """Whether `controller=` is emitted C that may return its overflow status. It is right wherever it answers."""
        return self._may_overflow

    @cached_property
    def _circuit(self) -> Circuit:
        return Circuit(_native.Machine(self._task(), self._native), self._layout)

    def eval(self, inputs: Mapping[str, Any] | None = None, /, **named: Any) -> Values:
        """The outputs at one input: `eval(x=3)`, or `eval({"x": 3})` for any name. An array takes a list.

        With state this is one step, from the initial state or from the one that is given among the inputs.
        Raises `Unrealizable` or `OutsideAssumptions` where the theorem promises no outputs.
        """
        circuit = self._circuit
        values = circuit.initial | circuit.read({} if inputs is None else inputs, named)
        return circuit.promised(circuit.evaluate(values)[0], values)

    def eval_rows(self, rows: Iterable[Mapping[str, Any]], *, timeout: float | None = None) -> list[Outcome]:
        """The status and the outputs at each row. Names that are no inputs are ignored.

        With state, the rows are consecutive steps. A pandas table's rows are `table.to_dict("records")`.
        """
        self._task(timeout)  # Refuses a bad timeout.
        run, start, outcomes = self.start(), time.monotonic(), []
        for index, row in enumerate(rows):
            if timeout is not None and time.monotonic() - start > timeout:
                raise Timeout("gave up: the time limit passed")
            try:
                outcomes.append(run._advance(self._circuit.read(row, has_others=True)))
            except (TypeError, ValueError) as error:
                kind = TypeError if isinstance(error, TypeError) else ValueError
                raise kind(f"rows[{index}]: {error}") from None
        return outcomes

    def start(self) -> Run:
        """The controller in its initial state. Raises `Unrealizable` if there is none."""
        return Run(self._circuit)

    def emit(
        self,
        target: Target,
        *,
        prefix: str = "pfns",
        narrow: bool = False,
        basis: Literal["standard", "paper", "prime"] = "standard",
        timeout: float | None = None,
    ) -> str:
        """The text of `pfns-check emit`. `prefix` is for C, `narrow` for C and Rust, and `basis` for SMT-LIB."""
        text = _native.emit(self._task(timeout), self._native, target, prefix, narrow, basis)
        if target == "sygus" and not self.total:
            warn(["the spec is partial: these functions meet it only where any can"])
        return text

    def report(self, *, timeout: float | None = None) -> str:
        """The page of `pfns-check report`, as HTML. A notebook shows it for a theorem."""
        return _native.report(self._task(timeout), self._native, self._spec, "cert.bin")

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its styles apart from the notebook's."""
        if not self._native.is_query():
            try:
                page = html.escape(self.report())
            except GaveUp:
                pass
            else:
                style = "width: 100%; height: 40em; border: 0; resize: vertical"
                return f'<iframe title="pfns report" sandbox style="{style}" srcdoc="{page}"></iframe>'
        return f"<pre>{html.escape(str(self))}</pre>"

    def __str__(self) -> str:
        return f"VERIFIED\n{self._subject}{self._verdict['text']}".rstrip("\n")


def verify(
    certificate: bytes | bytearray | memoryview | SupportsBytes | os.PathLike[str],
    *,
    spec: Spec | Source | None = None,
    format: Format | None = None,
    controller: Source | None = None,
    function: str | None = None,
    require_total: bool = False,
    timeout: float | None = None,
    limits: Limits | None = None,
) -> Theorem:
    """Has the kernel check a certificate: its bytes, a `Certificate`, or a file as `pathlib.Path`.

    Without `spec`, the theorem is about the spec inside the certificate, which `emit("spec")` prints. With it, the
    theorem must be about that spec or script, whose examples must hold. With `controller`, the circuit must be that
    controller. With `require_total`, outputs must exist everywhere.

    Raises `Rejected` otherwise, or `ExampleFailed`, `SpecError`, `GaveUp` or `Timeout`.
    """
    if controller is None and function is not None:
        raise ValueError("function needs a controller in C")
    if spec is None and format is not None:
        raise ValueError("format needs a spec")
    task = task_of(timeout, limits)
    native = _native.Theorem(task, _contents(certificate, task))
    theorem = object.__new__(Theorem)
    Claims.__init__(theorem, native, limits)
    theorem._spec, theorem._examples, theorem._may_overflow = None, 0, False
    subject = 'the one inside the certificate; emit("spec") prints it'
    if spec is not None:
        theorem._spec = read_query(task, spec) if native.is_query() else read_spec(task, spec, format)
        theorem._examples = native.tie(task, theorem._spec)
        subject = "the one that was given"
    theorem._subject = f"  {'query' if native.is_query() else 'spec':<12}{subject}\n"
    warn([native.vacuity(theorem._spec)])
    if controller is not None:
        warnings, theorem._may_overflow = native.cover(task, read_controller(task, controller, function), theorem._spec)
        warn(warnings)
        caveat = "; it may return its overflow status" if theorem._may_overflow else ""
        theorem._subject += f"  controller  the one that was given{caveat}\n"
    if require_total and not theorem.total:
        raise Rejected(f"require_total asks for outputs at every input, but:\n{theorem._verdict['text']}")
    return theorem


def _contents(certificate: object, task: _native.Task) -> bytes:
    if isinstance(certificate, bytes):
        return certificate
    # A path has `__bytes__` too, which gives its name.
    if isinstance(certificate, os.PathLike):
        contents = bytearray()
        with open(certificate, "rb") as file:
            # Past the limit, enough has been read to refuse the file, even an endless one.
            while len(contents) <= task.certificate_bytes() and (chunk := file.read(_CHUNK_BYTES)):
                contents += chunk
        return bytes(contents)
    if isinstance(certificate, bytearray | memoryview | SupportsBytes):
        return bytes(certificate)
    raise TypeError(f"expected a certificate, its bytes or a pathlib.Path, not {type(certificate).__name__}")
