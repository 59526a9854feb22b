//! Which memories and first values a contract gets, and their names.

use crate::{jkind, memories, play, ports, read, warnings};
use pfns_kernel::Role;

const LIBRARY: &str = "
node sofar(a: bool) returns (all: bool); let all = a -> a and pre all; tel
node always(b: bool) returns (r: bool); let r = b -> pre r and b; tel
node last(a: int) returns (r: int); let r = pre a; tel
node echo(a: int) returns (r: int); var held: int; let held = a; r = pre held; tel
type gear = enum {Low, High};
";

#[test]
fn memories_are_few() {
    for (locals, body, expected) in [
        ("", "ok = y > x;", &[][..]),
        ("", "ok = y = (0 -> pre x);", &["pre_x"]),
        ("", "ok = q = (true -> pre p);", &["pre_p"]),
        ("", "ok = y = (0 -> last(x));", &["pre_x"]),
        ("", "ok = y = (0 -> pre x) + (1 -> pre x);", &["first_step", "pre_x"]),
        ("", "ok = y = (x -> pre x) and (q -> p);", &["first_step", "pre_x"]),
        ("", "ok = y = (0 -> pre (x + y)) + (0 -> pre (y + x));", &["pre_(x + y)"]),
        ("var sum: int;", "sum = x + y; ok = y = (0 -> pre (y + x)) + (0 -> pre sum);", &["pre_sum"]),
        ("", "ok = q = sofar(p) and (y > 0) = sofar(p) and (y > 9) = always(p);", &["first_step", "pre_always.r"]),
        ("", "ok = sofar(p) = sofar(q);", &["first_step", "pre_sofar.all", "pre_sofar.all_2"]),
        ("", "ok = q -> pre true;", &["first_step"]),
        ("", "ok = y = (4 -> pre 4);", &[]),
        ("var n: int;", "n = 0 -> pre n + x; ok = q;", &[]),
        ("var n: int;", "n = 0 -> pre n + x; ok = y + n > n;", &[]),
        ("var first_step: bool;", "first_step = true -> false; ok = q = first_step;", &["first_step"]),
        ("", "ok = q = (true -> pre (if p then -x else 3) > 0 -> pre (not p));", &["pre_(not p)"]),
        ("", "ok = y = (0 -> pre (if p then -x else 3));", &["pre_(if p then (- x) else 3)"]),
    ] {
        let spec = read(&(jkind(locals, body) + LIBRARY));
        let names = memories(&spec).iter().map(|memory| &spec.statement.variables[memory.variable.index()].name);
        assert_eq!(names.collect::<Vec<_>>(), expected, "{body}");
    }
}

#[test]
fn a_memory_takes_no_name_of_a_port() {
    let text = "node n(x, pre_x: int; first_step: bool) returns (ok: bool);
        let ok = first_step -> pre_x = pre x; --%PROPERTY ok; --%REALIZABLE x; tel";
    let names: Vec<String> = read(text).statement.variables.into_iter().map(|variable| variable.name).collect();
    assert_eq!(names, ["x", "first_step_2", "pre_x_2", "pre_x", "first_step"]);
}

#[test]
fn an_unguarded_pre_is_an_input_only_where_it_can_matter() {
    for (locals, body, expected) in [
        ("", "ok = y = pre x;", &["pre(x)"][..]),
        ("", "ok = y = pre x + last(x);", &["pre(x)"]),
        ("", "ok = q = pre (x>=(* note *)y);", &["pre(x >= y)"]),
        ("", "ok = q = pre true;", &["pre(true)"]),
        ("", "ok = true -> y = pre pre x;", &["pre(x)"]),
        ("", "assert pre x < x; ok = q;", &["pre(x)"]),
        ("", "ok = y = echo(x) - echo(x);", &["pre(echo.held)", "pre(echo.held)_2"]),
        ("var n, k: int;", "n = 0 -> pre n + 1; k = pre k; ok = n < 100 or y = k;", &["pre(k)"]),
        ("var n: int;", "n = 0 -> pre n + 1; ok = n < 1 or y = pre pre x;", &["pre(x)"]),
        ("var n: int;", "n = 0 -> pre n + 1; ok = n < 2 or y = pre pre x;", &[]),
        ("var d: int;", "d = pre x; ok = true -> y = d;", &[]),
        ("var start: bool;", "start = true -> false; ok = y = if start then 0 else pre x;", &[]),
        ("var early: bool;", "early = true -> pre (true -> false); ok = early or q = pre pre p;", &[]),
        ("var unused: int;", "unused = pre x; ok = q;", &[]),
        ("", "ok = y = pre x - pre x;", &[]),
    ] {
        let text = jkind(locals, body) + LIBRARY;
        assert_eq!(ports(&read(&text), Role::Input)[2..], *expected, "{body}");
        assert_eq!(warnings(&text).len(), expected.len().min(1), "{body}");
    }
    let warning = "c.lus:4:10: `pre x` has no first value, so the environment chooses one: the input `pre(x)`";
    assert_eq!(warnings(&jkind("", "ok = y = pre x;")), [warning]);
}

#[test]
fn a_first_value_is_read_once_and_within_its_type() {
    assert_eq!(play(&jkind("", "ok = y = pre x;"), "pre(x)=5 x=1 y=5; pre(x)=5 y=1; pre(x)=5 y=5"), "++r");
    let ranged = jkind("var s: subrange [1, 3] of int;", "s = 2; ok = y = pre s;");
    assert_eq!(play(&ranged, "pre(s)=3 y=3; y=2"), "++");
    assert_eq!(play(&ranged, "pre(s)=4 y=4"), "a");
    let geared = jkind("var g: gear;", "g = Low; ok = q = (pre g = High);") + LIBRARY;
    assert_eq!([play(&geared, "pre(g)=1 q=1"), play(&geared, "pre(g)=2")], ["+", "a"]);
    // The subrange of a parameter is required of its argument, and tells nothing about that argument's first value.
    let narrow = "node f(a: subrange [0, 1] of int) returns (r: int); let r = pre a; tel";
    assert_eq!(play(&(jkind("", "ok = f(y) < 2;") + narrow), "pre(y)=2"), "r");
}
