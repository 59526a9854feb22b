//! Random small specs with a meaning of their own, so that a certified circuit can be compared with brute force.

mod ranked;

pub use ranked::RankedSpec;

use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::{Int, Theorem, Verdict};
use quickcheck::{Arbitrary, Gen};
use std::fmt::{self, Write};

/// Inputs are tried from −`REACH` to `REACH`. Brute force looks twice as far for outputs.
const REACH: i64 = 3;

/// An expression of either sort. True is 1 and false is 0.
#[derive(Clone, Debug)]
enum Expression {
    Constant(i64),
    Variable(usize),
    Not(Box<Expression>),
    Infix(Box<Expression>, &'static str, Box<Expression>),
    Call(&'static str, Box<Expression>, Box<Expression>),
    Congruent(Box<Expression>, Box<Expression>, i64),
    If(Box<Expression>, Box<Expression>, Box<Expression>),
}

impl Expression {
    fn value(&self, at: &[i128]) -> i128 {
        match self {
            Expression::Constant(value) => (*value).into(),
            Expression::Variable(index) => at[*index],
            Expression::Not(a) => 1 - a.value(at),
            Expression::Congruent(a, b, modulus) => ((a.value(at) - b.value(at)) % i128::from(*modulus) == 0).into(),
            Expression::If(condition, a, b) => if condition.value(at) == 1 { a } else { b }.value(at),
            Expression::Infix(a, operator, b) | Expression::Call(operator, a, b) => {
                let (a, b) = (a.value(at), b.value(at));
                match *operator {
                    "+" => a + b,
                    "*" => a * b,
                    "div" => a.div_euclid(b),
                    "mod" => a.rem_euclid(b),
                    "min" | "and" => a.min(b),
                    "max" | "or" => a.max(b),
                    "<=" | "=>" => (a <= b).into(),
                    "<" => (a < b).into(),
                    "=" | "<=>" => (a == b).into(),
                    "!=" => (a != b).into(),
                    other => unreachable!("no operator {other} is made"),
                }
            }
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Expression::Constant(value) => write!(f, "({value})"),
            Expression::Variable(index) => write!(f, "v{index}"),
            Expression::Not(a) => write!(f, "(not {a})"),
            Expression::Infix(a, operator, b) => write!(f, "({a} {operator} {b})"),
            Expression::Call(name, a, b) => write!(f, "{name}({a}, {b})"),
            Expression::Congruent(a, b, modulus) => write!(f, "({a} = {b} (mod {modulus}))"),
            Expression::If(condition, a, b) => write!(f, "(if {condition} then {a} else {b})"),
        }
    }
}

/// Draws expressions over variables whose flags say which are Boolean.
struct Draw<'a> {
    source: &'a mut Gen,
    booleans: &'a [bool],
}

impl Draw<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *self.source.choose(choices).expect("there are choices")
    }

    fn variable(&mut self, boolean: bool) -> Option<Expression> {
        let fitting: Vec<usize> = (0..self.booleans.len()).filter(|&index| self.booleans[index] == boolean).collect();
        self.source.choose(&fitting).map(|&index| Expression::Variable(index))
    }

    fn constant(&mut self, choices: &[i64]) -> Box<Expression> {
        Box::new(Expression::Constant(self.pick(choices)))
    }

    fn integer(&mut self, depth: u32) -> Box<Expression> {
        let below = depth.saturating_sub(1);
        Box::new(match self.pick(if depth == 0 { b"cvvs" } else { b"vss+++++dmxi" }) {
            b'+' => Expression::Infix(self.integer(below), "+", self.integer(below)),
            b's' => Expression::Infix(self.constant(&[-5, -3, -2, -1, 2, 3, 4]), "*", self.integer(below)),
            b'd' | b'm' => {
                Expression::Infix(self.integer(below), self.pick(&["div", "mod"]), self.constant(&[-3, 2, 3, 5]))
            }
            b'x' => Expression::Call(self.pick(&["min", "max"]), self.integer(below), self.integer(below)),
            b'i' => Expression::If(self.formula(0), self.integer(0), self.integer(below)),
            kind => self
                .variable(false)
                .filter(|_| kind == b'v')
                .unwrap_or_else(|| *self.constant(&[-7, -2, -1, 0, 1, 2, 5])),
        })
    }

    fn formula(&mut self, depth: u32) -> Box<Expression> {
        let size = self.pick(&[0, 1, 1, 2]);
        Box::new(match (self.pick(if depth == 0 { b"<<<<cb" } else { b"<c&&&n" }), self.variable(true)) {
            (b'&', _) => {
                let operator = self.pick(&["and", "and", "or", "or", "=>", "<=>"]);
                Expression::Infix(self.formula(depth - 1), operator, self.formula(depth - 1))
            }
            (b'n', _) => Expression::Not(self.formula(depth - 1)),
            (b'b', Some(variable)) => variable,
            (b'c', _) => Expression::Congruent(self.integer(size), self.integer(0), self.pick(&[2, 3, 4, 6])),
            _ => Expression::Infix(self.integer(size), self.pick(&["<=", "<=", "<", "=", "!="]), self.integer(0)),
        })
    }
}

/// A spec with up to two inputs and up to three outputs.
#[derive(Clone, Debug)]
pub struct RandomSpec {
    /// For each input and then each output, whether it is Boolean.
    booleans: Vec<bool>,
    inputs: usize,
    assumption: Option<Box<Expression>>,
    requirements: Vec<Expression>,
}

impl Arbitrary for RandomSpec {
    fn arbitrary(source: &mut Gen) -> RandomSpec {
        let mut draw = Draw { source, booleans: &[] };
        let (inputs, outputs) = (draw.pick(&[0, 1, 1, 2, 2, 2]), draw.pick(&[0, 1, 1, 1, 2, 2, 2, 3]));
        let booleans: Vec<bool> = (0..inputs + outputs).map(|_| draw.pick(&[false, false, false, true])).collect();
        draw.booleans = &booleans[..inputs];
        let assumption = draw.pick(&[false, false, true]).then(|| draw.formula(0));
        draw.booleans = &booleans;
        let requirements = (0..draw.pick(&[1, 2, 2, 3])).map(|at| *draw.formula(2 - at)).collect();
        RandomSpec { inputs, assumption, requirements, booleans }
    }
}

/// Every point whose integers are at most `reach` from 0.
fn points(booleans: &[bool], reach: i64) -> Vec<Vec<i128>> {
    booleans.iter().fold(vec![vec![]], |points, &boolean| {
        let range = if boolean { 0..=1 } else { -reach..=reach };
        points.iter().flat_map(|point| range.clone().map(move |value| [&point[..], &[value.into()]].concat())).collect()
    })
}

impl RandomSpec {
    /// The spec in the `.pa` language.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (index, &boolean) in self.booleans.iter().enumerate() {
            let role = if index < self.inputs { "input" } else { "output" };
            _ = writeln!(text, "{role} v{index}{}", if boolean { " : bool" } else { "" });
        }
        self.assumption.iter().for_each(|assumption| _ = writeln!(text, "assume {assumption}"));
        self.requirements.iter().for_each(|requirement| _ = writeln!(text, "require {requirement}"));
        text
    }

    /// Whether the requirements hold.
    pub fn is_met(&self, inputs: &[i128], outputs: &[i128]) -> bool {
        let point = [inputs, outputs].concat();
        self.requirements.iter().all(|requirement| requirement.value(&point) == 1)
    }

    /// Panics unless, on a box of inputs, the circuit meets the spec wherever brute force can.
    pub fn compare(&self, theorem: &Theorem) {
        let (mut evaluator, total) = (Evaluator::new(theorem, &Default::default()), Verdict::new(theorem).total);
        let candidates = points(&self.booleans[self.inputs..], 2 * REACH);
        for inputs in points(&self.booleans[..self.inputs], REACH) {
            let assumed = self.assumption.as_ref().is_none_or(|assumption| assumption.value(&inputs) == 1);
            let given: Vec<Int> = inputs.iter().map(|&value| Int::new(value as i64)).collect();
            let outcome = evaluator.evaluate(&given).expect("small inputs evaluate");
            let right = match &outcome {
                Outcome::Ok(outputs) => {
                    let outputs: Vec<i128> =
                        outputs.iter().map(|value| value.big().try_into().expect("it fits")).collect();
                    assumed && self.is_met(&inputs, &outputs)
                }
                Outcome::Unrealizable => assumed && !total && !candidates.iter().any(|y| self.is_met(&inputs, y)),
                _ => !assumed,
            };
            assert!(right, "{outcome:?} at {inputs:?} for\n{}", self.text());
        }
    }
}
