//! A name cannot act on a terminal, or pass for another.

use pfns_check::names::{escape, show, show_all};

#[test]
fn one_name() {
    for (name, shown) in [
        ("speed_2", "speed_2"),
        ("größe", "größe"),
        ("温度", "温度"),
        ("$OK$0", "`$OK$0`"),
        ("x = 1, y", "`x = 1, y`"),
        ("", "``"),
        ("a  b", "`a\\u{20}\\u{20}b`"),
        ("a`\\", "`a\\u{60}\\u{5c}`"),
        ("a\n\u{1b}[2K", "`a\\u{a}\\u{1b}[2K`"),
        ("a\u{202e}b", "`a\\u{202e}b`"),
        ("a\u{200d}\u{3164}\u{fe0f}", "`a\\u{200d}\\u{3164}\\u{fe0f}`"),
        ("א", "`\\u{5d0}`"),
    ] {
        assert_eq!(show(name), shown);
    }
}

#[test]
fn names_that_look_alike_are_told_apart() {
    assert_eq!(show_all(["rate", "r\u{430}te", "温度"]), ["rate", "`r\\u{430}te`", "温度"]);
    assert_eq!(show_all(["\u{e9}", "e\u{301}"]), ["`\\u{e9}`", "`e\\u{301}`"]);
    assert_eq!(show_all(["tru\u{435}"]), ["`tru\\u{435}`"]);
}

#[test]
fn any_text() {
    assert_eq!(escape("a 'é' ≤ \\ \"e\u{301}\""), "a 'é' ≤ \\ \"e\u{301}\"");
    assert_eq!(escape("\r\u{7f}\u{9b}\u{2066}\u{2028}"), "\\u{d}\\u{7f}\\u{9b}\\u{2066}\\u{2028}");
}
