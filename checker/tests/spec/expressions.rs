//! Random expressions, written in both syntaxes together with their values in machine integers.

use crate::{below, evaluate, fingerprint, holds, pick, printed, read};
use pfns_check::spec::Format::{Pa, Smt2};
use pfns_check::terms::{Builder, IntExt, cone, statement_roots};
use pfns_kernel::Term;
use quickcheck::Gen;
use std::collections::HashSet;

const POINTS: usize = 12;
const NAMES: [&str; 5] = ["x", "z", "p", "q", "y"];

/// The precedence levels of the language, loosest first.
const OPEN: u8 = 0;
const IFF: u8 = 1;
const IMPLIES: u8 = 2;
const OR: u8 = 3;
const AND: u8 = 4;
const NOT: u8 = 5;
const COMPARISON: u8 = 6;
const SUM: u8 = 7;
const PRODUCT: u8 = 8;
const SIGN: u8 = 9;
const ATOM: u8 = 10;

#[derive(Clone)]
struct Expression {
    pa: String,
    level: u8,
    smt: String,
    /// At each point; true is 1.
    values: [i64; POINTS],
}

/// In the patterns, `$i` is operand i. In `.pa` it has parentheses only if it binds less tightly than its given level.
fn node(pa: &str, level: u8, smt: &str, operands: &[(&Expression, u8)], value: impl Fn(&[i64]) -> i64) -> Expression {
    let (mut pa, mut smt) = (pa.to_owned(), smt.to_owned());
    for (index, &(operand, least)) in operands.iter().enumerate() {
        let (hole, bracketed) = (format!("${index}"), format!("({})", operand.pa));
        pa = pa.replace(&hole, if operand.level < least { &bracketed } else { &operand.pa });
        smt = smt.replace(&hole, &operand.smt);
    }
    let values =
        std::array::from_fn(|at| value(&operands.iter().map(|operand| operand.0.values[at]).collect::<Vec<_>>()));
    Expression { pa, level, smt, values }
}

fn constant(value: i64) -> Expression {
    let smt = if value < 0 { format!("(- {})", -value) } else { value.to_string() };
    node(&value.to_string(), SIGN, &smt, &[], |_| value)
}

struct Writer {
    random: Gen,
    points: [[i64; 5]; POINTS],
}

impl Writer {
    fn variable(&mut self, choices: &[usize]) -> Expression {
        let index = pick(&mut self.random, choices);
        Expression {
            pa: NAMES[index].into(),
            level: ATOM,
            smt: NAMES[index].into(),
            values: self.points.map(|point| point[index]),
        }
    }

    fn integer(&mut self, depth: u32) -> Expression {
        let k = constant(pick(&mut self.random, &[-6, -3, -2, -1, 1, 2, 3, 4, 6]));
        if depth == 0 || below(&mut self.random, 4) == 0 {
            return if below(&mut self.random, 4) == 0 { k } else { self.variable(&[0, 1, 4]) };
        }
        let (a, b) = (&self.integer(depth - 1), &self.integer(depth - 1));
        match below(&mut self.random, 10) {
            0 => node("$0 + $1", SUM, "(+ $0 $1)", &[(a, SUM), (b, PRODUCT)], |v| v[0] + v[1]),
            1 => node("$0 - $1", SUM, "(- $0 $1)", &[(a, SUM), (b, PRODUCT)], |v| v[0] - v[1]),
            2 => node("-$0", SIGN, "(- $0)", &[(a, SIGN)], |v| -v[0]),
            3 => node("$0 * $1", PRODUCT, "(* $1 $0)", &[(a, PRODUCT), (&k, SIGN)], |v| v[0] * v[1]),
            4 => node("$0 div $1", PRODUCT, "(div $0 $1)", &[(a, PRODUCT), (&k, SIGN)], |v| v[0].div_euclid(v[1])),
            5 => node("$0 mod $1", PRODUCT, "(mod $0 $1)", &[(a, PRODUCT), (&k, SIGN)], |v| v[0].rem_euclid(v[1])),
            6 => node("abs($0)", ATOM, "(abs $0)", &[(a, OPEN)], |v| v[0].abs()),
            7 => node("min($0, $1)", ATOM, "(let ((x $0) (z $1)) (ite (< x z) x z))", &[(a, OPEN), (b, OPEN)], |v| {
                v[0].min(v[1])
            }),
            8 => node("max($0, $1)", ATOM, "(larger $0 $1)", &[(a, OPEN), (b, OPEN)], |v| v[0].max(v[1])),
            _ => self.choice(depth, a, b),
        }
    }

    fn choice(&mut self, depth: u32, a: &Expression, b: &Expression) -> Expression {
        let operands = [(&self.formula(depth - 1), OPEN), (a, OPEN), (b, OPEN)];
        node("if $0 then $1 else $2", OPEN, "(ite $0 $1 $2)", &operands, |v| if v[0] == 1 { v[1] } else { v[2] })
    }

    fn comparison(&mut self, depth: u32) -> Expression {
        let m = constant(pick(&mut self.random, &[1, 2, 3, 4, 6]));
        let [a, b, c] = [(); 3].map(|()| self.integer(depth.min(2)));
        let (pa, smt, test): (_, _, fn(&[i64]) -> bool) = match below(&mut self.random, 9) {
            0 => ("$0 = $1", "(= $0 $1)", |v| v[0] == v[1]),
            1 => ("$0 != $1", "(distinct $0 $1)", |v| v[0] != v[1]),
            2 => ("$0 < $1", "(< $0 $1)", |v| v[0] < v[1]),
            3 => ("$0 >= $1", "(>= $0 $1)", |v| v[0] >= v[1]),
            4 => ("$0 > $1", "(> $0 $1)", |v| v[0] > v[1]),
            5 => ("$0 <= $1 <= $2", "(<= $0 $1 $2)", |v| v[0] <= v[1] && v[1] <= v[2]),
            6 => ("$0 < $1 != $2", "(and (< $0 $1) (not (= $1 $2)))", |v| v[0] < v[1] && v[1] != v[2]),
            7 => ("$0 = $1 (mod $3)", "((_ divisible $3) (- $0 $1))", |v| (v[0] - v[1]) % v[3] == 0),
            _ => ("$0 != $1 (mod $3)", "(distinct (mod $0 $3) (mod $1 $3))", |v| (v[0] - v[1]) % v[3] != 0),
        };
        node(pa, COMPARISON, smt, &[(&a, SUM), (&b, SUM), (&c, SUM), (&m, SUM)], |v| test(v).into())
    }

    fn formula(&mut self, depth: u32) -> Expression {
        if depth == 0 || below(&mut self.random, 3) == 0 {
            return if below(&mut self.random, 4) == 0 { self.variable(&[2, 3]) } else { self.comparison(depth) };
        }
        let (a, b) = (&self.formula(depth - 1), &self.formula(depth - 1));
        match below(&mut self.random, 7) {
            0 => node("not $0", NOT, "(not $0)", &[(a, NOT)], |v| 1 - v[0]),
            1 => node("$0 and $1", AND, "(and $0 $1)", &[(a, AND), (b, AND)], |v| v[0] & v[1]),
            2 => node("$0 or $1", OR, "(or $0 $1)", &[(a, OR), (b, OR)], |v| v[0] | v[1]),
            3 => node("$0 => $1", IMPLIES, "(=> $0 $1)", &[(a, OR), (b, IMPLIES)], |v| (1 - v[0]) | v[1]),
            4 => node("$0 <=> $1", IFF, "(= $0 $1)", &[(a, IFF), (b, IMPLIES)], |v| 1 - (v[0] ^ v[1])),
            5 => node("$0 != $1", COMPARISON, "(xor $0 $1)", &[(a, ATOM), (b, ATOM)], |v| v[0] ^ v[1]),
            _ => self.choice(depth, a, b),
        }
    }
}

/// The gates are distinct, all in use, and as the builder's normalizing methods make them.
fn assert_normal(spec: &pfns_check::spec::Spec) {
    let (gates, used) = (&spec.terms[NAMES.len()..], cone(&spec.terms, statement_roots(&spec.statement)));
    assert!(used[NAMES.len()..].iter().all(|&used| used) && gates.iter().collect::<HashSet<_>>().len() == gates.len());
    let mut builder = Builder::from_terms(&spec.terms);
    for gate in gates {
        let made = match gate {
            Term::Le(sum) if sum.terms.last().unwrap().1.is_positive() => builder.nonpositive(sum.clone()).term(),
            Term::And(lits) => builder.and(lits.clone()).term(),
            Term::Linear(sum) if sum.terms.is_sorted() => builder.int(sum.clone()),
            &Term::Max(a, b) => builder.max(builder.form(a), builder.form(b)).terms[0].0,
            &Term::Min(a, b) => builder.min(builder.form(a), builder.form(b)).terms[0].0,
            &Term::Ite(condition, a, b) => builder.ite(condition, builder.form(a), builder.form(b)).terms[0].0,
            Term::Div(a, divisor) => builder.div(&builder.form(*a), divisor).terms[0].0,
            _ => panic!("{gate:?} is not normal"),
        };
        assert_eq!(&builder[made], gate);
    }
}

#[test]
fn both_syntaxes_agree_with_machine_integers_and_print_to_the_same_digest() {
    for seed in 0..3000 {
        let mut random = Gen::from_size_and_seed(100, seed);
        let points = [(); POINTS]
            .map(|()| [15, 15, 2, 2, 15].map(|count| below(&mut random, count) as i64 - (count as i64 - 1) / 2));
        let mut writer = Writer { random, points };
        let (formula, unused) = (writer.formula(4), writer.formula(3));
        let pa = |lets: &str| read(Pa, &format!("output y input x, z input p, q : bool {lets} require {}", formula.pa));
        let smt = format!(
            "(define-fun larger ((x Int) (y Int)) Int (ite (< x y) y x))
             (assert (forall ((x Int) (z Int) (p Bool) (q Bool)) (exists ((y Int)) {})))",
            formula.smt
        );
        assert_eq!(fingerprint(&pa("")), fingerprint(&pa(&format!("let unused = {}", unused.pa))), "seed {seed}");
        for spec in [pa(""), read(Smt2, &smt)] {
            for (point, value) in points.iter().zip(formula.values) {
                let values = evaluate(&spec.terms, point);
                assert_eq!(holds(&values, spec.statement.requirements), value == 1, "{} at {point:?}", formula.pa);
                assert_eq!(spec.requirements.iter().all(|(lit, _)| holds(&values, *lit)), value == 1);
            }
            assert_normal(&spec);
            let text = printed(&spec);
            assert_eq!(fingerprint(&read(Pa, &text)), fingerprint(&spec), "{}\n{text}", formula.pa);
        }
    }
}
