"""Specs, scripts and controllers, from a text or a file."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from types import FrameType
from typing import Literal, TypeAlias

from pfns import _native
from pfns.errors import SpecError, SpecWarning

Format: TypeAlias = Literal["pa", "smt2", "sygus", "lustre"]
Limits: TypeAlias = Mapping[str, int]
Source: TypeAlias = str | os.PathLike[str]

# Neither .pa nor C starts like this. A solver may print its answer in front of the definitions.
_S_EXPRESSIONS = re.compile(r"[\s\ufeff]*(?:(?:un)?sat\s*)?[(;]")
_SYGUS_COMMAND = re.compile(r"^[^;\n]*\(\s*synth-fun\s", re.MULTILINE)
_FILE_NAME = re.compile(r"[^\n(;]{1,4096}\.(?:pa|smt2?|sl|sy|sygus|lus|c|h|txt)", re.IGNORECASE)


class Spec:
    """A spec that has been read. Whatever takes a spec also takes its text or its path, and reads it each time.

    A `str` is the text, and a `pathlib.Path` is a file. Without a `format`, a file's extension decides; a text is
    SyGuS or SMT-LIB if it starts like one, and otherwise `.pa`. Messages call a text `name`.

    Raises `SpecError`, and warns with `SpecWarning`.
    """

    def __init__(
        self,
        source: Source,
        *,
        format: Format | None = None,
        name: str = "<spec>",
        timeout: float | None = None,
        limits: Limits | None = None,
    ) -> None:
        self._name = name if isinstance(source, str) else os.fspath(source)
        self._native = _read(task_of(timeout, limits), source, format, name, is_query=False)

    @property
    def name(self) -> str:
        """What messages call it."""
        return self._name

    @property
    def text(self) -> str:
        """Its text, to which the lines in messages refer."""
        return self._native.text()

    def __repr__(self) -> str:
        return f"<pfns.Spec {self._name!r}>"


def task_of(timeout: float | None, limits: Limits | None) -> _native.Task:
    """Starts the clock of one call."""
    for name, most in (limits or {}).items():
        if not 0 <= most < 2**64:
            raise ValueError(f"the limit {name!r} must be at least 0, and below 2**64")
    return _native.Task(timeout, dict(limits or {}))


def read_spec(task: _native.Task, spec: Spec | Source, format: Format | None) -> _native.Spec:
    if not isinstance(spec, Spec):
        return _read(task, spec, format, "<spec>", is_query=False)
    if format is not None:
        raise ValueError("format is for a text or a file, and this spec has been read")
    return spec._native


def read_query(task: _native.Task, script: Spec | Source) -> _native.Spec:
    if isinstance(script, Spec):
        raise TypeError("a query takes a script's text or path, not a Spec")
    return _read(task, script, None, "<script>", is_query=True)


def read_controller(task: _native.Task, controller: Source, function: str | None) -> _native.Controller:
    text = _text(controller)
    if text is None:
        return _native.Controller(task, controller, None, function)
    if _FILE_NAME.fullmatch(text):
        raise SpecError(f"the controller defines no function\n  help: {_path_help(text)}")
    return _native.Controller(task, "<controller>" if _S_EXPRESSIONS.match(text) else "<controller>.c", text, function)


def warn(messages: Iterable[str | None]) -> None:
    """Gives warnings, at the line that called into this package."""
    for message in filter(None, messages):
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(SpecWarning(message), stacklevel=level)


def _read(task: _native.Task, source: Source, format: Format | None, name: str, *, is_query: bool) -> _native.Spec:
    text = _text(source)
    if text is None:
        spec = _native.Spec(task, source, None, format, is_query)
    else:
        try:
            spec = _native.Spec(task, name, text, format or _language(text), is_query)
        except SpecError as error:
            if _FILE_NAME.fullmatch(text):
                raise SpecError(f"{error}\n  help: {_path_help(text)}") from None
            if format is None and "node " in text and "returns" in text:
                raise SpecError(f'{error}\n  help: a text in Lustre needs format="lustre"') from None
            raise
    warn(spec.warnings())
    return spec


def _text(source: Source) -> str | None:
    """The text, or None for a file."""
    if isinstance(source, str):
        return source
    if isinstance(source, os.PathLike):
        return None
    raise TypeError(f"expected a text as str or a file as pathlib.Path, not {type(source).__name__}")


def _path_help(text: str) -> str:
    return f"a str is the text itself; a file is Path({text!r})"


def _language(text: str) -> Format:
    if not _S_EXPRESSIONS.match(text):
        return "pa"
    return "sygus" if "synth-fun" in text and _SYGUS_COMMAND.search(text) else "smt2"
