# mypy: disable-error-code="import-untyped"
"""`from_z3` means what z3 means."""

import itertools
import random
import sys
from typing import Any

import pytest
import z3
from specs import proved

import pfns

a, b, y = z3.Ints("a b y")
p, out = z3.Bools("p out")


def integer(choose: random.Random, depth: int) -> Any:
    if depth == 0:
        return choose.choice([a, b, z3.IntVal(choose.randint(-4, 4))])
    left, right, constant = integer(choose, depth - 1), integer(choose, depth - 1), choose.choice([-3, -2, 2, 5])
    absolute = z3.parse_smt2_string("(assert (= 0 (abs n)))", decls={"n": a})[0].arg(1)
    forms = [left + right, left - right, -left, constant * left, left / constant, left % constant]
    forms += [
        z3.substitute(absolute, (a, left)),
        z3.If(boolean(choose, depth - 1), left, right),
        z3.Sum(left, right, left),
    ]
    return choose.choice(forms)


def boolean(choose: random.Random, depth: int) -> Any:
    m, n = integer(choose, depth), integer(choose, 0)
    if depth == 0:
        return choose.choice([p, z3.BoolVal(True), m < n, m >= n])
    q, r = boolean(choose, depth - 1), boolean(choose, depth - 1)
    weighted = [(q, 2), (r, -3), (m > n, 1)]
    forms = [z3.And(q, m <= n), z3.Or(q, m > n), z3.Not(q), z3.Xor(q, r), z3.Implies(q, r), q == r, q != r, m == n]
    forms += [
        z3.Distinct(m, n, a),
        z3.If(q, r, m < n),
        z3.And([]),
        z3.Or([]),
        z3.AtMost(q, r, p, 1),
        z3.AtLeast(q, r, p, 2),
    ]
    return choose.choice([*forms, z3.PbLe(weighted, 0), z3.PbGe(weighted, 1), z3.PbEq(weighted, -1)])


@pytest.mark.parametrize("seed", range(60))
def test_random_terms_have_their_values_in_z3(seed: int) -> None:
    choose = random.Random(seed)
    number, truth = integer(choose, 2), boolean(choose, 2)
    theorem = proved(pfns.from_z3([y == number, out == truth], inputs=[a, b, p], outputs=[y, out]))
    for i, j, k in itertools.product([-7, 0, 3], [-2, 3], [False, True]):
        point = [(a, z3.IntVal(i)), (b, z3.IntVal(j)), (p, z3.BoolVal(k))]
        expected = [z3.simplify(z3.substitute(term, *point)) for term in (number, truth)]
        assert theorem.eval(a=i, b=j, p=k) == {"y": expected[0].as_long(), "out": z3.is_true(expected[1])}


def test_assumptions_and_objectives() -> None:
    solver = z3.Solver()
    solver.add(y >= a, y <= b)
    theorem = proved(pfns.from_z3(solver, outputs=y, assume=a <= b, maximize=y))
    assert (theorem.total, theorem.optimal, theorem.eval(a=1, b=9)) == (True, True, {"y": 9})
    with pytest.raises(ValueError, match="no order"):
        pfns.from_z3(solver, outputs=y, minimize=y, maximize=y)


def test_a_bound_variable_captures_nothing() -> None:
    # After the substitution, the free `a` stands under a binder that is called `a` too.
    above = z3.substitute(z3.ForAll([a, p], z3.Implies(z3.And(0 <= a, a <= 2), y >= b + a + z3.If(p, 1, 0))), (b, a))
    assert proved(pfns.from_z3(above, outputs=y, minimize=y)).eval(a=10) == {"y": 13}
    even = z3.Exists([b], a == 2 * b)
    theorem = proved(pfns.from_z3([z3.Implies(even, y == 1), z3.Or(even, y == 0)], outputs=y))
    assert [theorem.eval(a=value)["y"] for value in range(4)] == [1, 0, 1, 0]


def test_sharing_and_depth() -> None:
    doubled, long = b, a
    for _ in range(200):
        doubled = doubled + doubled
    for _ in range(3000):
        long = long + 1
    spec = pfns.from_z3(z3.Exists([b], z3.And(b == long, y == doubled)), outputs=y)
    assert len(spec.text) < 50_000
    assert proved(spec).eval(a=1) == {"y": 3001 << 200}


def test_sharing_across_quantifiers() -> None:
    c = z3.Int("c")
    outer = z3.If(b + 1000 > a + 1000, b + 1000, a + 1000)
    inner = z3.If(outer + 1000 > c + 2000, outer, c + 1000)
    covers = z3.ForAll([c], z3.Implies(z3.And(0 <= c, c <= 5), y >= inner + inner - outer))
    formula = z3.ForAll([b], z3.Implies(z3.And(0 <= b, b <= 3), z3.And(z3.Or(covers, p), z3.Or(covers, z3.Not(p)))))
    theorem = proved(pfns.from_z3(formula, outputs=y, minimize=y))
    for value in range(-1, 8):
        least = max(2 * max(value, i, j) - max(value, i) + 1000 for i in range(4) for j in range(6))
        assert theorem.eval(a=value, p=True) == {"y": least}


def test_names() -> None:
    names = ["x10", "x2", "and", "Mod", "max", "t", "a b", "`", "\\u{41}", "größe", "line\nbreak", "3", "in", "state"]
    values = {name: 2**at for at, name in enumerate(names)}
    spec = pfns.from_z3(y == z3.Sum([at * z3.Int(name) for at, name in enumerate(names, 1)]), outputs=y)
    assert spec.text.index("input x2") < spec.text.index("input x10")
    assert proved(spec).eval(values) == {"y": sum(at * value for at, value in enumerate(values.values(), 1))}


def test_refusals() -> None:
    function = z3.Function("f", z3.IntSort(), z3.IntSort())
    table: list[tuple[Any, dict[str, Any], type[Exception], str]] = [
        (y == a * b, {}, pfns.SpecError, "multiplies two variables"),
        (y == a / 0, {}, pfns.SpecError, "zero"),
        (y == function(a), {}, pfns.SpecError, r"`\(f a\)` is outside linear integer arithmetic"),
        (y == z3.Real("r"), {}, pfns.SpecError, "sort Real"),
        (y == a, {"inputs": []}, pfns.SpecError, "`a` is not declared"),
        (y == a, {"assume": y > 0}, pfns.SpecError, "mentions the output y"),
        (z3.And(y == a, z3.Bool("a")), {}, pfns.SpecError, "`a`"),
        (y == a, {"inputs": a + 1}, ValueError, "no constant"),
        (y == a, {"inputs": z3.Int("a", z3.Context())}, ValueError, "different contexts"),
        ("y = a", {}, TypeError, "not str"),
    ]
    for formula, options, kind, message in table:
        with pytest.raises(kind, match=message):
            pfns.from_z3(formula, outputs=y, **options)


def test_z3_is_optional(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(ImportError, match="pip install z3-solver"):
        pfns.from_z3(True, outputs=[])
