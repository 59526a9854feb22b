"""Running circuits: values, arrays, rows and state."""

import random
from typing import Any

import numpy as np
import pytest
from specs import ALIGN, HALF, SHELF, proved

import pfns

GRID = "input m[2][3]\ninput flip : bool\noutput t[3][2]\noutput same : bool\n" + (
    "require all(t[j][i] = (if flip then -m[i][j] else m[i][j]) for i in 0..1 for j in 0..2) and (same <=> not flip)"
)


@pytest.mark.parametrize("power", [0, 31, 63, 64, 127, 128, 20_000, 60_000])
def test_integers_of_any_size(power: int) -> None:
    theorem = proved(ALIGN)
    for x in (sign * (2**power + offset) for sign in (1, -1) for offset in (-1, 0, 1)):
        assert theorem.eval(x=x)["y"] == x // 8 * 8 + 8


def test_the_limit_on_digits_can_be_raised() -> None:
    with pytest.raises(pfns.GaveUp, match="digits"):
        proved(ALIGN).eval(x=10**30_000)
    assert pfns.verify(pfns.certify(ALIGN), limits={"digits": 10**5}).eval(x=10**30_000)["y"] - 10**30_000 == 8


def test_a_counterexample_longer_than_python_reads() -> None:
    counterexample = proved("input x\noutput y\nrequire y = x and y != -(10^5000)").counterexample
    assert counterexample is not None
    assert counterexample["x"] + 10**5000 == 0


def test_no_outputs() -> None:
    theorem = proved(HALF)
    with pytest.raises(pfns.Unrealizable):
        theorem.eval(x=1)
    with pytest.raises(pfns.OutsideAssumptions, match="does not meet the assumption -100 <= x <= 100"):
        theorem.eval(x=102)


def test_arrays_and_booleans() -> None:
    theorem = proved(GRID)
    outputs = theorem.eval(m=[[1, 2, 3], (4, 5, 6)], flip=False)
    assert outputs == {"t": [[1, 4], [2, 5], [3, 6]], "same": True}
    assert outputs["same"] is True
    assert (outputs["t[2][1]"], outputs["t[1]"]) == (6, [2, 5])
    for name in ["t[3]", "t[-1]", "same[0]", "u[0]", "]"]:
        with pytest.raises(KeyError):
            outputs[name]
    assert theorem.eval({f"m[{i}][{j}]": 3 * i + j + 1 for i in range(2) for j in range(3)}, flip=0) == outputs
    assert theorem.eval(m=np.arange(1, 7).reshape(2, 3), flip=np.False_) == outputs


def test_any_name_is_an_input() -> None:
    theorem = proved("input self, inputs, `a b`\noutput y\nrequire y = self + inputs + `a b`")
    assert theorem.eval({"a b": 1}, self=2, inputs=4) == {"y": 7}


ROWS = [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("inputs", "kind", "message"),
    [
        ({}, TypeError, "no value for `m`, `flip`"),
        ({"m": ROWS, "flip": True, "flop": 1}, TypeError, "`flop` is no input; the inputs are: m, flip"),
        ({"m": ROWS, "flip": True, "t": 1}, TypeError, "`t` is no input"),
        ({"m": ROWS, "flip": True, "m[0][0]": 1}, TypeError, "given twice"),
        ({"m": ROWS, "flip": 2}, ValueError, "`flip` takes a Boolean"),
        ({"m": ROWS, "flip": "false"}, TypeError, "`flip` takes a Boolean, not str"),
        ({"m": [[1, 2, 3], [4, 5, 6.0]], "flip": True}, TypeError, r"`m\[1\]\[2\]` takes an integer, not float"),
        ({"m": [[1, 2, 3], [4, 5, True]], "flip": True}, TypeError, "takes an integer, not bool"),
        ({"m": [[1, 2, 3], [4, 5]], "flip": True}, ValueError, r"`m\[1\]` has 3 elements, not 2"),
        ({"m": [[1, 2, 3], {4, 5, 6}], "flip": True}, TypeError, "takes a list, not set"),
        ({"m": 1, "flip": True}, TypeError, "takes a list, not int"),
        ([1], TypeError, "by name"),
    ],
)
def test_bad_inputs(inputs: Any, kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        proved(GRID).eval(inputs)


def test_rows() -> None:
    theorem, values = proved(HALF), range(-120, 120)
    outcomes = theorem.eval_rows({"x": x, "note": "kept out"} for x in values)
    for x, outcome in zip(values, outcomes, strict=True):
        status = "outside-assumptions" if abs(x) > 100 else "unrealizable" if x % 2 else "ok"
        assert outcome == (status, {"y": x // 2} if status == "ok" else None)
    with pytest.raises(TypeError, match=r"rows\[1\]: no value for `x`"):
        theorem.eval_rows([{"x": 2}, {"X": 2}])


def test_a_run_keeps_its_requirements() -> None:
    theorem, choose = proved(SHELF), random.Random(1)
    sales = [choose.randrange(4) for _ in range(200)]
    run, stock, orders = theorem.start(), 4, []
    for sold in sales:
        assert run.state == {"stock": stock}
        orders.append(run.step(sold=sold))
        assert orders[-1] == {"order": max(0, 2 - stock + sold)} == theorem.eval(sold=sold, stock=stock)
        stock += orders[-1]["order"] - sold
    assert [outcome.outputs for outcome in theorem.eval_rows({"sold": sold} for sold in sales)] == orders
    assert theorem.start().state == {"stock": 4}
    assert "stock" in str(theorem.invariant)


def test_a_run_outside_the_assumptions_stays_there() -> None:
    theorem = proved(SHELF)
    run = theorem.start()
    for wrong in [{}, {"sold": 1, "stock": 3}]:
        with pytest.raises(TypeError, match="no value for `sold`|`stock` is state"):
            run.step(wrong)
    assert run.step(sold=3) == {"order": 1}
    for sold, cause in [(9, "sold <= 3"), (1, "an earlier step")]:
        with pytest.raises(pfns.OutsideAssumptions, match=cause):
            run.step(sold=sold)
    statuses = [outcome.status for outcome in theorem.eval_rows({"sold": sold} for sold in [1, 9, 1])]
    assert (statuses, run.state) == (["ok", "outside-assumptions", "outside-assumptions"], None)


def test_the_first_value_of_pre_is_given_once() -> None:
    text = (
        "node main(x : int; y : int) returns (ok : bool);\nlet ok = y = pre x;\n--%PROPERTY ok;\n--%REALIZABLE x;\ntel"
    )
    with pytest.warns(pfns.SpecWarning):
        run = proved(pfns.Spec(text, format="lustre")).start()
    assert [run.step({"pre(x)": 7}, x=1), run.step(x=2), run.step(x=3)] == [{"y": 7}, {"y": 1}, {"y": 2}]


def test_a_lost_game() -> None:
    certificate = pfns.certify(SHELF.replace("order in 0..3", "order in 0..1"))
    theorem = pfns.verify(certificate)
    assert not theorem.total
    assert 0 < len(certificate.trace) <= (theorem.steps or 0)
    assert (certificate.trace[0].state, certificate.trace[-1].outputs) == ({"stock": 4}, None)
    assert [requirement.line for requirement in certificate.conflict] == [5]
    with pytest.raises(pfns.Unrealizable):
        theorem.start()
    with pytest.raises(pfns.Rejected, match="can be made to fail"):
        pfns.verify(certificate, require_total=True)
