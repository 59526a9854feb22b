//! Large and hostile files: each is read without a deep stack, or stops at a stated limit.

use crate::{jkind, memories, play, read};
use pfns_check::limits::{Limit, Limits};
use pfns_check::spec::{Format, read_any_str};

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// Locals v0 to vN, where v0 is x and each other is `step` of the one before. The last is defined first.
fn chain(count: usize, step: impl Fn(String) -> String) -> String {
    let locals = format!("var {} v{count}: int;", each(count, |at| format!("v{at}, ")));
    let equations = each(count, |at| format!("v{} = {};\n", count - at, step(format!("v{}", count - at - 1))));
    jkind(&locals, &format!("ok = y = v{count}; {equations} v0 = x;"))
}

#[test]
fn depth_needs_no_stack() {
    const DEEP: usize = 20_000;
    let node = |at| format!("node f{at}(a: int) returns (b: int); let b = f{}(a) + 1; tel\n", at + 1);
    let last = format!("node f{DEEP}(a: int) returns (b: int); let b = a; tel");
    let constants = each(DEEP, |at| format!("const C{at} = C{} + 1;\n", at + 1)) + &format!("const C{DEEP} = 0;");
    for text in [
        chain(DEEP, |before| before + " + 1"),
        jkind("", &format!("ok = y = {}x{};", "(1 + ".repeat(DEEP), ")".repeat(DEEP))),
        jkind("", &format!("ok = y = {} {DEEP};", each(DEEP, |at| format!("if x = -1 - {at} then 0 else ")))),
        jkind("", &format!("ok = y = ({DEEP} -> pre ({}x));", "- ".repeat(DEEP))),
        jkind("", "ok = y = f0(x);") + &each(DEEP, node) + &last,
        jkind("", "ok = y = C0;") + &constants,
    ] {
        assert_eq!(play(&text, &format!("y={DEEP}; y=1")), "+r");
    }
}

#[test]
fn a_long_delay_line_keeps_its_memories_apart() {
    let text = chain(1000, |before| format!("0 -> pre {before}"));
    assert_eq!(memories(&read(&text)).len(), 1000);
    let text = chain(30, |before| format!("0 -> pre {before}"));
    assert_eq!(play(&text, &format!("x=5{} y=5; y=5", ";".repeat(30))), "+".repeat(31) + "r");
}

#[test]
fn limits_name_their_flags() {
    let doubling =
        each(60, |at| format!("node f{at}(a: int) returns (b: int); let b = f{0}(a) + f{0}(a); tel\n", at + 1));
    let calls = jkind("", "ok = y = f0(x);") + &doubling + "node f60(a: int) returns (b: int); let b = a; tel";
    let records = each(60, |at| format!("type t{} = struct {{a, b: t{at}}};\n", at + 1)) + "type t0 = int;";
    let squares = each(60, |at| format!("const C{} = C{at} * C{at};\n", at + 1)) + "const C0 = 10;";
    let small = Limits::default().with(Limit::Work, 20_000_000).with(Limit::Nesting, 50).with(Limit::Elements, 1000);
    for (text, limit) in [
        (calls, Limit::Work),
        (jkind("", &";".repeat(100_000)), Limit::Work),
        (jkind("", &format!("ok = {}q;", "not ".repeat(51))), Limit::Nesting),
        (jkind("", "ok = q;") + &records, Limit::Elements),
        (jkind("var a: int[100][100];", ""), Limit::Elements),
        (jkind("var a: int[100000000000000000000];", ""), Limit::Elements),
        (jkind("", "ok = q;") + &squares, Limit::Digits),
    ] {
        let error = read_any_str("c.lus", &text, Format::Lustre, &small).unwrap_err().to_string();
        assert!(error.contains(limit.flag()), "{error}");
    }
}
