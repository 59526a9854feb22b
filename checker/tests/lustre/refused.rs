//! Files that are refused, with the place and the cause.

use crate::{jkind, kind2, try_read};
use pfns_check::limits::Limits;
use pfns_check::spec::{Format, read_str};

/// `¦` marks the place of the error, and is taken out before the text is read.
fn check(table: &[(String, &str)]) {
    for (marked, cause) in table {
        let place = marked.split_once('¦').map_or(String::new(), |(before, _)| {
            format!(":{}:{}", before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1)
        });
        let Err(error) = try_read(&marked.replace('¦', "")) else { panic!("read:\n{marked}") };
        let error = error.to_string();
        assert!(error.starts_with(&format!("c.lus{place}: ")) && error.contains(cause), "{error}\nin:\n{marked}");
    }
}

fn body(text: &str) -> String {
    jkind("", text)
}

/// Declarations beside a contract that is in order.
fn beside(text: &str) -> String {
    body("ok = q;") + text
}

#[test]
fn what_is_outside_the_subset() {
    check(&[
        (jkind("var r: ¦real;", ""), "reals are not read"),
        (body("ok = x < ¦1.5;"), "reals are not read"),
        (body("ok = x < ¦1e3;"), "a decimal integer"),
        (body("ok = y = ¦floor(x);"), "reals are not read"),
        (body("ok = y = x ¦/ 2;"), "`div` divides integers"),
        (body("ok = ¦condact(p, f(x), true);"), "clocks are not read"),
        (body("ok = y = ¦x * y;"), "multiplies two variables"),
        (body("ok = y = ¦x mod y;"), "divides by a variable"),
        (body("ok = y = ¦x div (1 - 1);"), "divides by zero"),
        (body("ok = y = [1, 2][¦x];"), "is not a constant"),
        (body("ok = ¦f(x);") + "function f(a: int) returns (b: bool);", "has no body"),
        (
            body("ok = f(x);") + "node f(a: int) returns (b: bool); let assert ¦a > 0; b = true; tel",
            "asserted in a node",
        ),
        (body("assert ¦y > x; ok = q;"), "mentions the output y"),
        (body("assert ¦q -> pre q; ok = q;"), "mentions the output q"),
        (kind2("var d: int = y; assume ¦d > 0;"), "mentions the output y"),
        (kind2("guarantee y = (x ¦when p);"), "clocks are not read"),
        (kind2("guarantee y = ¦current x;"), "clocks are not read"),
        (kind2("guarantee y = (0 ¦fby x);"), "write `a -> pre b`"),
        (kind2("guarantee ¦forall (i: int) i > y;"), "quantifiers"),
        (kind2("var w: ¦uint8 = 0;"), "machine integers"),
        (kind2("const A = ¦B; const B = 2;") + "const B = 1;", "has no value yet"),
        (jkind("¦con guarantee false; noc", "ok = q;"), "a contract in Kind 2's form"),
        (kind2("const ¦K: int;"), "a constant needs a value"),
        ("¦include \"other.lus\"\n".to_owned() + &kind2(""), "a contract is one file"),
        (kind2("") + "node f() returns (a: int^2); let ¦a[i] = i; tel", "a whole array or record"),
        (
            kind2("") + "node f(c: bool) returns (a: int); let ¦if c then a = 1; else a = 2; fi tel",
            "an equation for each",
        ),
    ]);
}

#[test]
fn syntax() {
    check(&[
        (body("ok = q ¦ok2 = q;"), "expected `;`, found `ok2`"),
        (body("ok = (q¦;"), "expected `)`"),
        (body("ok = if p then q¦;"), "expected `else`"),
        (body("ok = q and ¦;"), "expected an expression"),
        (body("ok = y =¦= x;"), "expected an expression"),
        (body("ok = y ¦≤ x;"), "Lustre is ASCII"),
        (body("ok = ¦\u{fffd};"), "not in UTF-8"),
        (body("ok = q; ¦--%PROPERTIES p;"), "found `--%PROPERTIES`"),
        (body("ok = q; --%PROPERTY p\n¦assert p;"), "expected `;`"),
        (jkind("var ¦pre: int;", ""), "expected a name"),
        (beside("¦(* open"), "is never closed"),
        (kind2("guarantee ¦\"open q;"), "is never closed"),
        (kind2("guarantee q\n¦guarantee p;"), "expected `;`"),
        (kind2("mode m (ensure q; ¦require p;);"), "expected `)`"),
        ("node imported n() returns (); (*@contract guarantee true;¦".into(), "found the end of the file"),
        (kind2("") + "¦(*@contract guarantee false; *)", "expected `node`"),
    ]);
}

#[test]
fn names_and_definitions() {
    let pass = "node f(a: bool) returns (b: bool); let b = a; tel";
    let empty = "contract c() returns (); let mode m (); tel";
    check(&[
        (body("ok = ¦z;"), "is not a declared stream"),
        (body("ok = ¦g(x);"), "is not a declared node"),
        (jkind("var a: ¦t;", ""), "is not a declared type"),
        (body("ok = p; ¦ok = q;"), "is defined twice"),
        (jkind("var a: int;", "ok = q; a, ¦a = (1, 2);"), "is defined twice"),
        (body("ok = q; ¦y = 1;"), "is not a local or a result"),
        (jkind("var ¦a: int;", "ok = q;"), "has no equation"),
        (jkind("var ¦x: int;", ""), "is declared twice"),
        (beside("const A = 1; type t = enum {¦A};"), "is declared twice"),
        (beside("type t = struct {a: int; ¦a: bool};"), "is declared twice"),
        (beside("node ¦top() returns (); let tel"), "is declared twice"),
        (body("¦ok = q and ok;"), "depends on itself"),
        (body("¦ok = true -> ok;"), "depends on itself"),
        (body("¦ok = f(ok);") + pass, "depends on itself"),
        (jkind("var a, b: int;", "ok = q; ¦a = b; b = a + 1;"), "depends on itself"),
        (kind2("mode ¦m (require ::m;);"), "depends on itself"),
        (
            beside("node ¦f() returns (a: int); let a = 0 -> pre g(); tel node g() returns (a: int); let a = f(); tel"),
            "calls itself",
        ),
        (beside("const ¦A = B; const B = A;"), "in terms of itself"),
        (beside("type ¦t = struct {rest: t[1]};"), "in terms of itself"),
        (kind2("") + "contract ¦c() returns (); let import c() returns (); tel", "in terms of itself"),
        (beside("const A = ¦0 -> 1;"), "is not a constant"),
        (beside("const A = ¦f(true);") + pass, "is not a constant"),
        (kind2("const K = ¦x;"), "is not a constant"),
        (kind2("guarantee ::¦m;"), "is not a mode"),
        (kind2("guarantee ::¦c::m;") + empty, "is not a contract that is imported"),
        (kind2("import c() returns (); import c() returns (); guarantee ::¦c::m;") + empty, "is imported twice"),
        (kind2("import ¦d() returns ();"), "is not a declared contract"),
        (kind2("mode m (); mode ¦m ();"), "is declared twice"),
    ]);
}

#[test]
fn types() {
    let declared = "type e = enum {A, B}; type r = struct {a: int; b: bool}; const R = r {a = 1; b = true};
        type s = struct {a: int; b: bool}; node f(a: int) returns (b, c: int); let b, c = (a, a); tel";
    let typed = |text: &str| body(text) + declared;
    check(&[
        (typed("ok = ¦x;"), "has type int, where bool is expected"),
        (typed("ok = ¦p < q;"), "has type bool, where int is expected"),
        (typed("ok = not ¦x = y;"), "has type int, where bool is expected"),
        (typed("ok = p -> ¦1;"), "has type int, where bool is expected"),
        (typed("ok = A = ¦0;"), "has type int, where e is expected"),
        (typed("ok = R = ¦s {a = 1; b = true};"), "has type s, where r is expected"),
        (typed("ok = y = ¦f(x);"), "has type (int, int), where int is expected"),
        (typed("ok = ¦f(x, y) = (1, 2);"), "needs 1 argument, and has 2"),
        (typed("ok = ¦f(p) = (1, 2);"), "passes bool for a, where int is expected"),
        (typed("ok = R.¦c;"), "is not a field of r"),
        (typed("ok = ¦x.a;"), "where a record is expected"),
        (typed("ok = R = ¦r {a = 1};"), "needs a value for its field b"),
        (typed("ok = R = r {a = 1; ¦a = 2};"), "is given twice"),
        (typed("ok = R = R{a := ¦p};"), "has type bool, where int is expected"),
        (typed("ok = [p, q][¦2];"), "is outside the indices 0 to 1"),
        (typed("ok = [p, q][¦-1];"), "is outside the indices 0 to 1"),
        (typed("ok = ¦[p, x][0];"), "all of one type"),
        (beside("type t = int[¦0];"), "is no length"),
        (beside("type t = ¦subrange [1, 0] of int;"), "has no values"),
        (beside("const A: subrange [0, 1] of int = ¦2;"), "is outside the subrange"),
    ]);
}

#[test]
fn a_file_has_one_contract() {
    check(&[
        (String::new(), "no node is a contract"),
        ("node n(x: int) returns (ok: bool); let ok = x > 0; --%PROPERTY ok; tel".into(), "no node is a contract"),
        (beside("node ¦other() returns (); let --%REALIZABLE; tel"), "is a second contract, beside top"),
        (kind2("") + &kind2("").replace("top", "¦other"), "is a second contract, beside top"),
        (body("ok = q; --%REALIZABLE x;").replace("--%REALIZABLE x, p", "¦--%REALIZABLE p"), "stands twice"),
    ]);
}

#[test]
fn the_readers_for_format_1_refuse_a_contract() {
    let error = read_str("c.lus", &body("ok = q;"), Format::Lustre, &Limits::default()).unwrap_err();
    assert!(error.to_string().contains("format 2"), "{error}");
}
