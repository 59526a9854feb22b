//! Files that are read, with the values that they must give.

use crate::{jkind, kind2, memories, play, ports, read, warnings};
use pfns_kernel::Role;

/// Checks an integer expression at x = 7 and p = true, in one form.
fn gives(form: impl Fn(&str) -> String, expression: &str, value: i64) {
    let steps = format!("x=7 p=1 y={value}; x=7 p=1 y={}", value + 1);
    assert_eq!(play(&form(expression), &steps), "+r", "{expression}");
}

fn in_jkind(expression: &str) -> String {
    jkind("", &format!("ok = y = ({expression});"))
}

fn in_kind2(expression: &str) -> String {
    kind2(&format!("guarantee y = ({expression});"))
}

#[test]
fn operators_bind_as_in_both_grammars() {
    let integers = [
        ("x - 2 - 3", 2),
        ("1 + 2 * x", 15),
        ("x div 2 * 2", 6),
        ("100 div 5 div 2", 10),
        ("x mod 4 mod 2", 1),
        ("(-x) div 2", -4),
        ("(-x) mod 2", 1),
        ("x div (-2)", -3),
        ("(-x) div (-2)", 4),
        ("(-x) mod (-3)", 2),
        ("- -x + 1", 8),
        ("-x + 1", -6),
        ("007", 7),
        ("if p then 1 else 2 + 10", 1),
        ("10 + if not p then 1 else 2 * 3", 16),
        ("if not p then 1 else if x > 7 then 2 else 3", 3),
        ("if if p then false else true then 1 else 2", 2),
        ("100000000000000000000000000001 * x mod 10", 7),
        ("[1, x, 3][1]", 7),
        ("[1, 2, 3][0 := x][0]", 7),
        ("[[1, 2], [3, x]][1][2 - 1]", 7),
    ];
    let formulas = [
        ("true or true and false", true),
        ("true or true xor true", false),
        ("true xor true or true", true),
        ("false => false => false", true),
        ("true or false => false", false),
        ("not p and false", false),
        ("not p or p", true),
        ("x < 8 = p", true),
        ("false = false and false", false),
        ("x <> 7 or x >= 7 and x <= 7", true),
        ("(x, p) = (7, true)", true),
        ("(x, (p, 1)) <> ((7, p), 2)", true),
        ("[x, 1] <> [7, 1]", false),
    ];
    for form in [in_jkind, in_kind2] {
        integers.iter().for_each(|&(expression, value)| gives(form, expression, value));
        formulas.iter().for_each(|&(f, holds)| gives(form, &format!("if {f} then 1 else 0"), holds.into()));
    }
}

#[test]
fn a_leading_minus_binds_as_each_tool_has_it() {
    for (expression, to_jkind, to_kind2) in [("-x div 2", -4, -3), ("-x mod 3", 2, -1), ("3 * -x div 2", -11, -9)] {
        gives(in_jkind, expression, to_jkind);
        gives(in_kind2, expression, to_kind2);
    }
}

#[test]
fn streams_follow_time() {
    for (expression, values) in [
        ("0 -> pre x", [0, 1, 2, 3]),
        ("9 -> pre x + 10", [9, 11, 12, 13]),
        ("9 -> 8 -> 7", [9, 7, 7, 7]),
        ("9 -> pre (8 -> pre x)", [9, 8, 1, 2]),
        ("9 -> pre 5", [9, 5, 5, 5]),
        ("x -> pre y + x", [1, 3, 6, 10]),
        ("if x > 0 then 1 else 2 -> 3", [1, 1, 1, 1]),
        ("(0 -> pre x) + (100 -> pre x)", [100, 2, 4, 6]),
        ("(2 -> 3) * x", [2, 6, 9, 12]),
        ("if false => true -> false then 1 else 0", [1, 0, 0, 0]),
        ("([0, 0] -> pre [x, y])[0]", [0, 1, 2, 3]),
    ] {
        for (error, letters) in [(0, "++++"), (100, "rrrr")] {
            let steps: Vec<String> = (1..).zip(values).map(|(x, y)| format!("x={x} y={}", y + error * x)).collect();
            assert_eq!(play(&in_jkind(expression), &steps.join(";")), letters, "{expression}");
            assert_eq!(play(&in_kind2(expression), &steps.join(";")), letters, "{expression}");
        }
    }
}

const COUNT: &str = "node count(up: bool) returns (n: int); let n = (0 -> pre n) + (if up then 1 else 0); tel;\n";

#[test]
fn jkind_files() {
    let sorted =
        "node sorted(a, b: int) returns (low, high: int); let low, high = if a < b then (a, b) else (b, a); tel";
    let small = "node small(a: int) returns (); var fits: bool; let fits = a < 5; --%PROPERTY fits; tel";
    let point = "type point = struct {a: int; on: bool}; const ORIGIN = point {on = false; a = ZERO}; const ZERO = 0;";
    for (text, steps, letters) in [
        (jkind("", "assert x > 0; ok = y > x;"), "x=0; x=1 y=1; x=1 y=2", "ar+"),
        (jkind("", "assert true -> x = pre y; ok = true;"), "y=4; x=4; x=4", "++a"),
        (jkind("", "ok = y = count(p) + 10 * count(q);") + COUNT, "p=1 y=1; q=1 y=11; p=1 y=12; y=0", "+++r"),
        // A call runs at every step, in whichever branch it stands.
        (jkind("", "ok = if p then y = count(true) else true;") + COUNT, "; ; p=1 y=3", "+++"),
        (jkind("var l, h: int;", "ok = y = h - l; (l, h) = sorted(x, 3);") + sorted, "x=1 y=2; x=9 y=6; y=1", "++r"),
        (jkind("", "ok = sorted(sorted(x, y)) = (y, x);") + sorted, "x=2 y=1; x=1 y=2", "+r"),
        (jkind("", "ok = true; () = small(y); () = small(-y);") + small, "y=4; y=5; y=-5", "+rr"),
        (
            jkind("", "ok = y = id(x);") + "node id(a: subrange [0, 3] of int) returns (b: int); let b = a; tel",
            "; x=4 y=4",
            "+r",
        ),
        (jkind("var s: subrange [-1, 1] of int;", "s = y; ok = true;"), "y=-2; y=-1; y=1; y=2", "r++r"),
        (
            jkind("var r: point;", "r = ORIGIN -> (pre r){a := x}; ok = y = r.a and not r.on;") + point,
            "x=5; x=6 y=6; y=6",
            "++r",
        ),
        (jkind("", "ok = ORIGIN{on := q} = point {a = y; on = p};") + point, "; p=1 q=1; q=1; y=1", "++rr"),
        (jkind("var a: int[2][3];", "a = [[1, 2], [3, 4], [5, x]]; ok = y = a[2][1];"), "x=8 y=8; x=8", "+r"),
        // One stream of a node may feed another of the same call.
        (
            jkind("var a, b: int;", "a, b = pass(x, a); ok = y = b;")
                + "node pass(i, j: int) returns (k, l: int); let k = i; l = j; tel",
            "x=3 y=3; x=3",
            "+r",
        ),
        (jkind("var mode, check, a~b!: bool;", "mode = q; check = mode; a~b! = check; ok = a~b!;"), "q=1;", "+r"),
        (jkind("", "--%MAIN;\n--%MAIN\n--%IVC x, y;\nok = q;"), "q=1;", "+r"),
        (
            jkind("", "ok = q (* or\ntrue *) /* or true */ -- or true\n// or true\n; -- %PROPERTY p;\n--%%%\n--"),
            "q=1;",
            "+r",
        ),
    ] {
        assert_eq!(play(&text, steps), letters, "{text}");
        assert_eq!(warnings(&text), [""; 0]);
    }
}

#[test]
fn kind2_files() {
    let modes = "mode up (require p; require x > 0; ensure y > 0; ensure \"lit\" q;); mode any_time (ensure y < 9;);";
    let library = "contract above(const by: int; a: int) returns (b: int);
        let const twice = 2 * by; assume a >= 0; mode far (require a > 5; ensure b >= a + twice;); guarantee b > a; tel
        contract outer(a: int) returns (b: int); let import above(2, a) returns (b); tel\n";
    let point = "type point = {a: int; on: bool;}; const N: int = 2; M = N + 1;";
    for (text, steps, letters) in [
        (kind2("assume \"a \\\" *) b\" x > 0; guarantee \"more\" y > x;"), "; x=1; x=1 y=2", "ar+"),
        (kind2("weakly assume p; weakly guarantee q; -- guarantee false;\n(* note *)"), "; p=1; p=1 q=1", "ar+"),
        (kind2("guarantee y = n; var n: int = K -> pre n + 1; const K = 3;"), "y=3; y=4; y=4", "++r"),
        (kind2("var a, b: int, c: bool = (1, x, p); guarantee y = a + b and c;"), "x=1 p=1 y=2; x=1 y=2", "+r"),
        (kind2(modes), "p=1; x=1; p=1 x=1 y=1; p=1 x=1 q=1; p=1 x=1 y=1 q=1; y=9", "++rr+r"),
        (kind2("mode on (require p;); guarantee q = (false -> pre ::on);"), "p=1; q=1; q=1", "++r"),
        (kind2("import above(2, x) returns (y);") + library, "x=-1; ; y=1; x=6 y=9; x=6 y=10", "ar+r+"),
        (
            kind2("guarantee q = ::outer::above::far; import outer(x) returns (y);") + library,
            "x=6 y=10 q=1; x=6 y=10",
            "+r",
        ),
        (kind2("var s: subrange [1, *] of int = y;"), "; y=1; y=1000", "r++"),
        (kind2("var a: int^M^N = (x^M)^N; guarantee y = a[1][N := 4][2] + a[0][M - 1];") + point, "x=1 y=5; y=5", "+r"),
        (
            kind2("var r: point = point {a = 1; on = p;}; guarantee (r with .a = y) = r[on := q];") + point,
            "y=1; y=1 q=1;",
            "+rr",
        ),
        (kind2("guarantee y = count(p);") + COUNT, "p=1 y=1; p=1 y=2; y=3", "++r"),
        (kind2("guarantee y = f();") + "function f() returns (r: int) const K = 4; let r = K; tel.", "y=4;", "+r"),
        (
            "node imported n(const k: int) returns (y: int) /*@contract guarantee y = k; */".into(),
            "k=1 y=1; k=1; k=2",
            "+ra",
        ),
        ("function imported n() returns (y: int); con guarantee y > 0; noc".into(), "y=1;", "+r"),
    ] {
        assert_eq!(play(&text, steps), letters, "{text}");
        assert_eq!(warnings(&text), [""; 0]);
    }
}

#[test]
fn ports_are_flattened_and_keep_their_types() {
    let types = "type gear = enum {Park, Drive, Reverse}; type lever = struct {at: gear; force: level[2]};
        type level = subrange [0, 9] of int;\n";
    let in_jkind = "node n(set: lever; got: gear; on: bool) returns (); var ok: bool;
        let ok = on = (got = Reverse); --%REALIZABLE set; --%PROPERTY ok; tel";
    let in_kind2 =
        "node imported n(set: lever) returns (got: gear; on: bool); (*@contract guarantee on = (got = Reverse); *)";
    for text in [in_jkind, in_kind2].map(|node| types.to_owned() + node) {
        let spec = read(&text);
        assert_eq!(ports(&spec, Role::Input), ["set.at", "set.force[0]", "set.force[1]"]);
        assert_eq!(ports(&spec, Role::Output), ["got", "on"]);
        assert!(memories(&spec).is_empty());
        let steps = "set.at=3; set.at=-1; set.force[1]=10; set.at=2 set.force[0]=9; got=3; got=2; got=2 on=1";
        assert_eq!(play(&text, steps), "aaa+rr+");
    }
}

#[test]
fn what_is_not_read_gets_a_warning() {
    let checked = "node f(a: int) returns (b: int); let b = a; check \"no\" a < 0; --%PROPERTY a < 0; tel";
    let with_body = "node n(x: int) returns (y: int); (*@contract guarantee y = x; *) let y = 1; tel";
    for (text, warning) in [
        (kind2("guarantee y = f(x) and y = f(0);") + checked, "5:6: `f` is read by its equations alone"),
        (with_body.into(), "1:6: `n` is read by its contract alone"),
        ("node imported n() returns (y: int);".into(), "1:15: `n` has no contract"),
        (kind2("--%GUARANTEE false;"), "3:1: `--%GUARANTEE` is no annotation"),
        (kind2("--@guarantee false;"), "3:1: `--@guarantee` is no annotation"),
        (kind2("(*@mode m (ensure false;); *)"), "3:1: `(*` starts a comment here"),
        (jkind("", "ok = true; --% PROPERTY q;"), "4:12: `--% PROPERTY` is no annotation"),
        (jkind("", "ok = true; --!PROPERTY: q;"), "4:12: `--!PROPERTY` is no annotation"),
        (kind2("(* @contract guarantee false; *)"), "3:1: `(*` starts a comment here"),
        (jkind("", "ok = true;").replace("x, p;", "x, P;"), "6:18: `P` is not an input of top"),
        (jkind("(*@contract guarantee false; *)", "ok = true;"), "2:1: `(*` starts a comment here"),
        (jkind("", "ok = true;") + "node m() returns (); let --%MAIN; tel", "8:26: `--%MAIN` has no effect"),
        (jkind("", "ok = true; -- note\u{2028} assert false;"), "4:19: U+2028 may be shown as a line break"),
    ] {
        let found = warnings(&text);
        assert!(found.len() == 1 && found[0].starts_with(&format!("c.lus:{warning}")), "{found:?}");
        assert_eq!(play(&text, ""), "+", "{text}");
    }
}

#[test]
fn each_condition_keeps_its_place_and_text() {
    let places = |text: &str| {
        let spec = read(text);
        let all = spec.assumptions.iter().chain(&spec.requirements);
        all.map(|(_, place)| format!("{} {}", place.line, place.text)).collect::<Vec<_>>()
    };
    let text = jkind("var s: subrange [0, 5] of int;", "assert x > 0;\ns = y;\nok = y > x\n  or q;");
    assert_eq!(places(&text), ["4 x > 0", "2 s: subrange [0, 5] of int", "6 ok = y > x or q"]);
    let text = kind2("guarantee \"big\" y > 9;\nmode m (require p;\nensure q;);\nvar g: bool = y < x;\nguarantee g;");
    assert_eq!(places(&text), ["3 \"big\" y > 9", "6 g: bool = y < x", "5 q"]);
}

#[test]
fn the_examples_of_the_manual_are_one_contract() {
    // A packaged crate has no manual.
    let Ok(page) = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/lustre.md")) else { return };
    let examples: Vec<&str> = page.split("```lustre\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    assert_eq!(examples.len(), 2);
    assert_eq!(read(examples[0]).question(), read(examples[1]).question());
    assert_eq!(play(examples[0], "draw=3; draw=3; draw=3; draw=3; draw=4"), "+++ra");
}
