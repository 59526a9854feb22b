"""Reading specs: languages, errors and warnings."""

import pickle
import warnings
from pathlib import Path
from typing import Any

import pytest
from specs import ALIGN, proved

import pfns

SMT = "(assert (forall ((x Int)) (exists ((y Int)) (= y (+ x 1)))))"
SYGUS = "(synth-fun y ((x Int)) Int) (declare-var x Int) (constraint (= (y x) (+ x 1))) (check-synth)"
LUSTRE = """node main(x : int; y : int) returns (ok : bool);
let
  ok = y = x + 1;
  --%PROPERTY ok;
  --%REALIZABLE x;
tel"""


@pytest.mark.parametrize("text", [SMT, SYGUS, "\ufeff\r\n; no (synth-fun here)\r\n" + SMT, "; note\n" + SYGUS])
def test_a_text_shows_its_language(text: str) -> None:
    assert proved(text).eval(x=4) == {"y": 5}


def test_lustre() -> None:
    assert proved(pfns.Spec(LUSTRE, format="lustre")).start().step(x=4) == {"y": 5}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_windows_saves_it(tmp_path: Path, encoding: str) -> None:
    file = tmp_path / "größe.pa"
    file.write_text(ALIGN, encoding=encoding, newline="\r\n")
    spec = pfns.Spec(file)
    assert (spec.text, spec.name) == (ALIGN, str(file))
    assert bytes(pfns.certify(file)) == bytes(pfns.certify(ALIGN))


def test_an_error_has_place_and_cause() -> None:
    with pytest.raises(pfns.SpecError) as caught:
        pfns.Spec("input level\noutput flow\nrequire flow <= levle", name=r"C:\pump.pa")
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.line, error.column, error.cause) == (3, 17, "`levle` is not declared")
        assert str(error.file).endswith("pump.pa")
        assert "did you mean `level`?" in str(error)


def test_other_bad_specs(tmp_path: Path) -> None:
    table: list[tuple[Any, type[Exception], str]] = [
        ("pump.pa", pfns.SpecError, r"a file is Path\('pump.pa'\)"),
        (LUSTRE, pfns.SpecError, 'needs format="lustre"'),
        (tmp_path / "missing.pa", pfns.SpecError, "cannot be read"),
        ("input x\noutput y\nrequire y < x\nminimize y", pfns.SpecError, "unbounded"),
        (ALIGN.encode(), TypeError, "not bytes"),
        (None, TypeError, "not NoneType"),
        (ALIGN + "# \ud800", ValueError, "surrogates"),
    ]
    for spec, kind, message in table:
        with pytest.raises(kind, match=message):
            pfns.certify(spec)


def test_deep_nesting() -> None:
    text = "input x\noutput y\nrequire y = " + "(" * 50_000 + "x" + " + 1)" * 50_000
    assert proved(text).eval(x=1) == {"y": 50_001}


def test_a_short_text_that_takes_long_to_read() -> None:
    text = "input x\noutput y\nlet f0(a) = a + 1\n"
    text += "".join(f"let f{n + 1}(a) = f{n}(f{n}(a))\n" for n in range(16)) + "require y = f16(x)"
    assert proved(text).eval(x=0) == {"y": 2**16}
    with pytest.raises(pfns.SpecError, match="limit of 2000000 units of work"):
        pfns.Spec(text, limits={"work": 2_000_000})


def test_a_warning_points_at_the_spec_and_the_caller() -> None:
    with pytest.warns(pfns.SpecWarning) as caught:
        pfns.certify("input x\noutput y, spare\nrequire y = x")
    (given,) = caught
    assert isinstance(given.message, pfns.SpecWarning)
    assert (given.message.line, given.message.column, given.filename) == (2, 11, __file__)


def test_assumptions_that_never_hold_get_a_warning() -> None:
    text = "input x\noutput y\nassume x > 0 and x < 0\nrequire y = x"
    with pytest.warns(pfns.SpecWarning, match="assumptions"):
        certificate = pfns.certify(text)
    with warnings.catch_warnings():
        warnings.simplefilter("error", pfns.SpecWarning)
        with pytest.raises(pfns.SpecWarning, match="assumptions"):
            pfns.verify(certificate)
