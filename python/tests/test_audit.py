"""Audits of controllers, and queries."""

import pickle
from pathlib import Path

import pytest
from specs import ALIGN, SHELF, proved

import pfns

FLOOR = "input x in -100..100\noutput y\nrequire 2y <= x < 2y + 2\n"
RIGHT = "int half(int x) { return (x + 100) / 2 - 50; }"


@pytest.mark.parametrize(
    "code", [RIGHT, "(define-fun y ((x Int)) Int (div x 2))", "sat\n((define-fun y ((x Int)) Int (div x 2)))"]
)
def test_a_right_controller(code: str) -> None:
    theorem = pfns.verify(bytes(pfns.audit(FLOOR, code)), spec=FLOOR, controller=code)
    assert (theorem.total, theorem.may_overflow, theorem.eval(x=-3)) == (True, False, {"y": -2})
    with pytest.raises(pfns.Rejected, match="not about this controller"):
        pfns.verify(pfns.audit(FLOOR, code), controller=code.replace("2", "3"))


@pytest.mark.parametrize(
    "code", ["int half(int x) { return x / 2; }", "(define-fun y ((x Int)) Int (- (div (- x) 2)))"]
)
def test_a_wrong_controller(code: str) -> None:
    with pytest.raises(pfns.WrongController, match="breaks a requirement") as caught:
        pfns.audit(FLOOR, code)
    fault = pickle.loads(pickle.dumps(caught.value))
    x = fault.input["x"]
    assert (fault.got, fault.possible, fault.violated.line) == ({"y": x // 2 + 1}, {"y": x // 2}, 3)
    assert (fault.undefined, fault.trace) == (None, [])


def test_undefined_behaviour(tmp_path: Path) -> None:
    file = tmp_path / "half.c"
    file.write_text(RIGHT + "\nint wide(int x) {\n  return (x + 2147483600) / 2 - 1073741800;\n}\n")
    assert pfns.verify(pfns.audit(FLOOR, file, function="half"), controller=file, function="half").total
    with pytest.raises(pfns.WrongController) as caught:
        pfns.audit(FLOOR, file, function="wide")
    assert caught.value.input["x"] > 47
    assert (caught.value.undefined or {})["line"] == 3


def test_a_controller_that_cannot_be_read() -> None:
    with pytest.raises(pfns.SpecError) as caught:
        pfns.audit(FLOOR, "int half(int x) {\n  return x * 0.5;\n}")
    assert (caught.value.file, caught.value.line) == ("<controller>.c", 2)
    with pytest.raises(pfns.SpecError, match=r"a file is Path\('half.c'\)"):
        pfns.audit(FLOOR, "half.c")


def test_a_controller_with_state() -> None:
    spec = SHELF.replace("minimize order", "")
    assert pfns.audit(spec, "int step(int sold, int stock) { return sold; }").total
    with pytest.raises(pfns.WrongController) as caught:
        pfns.audit(spec, "int step(int sold, int stock) { return sold > 0; }")
    trace = caught.value.trace
    assert trace[0].state == {"stock": 4}
    assert trace[-1].state["stock"] < 2


@pytest.mark.parametrize("spec", [ALIGN, FLOOR])
def test_emitted_c_passes_its_audit(spec: str) -> None:
    code = proved(spec).emit("c")
    assert pfns.verify(pfns.audit(spec, code), spec=spec, controller=code).may_overflow == (spec == ALIGN)


def test_a_model() -> None:
    script = (
        f"(declare-const n Int) (declare-const b Bool) (assert (and b (> n 1{'0' * 5000}))) (minimize n) (check-sat)"
    )
    result = pfns.solve(script)
    for claims in result, pfns.verify(bytes(result), spec=script):
        assert (claims.answer, claims.formula) == ("sat", None)
        assert (claims.model, claims.objectives) == ({"n": 10**5000 + 1, "b": True}, [10**5000 + 1])
    assert str(result) == "sat"


def test_unsat_and_elimination() -> None:
    result = pfns.solve("(assert (exists ((k Int)) (= (* 2 k) 1))) (check-sat)")
    assert (result.answer, result.model, result.objectives) == ("unsat", None, [])
    formula = pfns.solve("(declare-const a Int) (get-qe (exists ((k Int)) (= a (* 2 k))))").formula
    assert pfns.solve(f"(declare-const a Int) (assert (xor {formula} (= (mod a 2) 0))) (check-sat)").answer == "unsat"


def test_a_query_is_no_spec() -> None:
    script = "(declare-const n Int) (assert (> n 0)) (check-sat)"
    certificate = pfns.solve(script)
    theorem = pfns.verify(certificate)
    with pytest.raises(ValueError, match="query"):
        theorem.eval(n=1)
    with pytest.raises(ValueError, match="query"):
        pfns.verify(certificate, require_total=True)
    assert theorem._repr_html_().startswith("<pre>VERIFIED")
    with pytest.raises(pfns.Rejected):
        pfns.verify(certificate, spec=script.replace(">", "<"))
