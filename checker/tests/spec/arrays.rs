//! Arrays, generators, functions, tables and choices: each states what its spelled-out form does, or is refused.

use crate::{each, fingerprint, printed, read, try_read};
use pfns_check::limits::Limits;
use pfns_check::spec::Format::Pa;
use pfns_check::spec::read_str;

const DECLARATIONS: &str = "input x[3], z input p[3], q : bool input k in 0..2 input d in {8, 1, -2} output y \
                            let t = [5, 7, 11] let m = [[1, 2], [3, 4], [5, 6]]";

fn assert_same(text: &str, plain: &str) {
    let (spec, expected) = (read(Pa, text), read(Pa, plain));
    assert_eq!(fingerprint(&spec), fingerprint(&expected), "{text}\n{}\n{}", printed(&spec), printed(&expected));
    assert_eq!(fingerprint(&read(Pa, &printed(&spec))), fingerprint(&spec), "{}", printed(&spec));
}

fn first_line(text: &str) -> String {
    try_read(Pa, text).map_or_else(|error| error.to_string().lines().next().unwrap().into(), |_| "accepted".into())
}

#[test]
fn each_construct_is_its_spelled_out_form() {
    for (text, plain) in [
        ("y = sum(x)", "y = x[0] + x[1] + x[2]"),
        ("y = sum(z, x[i] * t[i] for i in 0..2, m)", "y = z + 5x[0] + 7x[1] + 11x[2] + 21"),
        ("y = sum(x[i] for i in 1..0) + count(p[i] for i in 0..2 if i > 2)", "y = 0"),
        ("y = count(q, z > 0)", "y = (if q then 1 else 0) + (if z > 0 then 1 else 0)"),
        ("all(p) or any(x[i] > y for i in {0, 2})", "p[0] and p[1] and p[2] or (x[0] > y or x[2] > y)"),
        ("all(x[i] < x[j] for i in 0..2 for j in i+1..2)", "x[0] < x[1] and x[0] < x[2] and x[1] < x[2]"),
        ("all(x[i] < x[j] for i in 0..2 if i != 1 for j in 0..2 if j > i)", "x[0] < x[1] and x[0] < x[2]"),
        ("y = max(x) - MIN(v + 1 for v in {x})", "y = max(x[0], x[1], x[2]) - min(x[0] + 1, x[1] + 1, x[2] + 1)"),
        ("distinct(y, x[0], z) or not distinct(y)", "y != x[0] and y != z and x[0] != z"),
        ("y = sum(sum(k for k in 0..k) for k in 0..2) + k", "y = 4 + k"),
        ("y = sum(if i = 0 then 0 else x[i-1] for i in 0..2)", "y = x[0] + x[1]"),
        ("y = [i*i for i in 0..3][2] + sum(m[1]) + [[1], [2, 3,],][1][1] + `x[1]`", "y = 14 + x[1]"),
        ("y = x[k]", "y = if k = 0 then x[0] else if k = 1 then x[1] else x[2]"),
        ("y = x[2 - k]", "y = if k = 0 then x[2] else if k = 1 then x[1] else x[0]"),
        ("y = x[z mod 2]", "y = if z mod 2 = 0 then x[0] else x[1]"),
        ("p[if q then 2 else 0]", "if q then p[2] else p[0]"),
        ("y = m[k][1]", "y = if k = 0 then 2 else if k = 1 then 4 else 6"),
        (
            "y = m[if q then 1 else 0][0] + sum(if q then m[0] else m[2])",
            "y = (if q then 3 else 1) + (if q then 1 else 5) + (if q then 2 else 6)",
        ),
        ("y = (if q then -1 else 2) * z", "y = if q then -z else 2z"),
        ("y = z * t[k]", "y = if k = 0 then 5z else if k = 1 then 7z else 11z"),
        ("y = (2k + 1) * z", "y = if k = 0 then z else if k = 1 then 3z else 5z"),
        ("y = k * (if q then 3 else 4)", "y = if q then 3k else 4k"),
        ("y = z div d", "y = if d = -2 then z div -2 else if d = 1 then z else z div 8"),
        ("y = z mod (if q then 2 else 3)", "y = if q then z mod 2 else z mod 3"),
        ("y = z (mod if q then 2 else 3)", "if q then y = z (mod 2) else y = z (mod 3)"),
        ("x = t", "x[0] = 5 and x[1] = 7 and x[2] = 11"),
        ("p != [true, false, q]", "not (p[0] and not p[1] and p[2] = q)"),
        ("y in {1, z, t} and q", "(y = 1 or y = z or y = 5 or y = 7 or y = 11) and q"),
        ("not y + 1 in z..2z + 1 or q", "not (z <= y + 1 <= 2z + 1) or q"),
        ("p[0] or p[1] xor p[2] and q", "p[0] or (p[1] != (p[2] and q))"),
        ("y = clamp(z, -1, x[0])", "y = min(max(z, -1), x[0])"),
        ("y >> 2 < (z + 1) << 3 >> 1", "y div 4 < 4z + 4"),
        ("y = 0xfF + 0B1_01 - 0x1E+20 + 0x1_0000_0000_0000_0000", "y = 250 + 2^64"),
        ("y /* a\n// b * / */ = /**/ z // /* c", "y = z"),
        ("any(exists j: y = j * t[i] for i in 0..1)", "(exists j: y = 5j) or (exists j: y = 7j)"),
    ] {
        assert_same(&format!("{DECLARATIONS} require {text}"), &format!("{DECLARATIONS} require {plain}"));
    }
}

#[test]
fn each_statement_is_its_spelled_out_form() {
    for (text, plain) in [
        ("let N = 2 input a[N][1], b in 0..N", "input `a[0][0]`, `a[1][0]`, b in 0..2"),
        (
            "input a output y[2] in {a, 3}",
            "input a output `y[0]`, `y[1]` require `y[0]` = a or `y[0]` = 3 require `y[1]` = a or `y[1]` = 3",
        ),
        ("let byte = 0..0xFF input a in byte", "input a in 0..255"),
        (
            "output b[2] : bool output y maximize b, y + i for i in 0..1",
            "output b[2] : bool output y maximize if b[0] then 1 else 0, if b[1] then 1 else 0, y, y + 1",
        ),
        (
            "input a, b let f(a) = a + b let g(b, v) = f(2b) + v[1] require g(a, [0, 4]) > 0",
            "input a, b require 2a + b + 4 > 0",
        ),
        ("input a let f(v) = v + a require sum(f(1) for a in 0..2) > 0", "input a require a >= 0"),
        ("input a let f(v) = max(v, 1) let max(u, v) = u require f(a) > max(5, a)", "input a require max(a, 1) > 5"),
        ("input a let MOD = 3 let f(v) = v require f(MOD) = a (MOD 2)", "input a require 3 = a (mod 2)"),
        ("input a, b : bool example a = true, b = false: b <=> a require a <=> b", "input a, b : bool require a <=> b"),
    ] {
        assert_same(text, plain);
    }
}

#[test]
fn a_new_word_is_still_a_name() {
    for word in
        ["sum", "count", "all", "any", "distinct", "clamp", "example", "xor", "for", "in", "forall", "next", "x1", "b1"]
    {
        let text =
            "input @ in 0..9 output y in @..2@ let a = @ require y = @ (mod 3) and y > 0@ + max(@, a) minimize @, y";
        assert_same(&text.replace('@', word), &text.replace('@', &format!("`{word}`")));
    }
    assert_same(
        "input sum, in, for[2] input xor, example : bool require xor xor example \
         require sum(for[in] for in in 0..1) + in in sum..in example example = true, xor = true, sum = 0, in = 0, for = [0, 0]",
        "input sum, in, for[2] input xor, example : bool require xor != example require sum <= for[0] + for[1] + in <= in",
    );
}

/// With the start of the digest that the first release gives, to which these words and signs meant nothing more.
#[test]
fn a_released_spec_keeps_its_digest() {
    for (text, digest) in [
        (
            "input sum, for, in, xor in 0..9 output example in in..2xor require example = sum (mod 3) and for > 0xor",
            "16c4385336e2c343",
        ),
        ("input x1, b1, xFF output y require y = 0x1 + 0b1 + 6 div 2x1 + 0xFF", "50fcc75c0c997d8a"),
        ("input MOD, NOT, min output y require y = min(MOD, NOT) + min (mod 2) or y = NOT (MOD 3)", "b167cfac396975d4"),
        (
            "input p : bool input a in if p then 0 else 1..if p then 8 else 9 output y require y > a //* b",
            "1b411dd8066751ef",
        ),
        ("input a, b output y let q = y > b require (y < a) = q <=> a > 0", "4c5a488cf34d315e"),
        (
            "input `x[0]`, x output hidden count output y require exists all, all: y = 2all + count + `x[0]` - x",
            "f2a0afba338b8663",
        ),
    ] {
        assert!(fingerprint(&read(Pa, text)).starts_with(digest), "{text}");
    }
}

#[test]
fn what_has_no_meaning_is_refused_at_its_place() {
    for (text, cause) in [
        ("require y = x[3]", "13: `x[3]` has the index 3, which is outside the array"),
        ("require all(x[i-1] > 0 for i in 0..2)", "13: `x[i-1]` has the index -1, which is outside the array"),
        ("require y = x[2^64]", "13: `x[2^64]` has a huge index"),
        ("require y = m[0][k]", "13: `m[0][k]` may have the index 2, which is outside the array"),
        ("require y = x[d]", "13: `x[d]` may have the index -2"),
        ("require y = x[z]", "15: `z` is not a constant, and has no declared range that fits the array"),
        ("assume 0 <= z <= 2 require y = x[z]", "34: `z` is not a constant, and has no declared range"),
        ("input w in 0..10^30 require y = x[w]", "35: `w` is not a constant, and has no declared range"),
        ("require exists k: y = x[k]", "25: `k` is not a constant, and has no declared range"),
        ("require y = x[q]", "15: `q` is a Boolean, where an integer is expected"),
        ("require y = x[0][0]", "13: `x[0][0]` has more indices than dimensions"),
        ("require y = x", "13: `x` is an array of length 3, where a single value is expected"),
        ("require x = m[0]", "13: `m[0]` is an array of length 2, where an array of length 3 is expected"),
        ("require x < t", "9: `x` is an array of length 3, where a single value is expected"),
        ("input w[0]", "7: `w[0]` has no elements"),
        ("input w[z]", "9: `z` is not a constant"),
        ("input w[0..3]", "9: `0..3` is a range, where a single value is expected"),
        ("input w[1][1][1][1][1][1][1][1][1]", "7: `w[1][1][1][1][1][1][1][1][1]` has more than 8 dimensions"),
        ("input `w[1]`, w[2]", "15: `w[2]` has the element w[1], which is declared twice"),
        ("output `x[2]`", "8: ``x[2]`` is declared twice"),
        ("input w in [0, 9]", "12: `[0, 9]` is an array of length 2, where a range or a set is expected"),
        ("require y in {0..9}", "15: `0..9` is a range, where a single value is expected"),
        ("require y = 0..9", "13: `0..9` is a range, where a single value is expected"),
        ("require y in 0..9 = q", "14: `0..9` is a range, where a single value is expected"),
        ("input w in 0..256 require y = w * z", "31: `w * z` multiplies two variables"),
        ("input w in 0..z require y = w * z", "29: `w * z` multiplies two variables"),
        ("require y = (if q then 1 else z) * z", "13: `(if q then 1 else z) * z` multiplies two variables"),
        ("require y = z div k", "13: `z div k` may divide by zero"),
        ("require y = z mod (t[k] - 7)", "13: `z mod (t[k] - 7)` may divide by zero"),
        ("require y = z << k", "18: `k` is not a constant"),
        ("require y = z >> -1", "13: `z >> -1` shifts by a negative count"),
        ("require y = sum(p)", "17: `p` is a Boolean, where an integer is expected"),
        ("require y = count(x)", "19: `x` is an integer, where a Boolean is expected"),
        ("require y = max(x[i] for i in 1..0)", "13: `max(x[i] for i in 1..0)` needs at least 1 argument, and has 0"),
        ("require y = clamp(z, 1)", "13: `clamp(z, 1)` needs 3 arguments, and has 2"),
        ("require all(p[i] for i in 0..k)", "30: `k` is not a constant"),
        ("require all(p[i] for i in 0..2 if q)", "35: `q` is not a constant"),
        ("require all(p[i] for i in 0..2) and p[i]", "39: `i` is not declared"),
        ("require p[i] for i in 0..2", "14: expected a statement, found `for`"),
        ("require count(exists j: y = 2j) = 1", "15: `exists j: y = 2j` is a quantifier in a condition"),
        ("require q xor exists j: y = 2j", "15: `exists j: y = 2j` is a quantifier in a condition"),
        ("let f(b) = not b require f(exists j: y = 2j)", "28: `exists j: y = 2j` is a quantifier in a negative"),
        ("let f(a) = f(a)", "12: `f` is not declared"),
        ("let f(a) = a + w let w = 1", "16: `w` is not declared"),
        ("let f(a) = sum(i for i in 0..1) + i require all(f(0) > 0 for i in 0..1)", "35: `i` is not declared"),
        ("let f(a, a) = a require f(1, 2) > 0", "10: `a` is bound twice"),
        ("let f(a) = a require f(1, 2) > 0", "22: `f(1, 2)` needs 1 argument, and has 2"),
        ("let f(a) = a require f > 0", "22: `f` is a function, where a value is expected"),
        ("require y = x(1)", "13: `x` is not a function"),
        ("output w in 0..2 assume x[w] > 0", "25: `x[w] > 0` is an assumption, and mentions the output w"),
        ("require y = 0xFG", "14: `xFG` is not declared"),
        ("require y = z /* open", "15: this comment has no `*/` to end it"),
    ] {
        let got = first_line(&format!("{DECLARATIONS}\n{text}"));
        assert!(got.starts_with(&format!("spec:2:{cause}")), "{text}\n{got}");
    }
}

#[test]
fn the_limit_on_elements_is_exact() {
    for text in [
        "input x[3][4]",
        "let a = [1, 2, 3] let b = [a, a] let c = [b, b]",
        "require all(true for i in 0..2 for j in {1, 2, 3}) require all(true for i in 1..12)",
        "let f(n) = sum(i for i in 1..n) require sum(f(5) for j in 0..1) > 0",
    ] {
        let mut limits = Limits::default();
        limits.elements = 12;
        assert!(read_str("spec", text, Pa, &limits).is_ok(), "{text}");
        limits.elements = 11;
        assert!(read_str("spec", text, Pa, &limits).unwrap_err().to_string().contains("--max-elements"), "{text}");
    }
}

#[test]
fn a_short_text_cannot_ask_for_much() {
    let mut limits = Limits::default();
    limits.work /= 100;
    let doubled = |first: &str, next: &str| {
        first.to_owned() + &each(70, |i| next.replace('@', &i.to_string()).replace('$', &(i + 1).to_string()))
    };
    for (text, flag) in [
        ("input x[10^30]".into(), "--max-elements"),
        ("input x[2^32][2^32]".into(), "--max-elements"),
        ("require all(true for i in -2^63..2^63)".into(), "--max-elements"),
        ("require 1 << 10^30 > 0".into(), "--max-digits"),
        (format!("require 0x{} > 0", "f".repeat(17_000)), "--max-digits"),
        (format!("let b = 10^19000 input x in {{{}}}", "b, ".repeat(200_000)), "--max-work"),
        ("input x[1000] require distinct(x)".into(), "--max-work"),
        (doubled("let f0(a) = a", " let f$(a) = f@(a) + f@(a)") + " require f70(0) = 0", "--max-work"),
        (
            doubled("input z input b : bool let c0 = 0", " let c$ = if z > $ then 2c@ else 2c@ + 1")
                + " require c70 * z > 0",
            "--max-work",
        ),
        (doubled("let t0 = []", " let t$ = [t@, t@]"), "more than 8 dimensions"),
    ] {
        let message = read_str("spec", &text, Pa, &limits).unwrap_err().to_string();
        assert!(message.lines().next().unwrap().contains(flag), "{message}");
    }
}

#[test]
fn depth_overflows_no_stack() {
    const DEEP: usize = 20_000;
    let calls = each(DEEP, |i| format!(" let f{}(a) = f{i}(a) + 1", i + 1));
    let choice = each(DEEP, |i| format!("if z = {i} then {} else ", i % 3));
    for (text, plain) in [
        (format!("let f0(a) = a {calls} require f{DEEP}(z) > 0"), format!("require z + {DEEP} > 0")),
        (format!("require {}z{} > 0", "sum(".repeat(DEEP), " for i in 0..0)".repeat(DEEP)), "require z > 0".into()),
        (format!("require all(z > 0 {})", " for i in 0..0".repeat(DEEP)), "require z > 0".into()),
        (format!("let t = [0] require z > {}0{}", "t[".repeat(DEEP), "]".repeat(DEEP)), "require z > 0".into()),
        (format!("require ({choice} 0) * z > 0"), format!("require ({} 0) > 0", choice.replace(" else", "z else"))),
    ] {
        let [spec, expected] = [text, plain].map(|text| read(Pa, &format!("input z {text}")));
        assert_eq!(fingerprint(&spec), fingerprint(&expected));
    }
}
