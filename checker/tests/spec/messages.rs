//! What the `.pa` reader says beyond the first line of an error: hints, further errors, and warnings.

use crate::{each, fingerprint, read, try_read};
use pfns_check::spec::Format::Pa;

const DECLARATIONS: &str = "let N = 4 input speed, n, x[2] input p, q : bool output y require y > speed\n";

fn message(text: &str) -> String {
    try_read(Pa, text).map_or_else(|error| error.to_string(), |_| "accepted".into())
}

/// The first line of each warning.
fn warnings(text: &str) -> Vec<String> {
    let first_line = |warning: &pfns_check::spec::Warning| warning.to_string().lines().next().unwrap().to_owned();
    read(Pa, &format!("{DECLARATIONS}{text}")).warnings.iter().map(first_line).collect()
}

#[test]
fn a_slip_gets_its_hint() {
    for (text, hint) in [
        ("require y > sped", "did you mean `speed`?"),
        ("require y > sepdd + 1", "declare it first"),
        ("require y > Speed", "names are case-sensitive; did you mean `speed`?"),
        ("require y > cuont(p)", "did you mean `count`?"),
        ("require y > sqrt(n)", "built in are sum, count"),
        ("require p = ture", "did you mean `true`?"),
        ("let f(width) = widht", "did you mean `width`?"),
        ("require y > w input w", "a name is known after its declaration"),
        ("requrie y > 0", "did you mean `require`?"),
        ("minimise y", "did you mean `minimize`?"),
        ("y > 0", "`require` or `assume` before a condition"),
        ("constraint y > 0", "a requirement starts with `require`"),
        ("input w 0..9", "`in` is missing"),
        ("input w : itn", "did you mean `int`?"),
        ("input bool w", "`input a, b : int`"),
        ("input w : bool[4]", "the size of an array follows its name"),
        ("input w in [0, 9]", "a range is written `LO..HI`"),
        ("input w in 0...9", "a range is written `LO..HI`"),
        ("input w in 0 to 9", "a range is written `LO..HI`"),
        ("require y = if p thne 1 else 2", "did you mean `then`?"),
        ("require y = 1 if p else 2", "`if c then a else b`"),
        ("require y = p ? 1 : 2", "`if c then a else b`"),
        ("require if p then q\nrequire p", "write `c => e`"),
        ("require y >\nrequire p", "the statement before this keyword is not complete"),
        ("require p -> q", "an implication is written `=>`"),
        ("require p <-> q", "an equivalence is written `<=>`"),
        ("require y => 3", "\"at least\" is written `>=`"),
        ("require y =< 3", "write `<=`"),
        ("require y <> 3", "write `!=`"),
        ("require y /= 3", "write `!=`"),
        ("require p /\\ q", "write `and`"),
        ("require p ^ q", "write `xor`"),
        ("require y = 2**3", "a power is written with `^`"),
        ("require y = n / 2", "write `div`"),
        ("require y = p * n", "write `if b then x else 0`"),
        ("require p + q <= 1", "count(a, b)"),
        ("require y = 2(n + 1)", "an operator such as `*`"),
        ("require y = x[0, 1]", "`x[i][j]`"),
        ("require y not in 0..3", "`not x in LO..HI`"),
        ("let f(i) = x[i]\nrequire f(1) < f(2)", "this is within the call `f(2)` on line 3"),
    ] {
        let message = message(&format!("{DECLARATIONS}{text}"));
        let mut helps = message.lines().filter_map(|line| line.strip_prefix("  help: "));
        assert!(helps.any(|help| help.contains(hint)), "{text}\n{message}");
    }
}

#[test]
fn each_statement_gets_its_own_error_and_no_echo() {
    let text = "input load[4] in 0..9.5\ninput top\noutput y\nrequire y >= load[0]\nrequire y <= tpo\n\
                require y != tpo + 1\nrequire y / 2 = mod\nminimize y * top\nexample top = 1";
    let expected = [
        "spec:1:21: `9.5` is not an integer",
        "error: spec:5:14: `tpo` is not declared",
        "error: spec:7:11: `/` is not part of the language",
        "error: spec:8:10: `y * top` multiplies two variables",
    ];
    assert_eq!(message(text).lines().filter(|line| !line.starts_with(' ')).collect::<Vec<_>>(), expected);
    for statement in ["require 1\n", "require /\n"] {
        assert_eq!(message(&each(1000, |_| statement.into())).matches("spec:").count(), 10);
    }
}

#[test]
fn two_slashes_that_look_like_a_division_get_a_warning() {
    for (text, comment) in [
        ("require y <= speed", "// 16"),
        ("require y <= speed", "//2 # halved"),
        ("require y <= (speed + N - 1)", "// N"),
        ("require y <= x[0]", "// n"),
        ("require y <= speed * 3", "// 4 + 1"),
        ("require 0 <= speed", "// N <= y"),
        ("require y <= speed", "// (2 * N)"),
        ("require y <= speed", "// 0x10;"),
        ("let half = 4096", "// 2"),
        ("let words = 4 * 1024", "// 8"),
        ("let each = 100", "// N"),
        ("let f(a, b) = a", "// b"),
    ] {
        let found = warnings(&format!("{text} {comment}"));
        assert_eq!(found, [format!("spec:2:{}: `{comment}` is a comment, not a division", text.len() + 2)]);
        let [with, without] = [comment, ""].map(|end| fingerprint(&read(Pa, &format!("{DECLARATIONS}{text} {end}"))));
        assert_eq!(with, without);
    }
}

#[test]
fn an_ordinary_comment_gets_none() {
    for text in [
        "// 16",
        "require y <= speed //",
        "require y <= speed // litres",
        "require y <= speed // 16 is the limit",
        "require y <= speed // speed is in km/h",
        "require y <= speed // speed",
        "require y <= speed // 5ms",
        "require y <= speed // 3.2",
        "require y <= speed // (see above)",
        "require y <= speed // 0 = off, 1 = on",
        "require y <= speed // 10..20",
        "require y <= speed /// 16",
        "require y <= speed # // 16",
        "require y <= speed; // 16",
        "require y <= speed\n// 16",
        "require y = 0 (mod 8) // y mod 8 = 0",
        "require y = 0 (mod 8) // 8",
        "require p => q // not p or q",
        "require p => q // 2",
        "input w // 16",
        "input größe in 0..9 // größe",
        "input w[8] // 8",
        "input w in 0..255 // 2^8 - 1",
        "input w in 0..0xFF // 255",
        "let day = 1440 // 24 * 60",
        "let day = 24 * 60 // 1440",
    ] {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}

#[test]
fn an_empty_range_gets_one_warning() {
    for (text, place) in [
        ("input w in 85..-20", "12: `85..-20`"),
        ("output v[3][2], w in 1..0", "22: `1..0`"),
        ("input w in n+1..n", "12: `n+1..n`"),
        ("output w in {}", "13: `{}`"),
        ("output w in {i for i in 0..N if i > N}", "13: `{i for i in 0..N if i > N}`"),
        ("require y in N..0 => p", "14: `N..0`"),
        ("require all(y > i for i in N-1..0)", "28: `N-1..0`"),
        ("require y > clamp(n, 9, 0)", "22: `9, 0`"),
    ] {
        let spec = read(Pa, &format!("{DECLARATIONS}{text}"));
        let found: Vec<String> = spec.warnings.iter().filter(|w| w.is_empty_range()).map(|w| w.to_string()).collect();
        assert!(found.len() == 1 && found[0].starts_with(&format!("spec:2:{place} is empty")), "{text}\n{found:?}");
    }
    for text in [
        "input w in 3..3",
        "input w in n..0",
        "require all(y > i for i in 0..N-5)",
        "require all(y > j for i in 0..N for j in i+2..N)",
    ] {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}

#[test]
fn a_number_or_a_shift_that_may_be_misread_gets_a_warning() {
    let product = "spec:2:22: `0x1` is read as the product 0*x1, since x1 is declared";
    assert_eq!(warnings("input x1 require y > 0x1"), [product]);
    assert_eq!(warnings("input x1 require y > 0x01 + 0*x1 + 10x1"), [""; 0]);
    assert_eq!(
        warnings("require y < 1 << N - 1"),
        ["spec:2:13: `1 << N - 1` adds or subtracts first, and then shifts"]
    );
    assert_eq!(warnings("require y < (1 << N) - 1 and y < 1 << (N - 1)"), [""; 0]);
}

#[test]
fn an_example_gives_each_input_one_constant() {
    for (example, cause) in [
        ("a = 1", "1: the example gives no value to b[0]"),
        ("a = 1, b[0] = true", "1: the example gives no value to b[1]"),
        ("a = 1, b = [true]", "20: `[true]` is an array of length 1, where an array of length 2 is expected"),
        ("a = 1, b = true", "20: `true` is a single value, where an array of length 2 is expected"),
        ("a = 1, b = [1, 0]", "20: `[1, 0]` is an integer, where a Boolean is expected"),
        ("a = 1, a = 1", "16: `a` is given two values"),
        ("a = y", "13: `y` is not a constant"),
        ("y = 1", "9: `y` is not an input"),
        ("a < 1", "9: `a < 1` does not give an input its value"),
        ("a = 1, b = [true, true]: y", "34: `y` is an integer, where a Boolean is expected"),
        ("a = 1, b = [true, true]: h = 0", "34: `h = 0` mentions the hidden output h"),
        ("a = 1, b = [true, true]: exists k: y = 2k", "34: `exists k: y = 2k` is a quantifier in an example"),
    ] {
        let got =
            message(&format!("input a input b[2] : bool output y output hidden h require y = 2h\nexample {example}"));
        assert!(got.starts_with(&format!("spec:2:{cause}")), "{example}\n{got}");
    }
}
