//! The emitted C and Rust give what `eval` gives, or say that they overflowed.

use crate::compiled::{answers, members};
use crate::{examples, shapes, theorem};
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::limits::Limits;
use pfns_check::terms::declared_ranges;
use pfns_check::{Theorem, Verdict, emit};
use pfns_kernel::{Int, Role, Sort};
use quickcheck::{Arbitrary, Gen};

const OVERFLOW: i64 = 3;
/// Inputs and constants up to this size are far from any overflow.
const SMALL: i64 = 1 << 12;

/// Random inputs: small, anywhere, in the declared range, and next to its ends and to those of `i64`.
fn points(theorem: &Theorem, random: &mut Gen) -> Vec<Vec<i64>> {
    let certificate = theorem.certificate();
    let ranges = declared_ranges(&certificate.terms, &certificate.statement);
    let variables = certificate.statement.variables.iter().zip(&certificate.terms).zip(&ranges);
    let inputs: Vec<_> = variables.filter(|((variable, _), _)| variable.role == Role::Input).collect();
    let mut value = |round: usize, sort, (low, high): &(Option<Int>, Option<Int>)| {
        let end = |end: &Option<Int>, or| end.as_ref().and_then(Int::small).unwrap_or(or);
        let (low, high, bits) = (end(low, i64::MIN), end(high, i64::MAX), i64::arbitrary(random));
        let inside = i128::from(low) + i128::from(bits).rem_euclid((i128::from(high) - i128::from(low)).max(0) + 1);
        let near = |end: i64| end.saturating_add(bits % 3);
        match (sort, if round.is_multiple_of(2) { round / 2 % 7 } else { usize::from(u8::arbitrary(random)) % 7 }) {
            (Sort::Bool, _) => bits & 1,
            (_, 0) => bits % 20,
            (_, 1) => bits % SMALL,
            (_, 2) => inside as i64,
            (_, 3) => bits >> (u8::arbitrary(random) % 64),
            (_, 4) => near(*random.choose(&[low, high]).unwrap()),
            (_, 5) => *random.choose(&[low, high]).unwrap(),
            _ => near(*random.choose(&[i64::MIN, i64::MAX, i64::MIN / 2, i64::MAX / 2, i64::MAX / 3, 0]).unwrap()),
        }
    };
    (0..600).map(|round| inputs.iter().map(|((_, term), range)| value(round, term.sort(), range)).collect()).collect()
}

/// Compares the compiled code with `eval`, and counts each status. With `modest`, small inputs must not overflow.
pub fn compare(theorems: &[Theorem], modest: bool) -> [usize; 4] {
    let mut random = Gen::from_size_and_seed(100, 64);
    let cases: Vec<_> = theorems.iter().map(|theorem| (theorem, points(theorem, &mut random))).collect();
    let mut counts = [0; 4];
    for ((theorem, points), answers) in cases.iter().zip(answers(&cases)) {
        let (code, mut evaluator) = (emit::c(theorem, "pfns"), Evaluator::new(theorem, &Limits::default()));
        for (point, (status, outputs)) in points.iter().zip(answers) {
            counts[status as usize] += 1;
            let exact = |values: &[i64]| values.iter().copied().map(Int::new).collect::<Vec<_>>();
            let outcome = match status {
                0 => Outcome::Ok(exact(&outputs)),
                1 => Outcome::Unrealizable,
                2 => Outcome::OutsideAssumptions,
                _ => {
                    let small = modest && point.iter().all(|value| (-SMALL..SMALL).contains(value));
                    assert!(code.contains("Overflow: checked") && !small, "overflow at {point:?} in\n{code}");
                    continue;
                }
            };
            assert_eq!(evaluator.evaluate(&exact(point)), Ok(outcome), "at {point:?} in\n{code}");
        }
    }
    counts
}

/// A random integer expression over `a`, `b`, `p` and `names`.
fn expression(random: &mut Gen, depth: u32, names: &[&str], constants: &[&str]) -> String {
    let (name, k) = (*random.choose(names).unwrap(), *random.choose(constants).unwrap());
    if depth == 0 {
        return if u8::arbitrary(random) % 5 == 0 { format!("({k})") } else { name.into() };
    }
    let [x, y, z] = [depth - 1, depth - 1, 0].map(|depth| expression(random, depth, names, constants));
    match u8::arbitrary(random) % 12 {
        0 => format!("({x} + {y})"),
        1 => format!("({x} - {y})"),
        2 => format!("({x} + ({k}))"),
        3 => format!("(({k}) * {x})"),
        4 => format!("({x} div ({k}))"),
        5 => format!("({x} mod ({k}))"),
        6 => format!("max({x}, {y})"),
        7 => format!("min({x}, {y})"),
        8 => format!("abs({x})"),
        9 => format!("(if {x} < {z} then {y} else {name})"),
        10 => format!("(if p and {x} >= ({k}) then {z} else {y})"),
        _ => format!("(if not p or {x} = {z} then ({k}) else {y})"),
    }
}

fn random_theorems(seed: u64, constants: &[&str], ranges: &[&str]) -> Vec<Theorem> {
    let random = &mut Gen::from_size_and_seed(100, seed);
    let spec = |n: usize| {
        let [a, b] = [(); 2].map(|()| *random.choose(ranges).unwrap());
        let [y, guard, assumed] = [3, 1, 1].map(|depth| expression(random, depth, &["a", "b"], constants));
        let z = expression(random, 2, &["a", "b", "y"], constants);
        let extra = [String::new(), format!("require p or {guard} >= b"), format!("assume {assumed} <= a")];
        format!(
            "input a {a} input b {b} input p : bool output y, z output q : bool\n\
             require y = {y} require z = {z} require q <=> z < a {}",
            extra[n % 3]
        )
    };
    (0..60).map(spec).map(|text| theorem("random.pa", &text)).collect()
}

#[test]
fn random_circuits_with_small_constants() {
    let theorems = random_theorems(1, &["1", "2", "3", "7", "-1", "-5", "256"], &["", "in -50..50", "in 0..2^32"]);
    assert!(compare(&theorems, true).iter().all(|&count| count > 100));
}

#[test]
fn random_circuits_with_constants_at_the_ends() {
    let constants = ["1", "-1", "2", "-3", "2^31", "2^62", "2^63 - 1", "2^63", "-(2^63)", "-(2^63) - 1", "2^64 + 1"];
    let ranges =
        ["", "in -1..1", "in 0..2^63 - 1", "in 2^63 - 3..2^70", "in -(2^63)..-(2^62)", "in 1 - 2^62..2^62 - 1"];
    assert!(compare(&random_theorems(2, &constants, &ranges), false).iter().all(|&count| count > 100));
}

#[test]
fn the_examples() {
    let theorems: Vec<_> = examples().into_iter().map(|(name, text)| theorem(&name, &text)).collect();
    assert!(compare(&theorems, true)[..3].iter().all(|&count| count > 20));
}

#[test]
fn circuits_with_little_in_them() {
    let specs = [
        "output y require y = -(2^63)",
        "input x require x >= 0",
        "input x output y require y = 7",
        "input x output y require y < x and y > x",
        "input x in 2^64..2^65 output y require y = x",
        "input x output y assume x < 0 and x > 0 require y = x",
        "input x in 5..5 output y require y = 3x",
        "input x output y require y = 2^64",
        "input x output y, z require y = x and z = max(x, y)",
        "input x output y require exists k: y = 3k and x <= y < x + 3",
    ];
    assert!(compare(&specs.map(|text| theorem("small.pa", text)), false).iter().all(|&count| count > 0));
}

#[test]
fn a_long_circuit_is_split_into_functions() {
    let chain = shapes::irregular("s", "a + sum(x)", 500);
    let spec = format!("input a, b  input x[30] in -5000..5000  output y {chain} require y = s500");
    let theorem = theorem("long.pa", &spec);
    assert!(emit::rust(&theorem).contains("fn part_1("));
    assert!(compare(&[theorem], true)[0] > 100);
}

#[test]
fn overflow_starts_exactly_where_the_value_leaves_64_bits() {
    let (least, greatest) = (i64::MIN, i64::MAX);
    let table = [
        ("x + 1", greatest - 1, Some(greatest)),
        ("x + 1", greatest, None),
        ("x - 1", least + 1, Some(least)),
        ("x - 1", least, None),
        ("-x", least + 1, Some(greatest)),
        ("-x", least, None),
        ("3x", least / 3, Some(least + 2)),
        ("3x", least / 3 - 1, None),
        ("3x", greatest / 3 + 1, None),
        ("2^64 * x", 0, Some(0)),
        ("2^64 * x", 1, None),
        ("x div 7", -1, Some(-1)),
        ("x mod 7", least, Some(6)),
        ("x div 2^64", least, Some(-1)),
        // Only the side that is taken counts, and only an operand that decides a conjunction.
        ("if x > 0 then 1 else 3x", greatest, Some(1)),
        ("if x > 0 then 1 else 3x", least, None),
        ("max(3x, 5)", least, Some(5)),
        ("if x < 9 and max(3x, 0) mod 2 = 0 then 1 else 0", greatest, Some(0)),
        ("2^300 * x", 0, Some(0)),
        ("2^300 * x", -1, None),
        // The comparison holds for every sum that fits, so folding it would hide the overflow.
        ("if max(x + 9, 0) <= 2^63 - 1 then 1 else 0", greatest, None),
    ];
    let theorems = table.map(|row| theorem("ends.pa", &format!("input x output y require y = ({})", row.0)));
    let cases: Vec<_> = theorems.iter().zip(table).map(|(theorem, row)| (theorem, vec![vec![row.1]])).collect();
    for (row, answers) in table.iter().zip(answers(&cases)) {
        assert_eq!(answers[0], row.2.map_or((OVERFLOW, vec![]), |value| (0, vec![value])), "{row:?}");
    }
}

#[test]
fn the_header_says_whether_overflow_is_possible() {
    let table = [
        ("input x in 0..2^62 - 1 output y require y = 2x + 1", "Overflow: impossible"),
        ("input x in 0..2^62 output y require y = 2x + 1", "Overflow: checked"),
        ("input x output y assume x > 0 require y = x - 9", "Overflow: impossible"),
        ("input a, b output y require y = (if a < b then a div 3 else b mod 5)", "Overflow: impossible"),
        ("input x output y require y = x + 2^64", "Overflow: checked"),
        ("input x output y require y = (if x < 0 then x + 5 else x - 5)", "Overflow: impossible"),
        ("input x output y require y = (if 0 <= x <= 99 then max(1000x, 5) + 1 else 0)", "Overflow: impossible"),
        ("input a, b output y require y = (a + b) div 2", "Overflow: impossible"),
        ("input a, b output y assume 0 <= a <= b require y = b - a", "Overflow: impossible"),
        ("input a, b, c output p : bool require p <=> 3a + b < 2^70 * c", "Overflow: impossible"),
        (
            "input a output q, r require a = 97q + r and abs(r) < 97 and (a >= 0 => r >= 0) and (a <= 0 => r <= 0)",
            "Overflow: impossible",
        ),
        (
            "input t[4][4] in 2^59..2^59 + 99  output p[4] in 0..3
             require all(p[i] != p[j] for i in 0..3 for j in 0..i-1)
             minimize sum(if p[i] = j then t[i][j] else 0 for i in 0..3 for j in 0..3)",
            "Overflow: impossible",
        ),
    ];
    for (spec, expected) in table {
        let theorem = theorem("header.pa", spec);
        for (code, check) in
            [(emit::c(&theorem, "pfns"), "return PFNS_OVERFLOW"), (emit::rust(&theorem), "Error::Overflow")]
        {
            assert!(code.contains(expected) && code.contains(&Verdict::new(&theorem).digest), "{code}");
            assert_eq!(code.contains(check), !code.contains("Overflow: impossible"), "{code}");
        }
    }
}

#[test]
fn any_name_becomes_a_safe_and_distinct_identifier() {
    let long = "n".repeat(70);
    let names = [
        ("Flow Rate", "flow_rate_3"),
        ("flow_rate", "flow_rate"),
        ("flow_rate_2", "flow_rate_2"),
        ("int", "int_2"),
        ("int_", "int_"),
        ("self", "self_"),
        ("errno", "errno_"),
        ("INT64_MAX", "int64_max"),
        ("int64_t", "int64_t"),
        ("t0", "t0"),
        ("2nd", "v_2nd"),
        ("_", "v"),
        ("δ", "u03b4"),
        ("*/ #error /*", "error"),
        ("a??/\nb", "a_b"),
        ("\u{202e}x", "u202e_x"),
        (&long, &long[..48]),
        (&long[1..], &format!("{}_2", &long[..48])),
    ];
    let declarations: String = names.iter().map(|name| format!("(declare-const |{}| Int)", name.0)).collect();
    let sum: String = (1..).zip(&names).map(|(factor, name)| format!("(* {factor} |{}|)", name.0)).collect();
    let spec = format!("{declarations} (assert (exists ((return Int)) (= return (+ {sum}))))");
    let theorem = theorem("names.smt2", &spec);
    let (c, rust) = (emit::c(&theorem, "*/ 9"), emit::rust(&theorem));
    let identifiers: Vec<String> = members(&rust, "Inputs").into_iter().map(|member| member.name).collect();
    assert_eq!(identifiers, names.map(|name| name.1));
    assert!(c.contains("v_9_eval(") && c.contains("`{U+002A}{U+002F} #error {U+002F}{U+002A}`"), "{c}");
    assert!(c.is_ascii() && rust.is_ascii());
    assert!(compare(&[theorem], true)[0] > 0);
}

#[test]
fn arrays_are_arrays_in_both_languages() {
    let spec = "input n  input Grid[2][3] in -9..9  input int[2] : bool  input grid
        output row[2]  output low[2][3] : bool  output only[1]
        require all(row[i] = sum((j + 1) * Grid[i][j] for j in 0..2) + (if int[i] then n else 0) for i in 0..1)
        require all((low[i][j] <=> Grid[i][j] < grid) for i in 0..1 for j in 0..2) and only[0] = Grid[1][0]";
    let theorem = theorem("arrays.pa", spec);
    let (c, rust) = (emit::c(&theorem, "pfns"), emit::rust(&theorem));
    for member in ["int64_t grid_2[2][3]; /* `Grid`, each from -9 to 9 */", "bool int_[2];", "int64_t only[1];"] {
        assert!(c.contains(member), "{member} in {c}");
    }
    let kinds: Vec<String> = members(&rust, "Outputs").into_iter().map(|member| member.kind).collect();
    assert_eq!(kinds, ["[i64; 2]", "[[bool; 3]; 2]", "[i64; 1]"]);
    let point = vec![100, 1, 2, 3, 4, 5, 6, 0, 1, 3];
    assert_eq!(answers(&[(&theorem, vec![point])]), [[(0, vec![14, 132, 1, 1, 0, 0, 0, 0, 4])]]);
}

#[test]
fn a_sygus_function_may_take_one_variable_twice() {
    let text = "(synth-fun g ((p Int) (q Int)) Int) (declare-var v Int) (constraint (= (g v v) (* 3 v))) (check-synth)";
    let answer = emit::sygus(&theorem("twice.sl", text), &Limits::default()).unwrap();
    assert_eq!(answer, "(\n(define-fun g ((p Int) (q Int)) Int\n  (* 3 q))\n)\n");
}
