"""Certificates, and the one way to a theorem."""

import copy
import html
import pickle
from pathlib import Path
from typing import Any

import pytest
from specs import ALIGN, HALF, ROOT, SHELF, proved

import pfns


def test_a_total_spec() -> None:
    theorem = proved(ALIGN)
    assert (theorem.total, theorem.counterexample, theorem.optimal, theorem.answer) == (True, None, False, None)
    assert theorem.digest == pfns.certify(ALIGN).digest != pfns.certify(HALF).digest
    assert repr(theorem) == f"<pfns.Theorem: total, digest {theorem.digest[:12]}>"
    assert str(theorem).startswith("VERIFIED\n  spec        the one that was given\n  total ")
    assert "inside the certificate" in str(pfns.verify(pfns.certify(ALIGN)))


def test_a_partial_spec() -> None:
    certificate = pfns.certify(HALF)
    theorem = pfns.verify(certificate)
    assert not theorem.total
    assert theorem.counterexample is not None
    assert theorem.counterexample["x"] % 2 == 1
    assert (certificate.conflict, certificate.never) == ([(3, "2y = x")], False)
    assert "conflict    line 3: 2y = x" in str(certificate)
    with pytest.raises(pfns.Rejected, match="no outputs exist at x = "):
        pfns.verify(certificate, require_total=True)


def test_only_verification_makes_a_theorem() -> None:
    certificate, theorem = pfns.certify(ALIGN), proved(ALIGN)
    constructor: Any = pfns.Theorem
    for make in [
        constructor,
        lambda: constructor(certificate),
        lambda: pickle.dumps(theorem),
        lambda: copy.copy(theorem),
    ]:
        with pytest.raises(TypeError, match=r"only pfns\.verify"):
            make()
    assert not any(hasattr(certificate, name) for name in ["eval", "eval_rows", "emit", "start", "report"])
    with pytest.raises(AttributeError):
        theorem.total = False  # type: ignore[misc]


def test_each_form_of_a_certificate(tmp_path: Path) -> None:
    certificate = pfns.certify(ALIGN)
    data, file = bytes(certificate), tmp_path / "cert.bin"
    file.write_bytes(data)
    for form in (certificate, data, bytearray(data), memoryview(data), file):
        assert pfns.verify(form).digest == certificate.digest
    wrong: Any
    for wrong in ("cert.bin", 7, None):
        with pytest.raises(TypeError, match="expected a certificate"):
            pfns.verify(wrong)
    with pytest.raises(FileNotFoundError):
        pfns.verify(tmp_path / "missing.bin")
    with pytest.raises(pfns.GaveUp, match=r'limits=\{"certificate_bytes": N\} raises it'):
        pfns.verify(file, limits={"certificate_bytes": 20})


@pytest.mark.parametrize("spec", [ALIGN, SHELF])
def test_a_cut_certificate_is_rejected(spec: str) -> None:
    data = bytes(pfns.certify(spec))
    for length in range(0, len(data), len(data) // 50):
        with pytest.raises(pfns.Rejected):
            pfns.verify(data[:length])


def test_a_changed_certificate_proves_nothing_false() -> None:
    data, rejected = bytes(pfns.certify(ALIGN)), 0
    for at in range(len(data)):
        try:
            theorem = pfns.verify(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :], spec=ALIGN)
        except (pfns.Rejected, pfns.GaveUp):
            rejected += 1
        else:
            assert [theorem.eval(x=x)["y"] for x in range(-9, 9)] == [x // 8 * 8 + 8 for x in range(-9, 9)]
    assert rejected > len(data) * 0.9


def test_a_theorem_is_tied_to_its_spec() -> None:
    certificate = pfns.certify(ALIGN)
    assert pfns.verify(certificate, spec="# The same.\n" + ALIGN.replace("x + 8", "8 + x")).total
    for other in [ALIGN.replace("x + 8", "x + 9"), SHELF]:
        with pytest.raises(pfns.Rejected, match="about another spec"):
            pfns.verify(certificate, spec=other)
    with pytest.raises(pfns.SpecError):
        pfns.verify(certificate, spec="")


def test_examples() -> None:
    assert proved(ALIGN + "example x = 3: y = 8").examples == 1
    wrong = ALIGN + "example x = 3: y = 16"
    with pytest.raises(pfns.ExampleFailed):
        pfns.certify(wrong)
    with pytest.raises(pfns.ExampleFailed):
        pfns.verify(pfns.certify(ALIGN), spec=wrong)


def test_golden_certificates_verify() -> None:
    files = [file for file in (ROOT / "tests/golden").glob("*.bin") if file.with_suffix(".pa").exists()]
    assert files
    for file in files:
        assert pfns.verify(file, spec=file.with_suffix(".pa")).digest == pfns.verify(file).digest


def test_quantifiers() -> None:
    theorem = proved("input x\noutput y\nrequire forall noise in -2..2: y >= x + noise\nminimize y")
    assert (theorem.total, theorem.optimal, theorem.eval(x=5)) == (True, True, {"y": 7})


def test_options() -> None:
    assert bytes(pfns.certify(ALIGN, jobs=1)) == bytes(pfns.certify(ALIGN, jobs=3))
    assert pfns.verify(pfns.certify(ALIGN, method="general", minimize="off")).eval(x=0) == {"y": 8}
    with pytest.raises(pfns.GaveUp):
        pfns.certify("input x\noutput y, z\nrequire y > z > x and y + z = 0 (mod 3)", method="interval")
    table: list[Any] = [{"method": "best"}, {"jobs": 0}, {"timeout": 0}, {"limits": {"digit": 1}}, {"format": "c"}]
    for wrong in [*table, {"limits": {"digits": -1}}]:
        with pytest.raises(ValueError, match="must be|is no limit"):
            pfns.certify(ALIGN, **wrong)


@pytest.mark.parametrize("spec", [ALIGN, HALF, SHELF, SHELF.replace("order in 0..3", "order in 0..1")])
def test_a_notebook_shows_the_report(spec: str) -> None:
    theorem = proved(spec)
    page = theorem.report()
    assert page.lower().startswith("<!doctype html>")
    assert theorem.digest in page
    assert html.unescape(theorem._repr_html_().split('srcdoc="')[1].split('"')[0]) == page
