//! Regular circuits become loops and tables, costly sides of a condition become branches, and all still agree with `eval`.

use crate::code::compare;
use crate::theorem;
use pfns_check::emit;

/// A chain of `length` steps from `start` that no loop can follow, named `name0` and so on.
pub fn irregular(name: &str, start: &str, length: usize) -> String {
    let step = |n: usize| {
        let last = format!("{name}{}", n - 1);
        let value = match (n * n).count_ones() % 3 {
            0 => format!("abs({last} - {n})"),
            1 => format!("if {last} mod 3 = 0 then {last} + {n} else b - {last}"),
            _ => format!("({last} + a) mod {}", n + 1000),
        };
        format!("let {name}{n} = {value}\n")
    };
    format!("let {name}0 = {start}\n{}", (1..=length).map(step).collect::<String>())
}

/// Each spec, and what its C must contain.
pub fn specs() -> Vec<(String, &'static str)> {
    let names = |stem: &str| (0..14).map(|n| format!("{stem}{n}")).collect::<Vec<_>>();
    let (asks, grants) = (names("ask"), names("grant"));
    let grant = |n: usize| {
        let free = if n == 0 { "true".into() } else { format!("free{}", n - 1) };
        format!("let free{n} = {free} and not ask{n}  require grant{n} <=> {free} and ask{n}\n")
    };
    let rule: String = (0..14).map(grant).collect();
    let curve = |(n, slope): (i32, i32)| format!("if x < {} then ({slope}x + {n}) div {} else ", 90 * n - 400, n + 2);
    let curve: String = (0..).zip([3, -7, 11, 5, -13, 2, 17, -4, 9, 6, -19, 8]).map(curve).collect();
    let loads = "output on[12] : bool  require sum(if on[i] then load[i] else 0 for i in 0..11) <= budget  maximize on[i] for i in 0..11";
    let ranked = (0..16).map(|n| format!("(if go{n} then {} else 0)", 7 * n % 16 + 1)).collect::<Vec<_>>().join(" + ");
    let singles = |stem: &str, count: usize| (0..count).map(|n| format!("{stem}{n}")).collect::<Vec<_>>().join(",");
    let only_if: String = (0..16).map(|n| format!("require go{n} => ask{n}\n")).collect();
    let (asked, gone) = (singles("ask", 16), singles("go", 16));
    let drawn = (0..12).map(|n| format!("(if on{n} then load{n} else 0)")).collect::<Vec<_>>().join(" + ");
    let first = (0..12).map(|n| format!("(if on{n} then 1 else 0)")).collect::<Vec<_>>().join(", ");
    let table = [
        (format!("input budget in 0..900  input {} in 0..200  output {} : bool  require {drawn} <= budget  maximize {first}", singles("load", 12), singles("on", 12)), "if (i < 11) {"),
        (format!("input {asked} : bool  output {gone} : bool  {only_if} require count([{gone}]) <= 1  maximize {ranked}"), "[(int32_t)table0[i]]"),
        ("input a, b, c in 0..1023  input d, e in -8..7  input f, g in 1..4  output y  require y = a + b - c + d + e - f + g".into(), "((uint64_t)in->d + 8U) | ((uint64_t)in->e + 8U)) > 15U"),
        ("input a, b in 2^63 - 4..2^63 - 1  input c, d in -(2^63)..-1  input e, f in 0..2^63 - 1  output p : bool  require p <=> a + c + e < b + d + f".into(), " | "),
        ("input a, b in -99..99  output p, q : bool  require (p <=> abs(a - b) <= 17) and (q <=> abs(a - b) > 150)".into(), "<= -18"),
        ("input x in 0..99999  output y, z  require y = x div 10 - 7 * (x div 70) and z = 3 * (x div 4) - 24 * (x div 32)".into(), "% 7U"),
        ("input mass in 0..250  output n[3] in 0..4  minimize abs(9n[0] + 23n[1] + 41n[2] - mass), sum(n)".into(), "table0"),
        (format!("input budget in 0..900  input load[12] in 0..200  {loads}"), "in->load[i"),
        (format!("input {} : bool  output {} : bool  {rule}", asks.join(","), grants.join(",")), "for ("),
        (format!("input {} in -9..9  output y  require y = max({0})", asks.join(",")), "for ("),
        ("input cap, w[3] in 0..4000  output y in 0..4000  require sum(min(w[i], y) for i in 0..2) <= cap  maximize y".into(), "for ("),
        ("input x[2][20] in -2^40..2^40  output y[20]  require all(y[i] = max(x[0][i], 3 * x[1][19 - i]) for i in 0..19)".into(), "out->y[i"),
        ("input x[24]  output y  require y = sum((i * i - 99) * x[i] for i in 0..23)".into(), "uint64_t"),
        ("input x[24] in 0..2^62  output p : bool  require p <=> sum((2 * (i mod 2) - 1) * x[i] for i in 0..23) < 7".into(), "Overflow: impossible"),
        (format!("input x in -500..800  output y  require y = {curve} x"), "table3"),
        (format!("input x in -2^40..2^40  output y  require y = max(-999, min(2^35, {curve} x))"), "table0"),
        ("input i in 3..14  let t = [0, 0, 0, 9, -70, 5, 300, 8, 1, 44, 2, 90, 7, 61, 3]  output y  require y = t[i]".into(), "table0[12]"),
        (format!("input a, b in -999..999  input p : bool  output y, z {}{} require y = (if p then u40 else if a < 0 then v40 else b)  require z = (if p then u20 else 1)", irregular("u", "a", 40), irregular("v", "2b", 40)), "if (in->p) {\n"),
        ("input x in 0..2^32 - 1  output y, z  require y = 1000x div 7 and z = x mod 1000".into(), "(uint32_t)in->x / 7U"),
        ("input x in 2^40..2^40 + 2^31  output y  require y = x div 10".into(), "const uint32_t"),
    ];
    table.into()
}

#[test]
fn the_outputs_of_one_side_share_its_branch() {
    let (u, v) = (irregular("u", "a", 40), irregular("v", "2b", 40));
    let spec = format!(
        "input a, b in -999..999  input p : bool  output x, y, z  {u}{v}
         require x = (if p then u20 else v10) and y = (if p then u30 else v25) and z = (if p then u40 else v40)"
    );
    let theorem = theorem("sides.pa", &spec);
    let code = emit::c(&theorem, "pfns");
    assert_eq!(["if (in->p) {", "if (!in->p) {"].map(|test| code.matches(test).count()), [1, 1], "{code}");
    assert!(compare(&[theorem], true)[0] > 100);
}

#[test]
fn each_shape_gets_its_code() {
    let theorems: Vec<_> = specs().iter().map(|(spec, _)| theorem("shape.pa", spec)).collect();
    for (theorem, (spec, expected)) in theorems.iter().zip(specs()) {
        let code = emit::c(theorem, "pfns");
        assert!(code.contains(expected), "no {expected} for {spec} in\n{code}");
    }
    assert!(compare(&theorems, true)[0] > 2000);
}
