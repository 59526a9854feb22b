//! Small random games, each as text and as functions.

use fastrand::Rng;
use std::ops::RangeInclusive;

pub const STATES: RangeInclusive<i64> = 0..=4;
pub const INPUTS: RangeInclusive<i64> = 0..=2;
pub const OUTPUTS: RangeInclusive<i64> = -1..=2;
const NAMES: [&str; 4] = ["a", "b", "i", "o"];

/// The memories `a` and `b`.
pub type State = [i64; 2];

/// An integer expression over the first few of `NAMES`.
pub enum Expression {
    Sum(Vec<i64>, i64),
    Min(Box<[Expression; 2]>),
    Max(Box<[Expression; 2]>),
    Mod(Box<Expression>, i64),
    Half(Box<Expression>),
    /// The second if the first is positive, else the third.
    If(Box<[Expression; 3]>),
}

impl Expression {
    fn new(random: &mut Rng, names: usize, depth: u32) -> Expression {
        let form = if depth == 0 { 0 } else { random.u8(..8) };
        let mut part = || Expression::new(random, names, depth - 1);
        match form {
            3 => Expression::Min([part(), part()].into()),
            4 => Expression::Max([part(), part()].into()),
            5 => Expression::Mod(part().into(), random.i64(3..=6)),
            6 => Expression::Half(part().into()),
            7 => Expression::If([part(), part(), part()].into()),
            _ => Expression::Sum((0..names).map(|_| [0, 0, 1, 1, -1][random.usize(..5)]).collect(), random.i64(-1..=2)),
        }
    }

    pub fn value(&self, values: &[i64]) -> i64 {
        match self {
            Expression::Sum(factors, constant) => {
                factors.iter().zip(values).map(|(k, v)| k * v).sum::<i64>() + constant
            }
            Expression::Min(parts) => parts[0].value(values).min(parts[1].value(values)),
            Expression::Max(parts) => parts[0].value(values).max(parts[1].value(values)),
            Expression::Mod(part, modulus) => part.value(values).rem_euclid(*modulus),
            Expression::Half(part) => part.value(values).div_euclid(2),
            Expression::If(parts) => parts[if parts[0].value(values) > 0 { 1 } else { 2 }].value(values),
        }
    }

    fn text(&self) -> String {
        match self {
            Expression::Sum(factors, constant) => {
                let addends: String = factors.iter().zip(NAMES).map(|(k, name)| format!(" + ({k})*{name}")).collect();
                format!("({constant}{addends})")
            }
            Expression::Min(parts) => format!("min({}, {})", parts[0].text(), parts[1].text()),
            Expression::Max(parts) => format!("max({}, {})", parts[0].text(), parts[1].text()),
            Expression::Mod(part, modulus) => format!("({} mod {modulus})", part.text()),
            Expression::Half(part) => format!("({} div 2)", part.text()),
            Expression::If(parts) => {
                format!("(if {} > 0 then {} else {})", parts[0].text(), parts[1].text(), parts[2].text())
            }
        }
    }
}

/// The requirements keep both memories in `STATES`. The assumption and the further requirement say "at least 0".
pub struct Game {
    pub initial: State,
    next: [Expression; 2],
    assumption: Expression,
    requirement: Expression,
    pub cost: Option<Expression>,
}

impl Game {
    pub fn new(seed: u64) -> Game {
        let random = &mut Rng::with_seed(seed);
        let mut optional =
            |names| if random.bool() { Expression::new(random, names, 1) } else { Expression::Sum(Vec::new(), 0) };
        let (assumption, requirement) = (optional(3), optional(4));
        Game {
            initial: [random.i64(STATES), random.i64(STATES)],
            next: [Expression::new(random, 4, 2), Expression::new(random, 4, 1)],
            assumption,
            requirement,
            cost: random.bool().then(|| Expression::new(random, 4, 1)),
        }
    }

    pub fn text(&self) -> String {
        let ([a, b], [next_a, next_b]) = (self.initial, self.next.each_ref().map(Expression::text));
        let (assumption, requirement) = (self.assumption.text(), self.requirement.text());
        let objective = self.cost.as_ref().map(|cost| format!("minimize {}", cost.text())).unwrap_or_default();
        format!(
            "state a = {a}\nstate b = {b}\ninput i in 0..2\noutput o in -1..2\nnext a = {next_a}\nnext b = {next_b}\n\
             assume {assumption} >= 0\nrequire 0 <= a <= 4 and 0 <= b <= 4\nrequire {requirement} >= 0\n{objective}\n"
        )
    }

    /// The inputs within the assumptions.
    pub fn inputs(&self, [a, b]: State) -> Vec<i64> {
        INPUTS.filter(|&i| self.assumption.value(&[a, b, i]) >= 0).collect()
    }

    /// The next state, if the output meets the requirements.
    pub fn step(&self, [a, b]: State, input: i64, output: i64) -> Option<State> {
        let values = [a, b, input, output];
        let is_met = STATES.contains(&a) && STATES.contains(&b) && OUTPUTS.contains(&output);
        (is_met && self.requirement.value(&values) >= 0).then(|| self.next.each_ref().map(|next| next.value(&values)))
    }
}
