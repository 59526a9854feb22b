"""The examples of the manual and of the docstrings hold, and everything public is described."""

import doctest
import inspect
import re

from specs import ROOT

import pfns


def test_the_manual() -> None:
    text = re.sub(r"(?m)^```.*$", "", (ROOT / "docs/python.md").read_text(encoding="utf-8"))
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert (failed, tried) == (0, text.count("\n>>> "))


def test_the_docstring() -> None:
    assert doctest.testmod(pfns) == (0, 4)


def test_everything_public_has_a_docstring() -> None:
    for name in pfns.__all__:
        item = getattr(pfns, name)
        assert item.__doc__, name
        for member_name, member in inspect.getmembers(item) if inspect.isclass(item) else []:
            if not member_name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property)):
                assert member.__doc__, f"{name}.{member_name}"
