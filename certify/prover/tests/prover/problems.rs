//! Random circuits over a few variables, and their truth tables.

use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::{Meter, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};

/// The seeds of a test. `PFNS_SEEDS` multiplies their number, for a longer run.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PFNS_SEEDS").map_or(1, |factor| factor.parse().expect("PFNS_SEEDS is a number"))
}

/// A proof over this many integer variables, and then this many Boolean ones.
pub fn empty_proof(integers: usize, booleans: usize) -> Proof {
    let variables = [vec![Term::Variable(Sort::Int); integers], vec![Term::Variable(Sort::Bool); booleans]].concat();
    Proof::new(Builder::from_terms(&variables), Meter::new(None, Default::default()))
}

pub fn constant(value: i64) -> Linear {
    Linear::constant(Int::new(value))
}

/// Builds gates over what it has built before.
pub struct Circuits {
    state: u64,
    pub integers: Vec<Linear>,
    pub booleans: Vec<Lit>,
}

impl Circuits {
    /// Starts from the given variables.
    pub fn new(seed: u64, terms: &Builder, variables: impl IntoIterator<Item = u32>) -> Circuits {
        let mut circuits = Circuits { state: seed, integers: Vec::new(), booleans: Vec::new() };
        variables.into_iter().for_each(|variable| circuits.admit(terms, TermId(variable)));
        circuits
    }

    pub fn admit(&mut self, terms: &Builder, variable: TermId) {
        match terms[variable].sort() {
            Sort::Int => self.integers.push(Linear::term(variable)),
            Sort::Bool => self.booleans.push(variable.lit()),
        }
    }

    /// From `low` to `high`, both included, by SplitMix64.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + ((mixed ^ (mixed >> 31)) % (high - low + 1) as u64) as i64
    }

    pub fn lit(&mut self) -> Lit {
        let at = self.between(0, self.booleans.len() as i64 - 1) as usize;
        self.booleans[at].xor(self.between(0, 1) == 1)
    }

    /// A sum of up to `most` earlier integers and a constant.
    pub fn sum(&mut self, most: i64) -> Linear {
        let mut sum = constant(self.between(-3, 3));
        for _ in 0..self.between(0, most) {
            let at = self.between(0, self.integers.len() as i64 - 1) as usize;
            let factor = [1, -1, 1, -1, 2, -2, 3, -6][self.between(0, 7) as usize];
            sum = sum.add_scaled(&Int::new(factor), &self.integers[at]);
        }
        sum
    }

    /// Adds `count` gates of every kind.
    pub fn grow(&mut self, terms: &mut Builder, count: usize) {
        for _ in 0..count {
            let (a, b, p, q) = (self.sum(2), self.sum(2), self.lit(), self.lit());
            let (divisor, flat) = (Int::new(self.between(2, 6)), self.sum(0));
            match self.between(0, 13) {
                0 => self.integers.push(terms.max(a, b)),
                1 => self.integers.push(terms.min(a, b)),
                2 => self.integers.push(terms.div(&a, &divisor)),
                3 => self.integers.push(terms.modulo(&a, &divisor)),
                4 => self.integers.push(terms.ite(p, a, b)),
                5 => self.integers.push(terms.ite(p, flat, constant(0))),
                6 | 7 => self.booleans.push(terms.le(&a, &b)),
                8 => self.booleans.push(terms.eq(&a, &b)),
                // An inequality that is not in normal form.
                9 => self.booleans.push(terms.raw(Term::Le(a)).lit()),
                10 => self.booleans.push(terms.iff(p, q)),
                11 => {
                    let wide = self.sum(6);
                    self.booleans.push(terms.nonpositive(wide));
                }
                _ => {
                    let operands = vec![p, q, self.lit()];
                    self.booleans.push(terms.and(operands));
                }
            }
        }
    }
}

/// The conjunction that keeps the first `integers` variables within `reach` of 0.
pub fn within(terms: &mut Builder, integers: u32, reach: i64) -> Lit {
    let mut bounds = Vec::new();
    for variable in (0..integers).map(|index| Linear::term(TermId(index))) {
        bounds.extend([terms.le(&variable, &constant(reach)), terms.le(&constant(-reach), &variable)]);
    }
    terms.and(bounds)
}

/// The value of every term, at each point within `reach` of 0.
pub struct Table(Vec<Vec<Int>>);

impl Table {
    pub fn new(terms: &Builder, reach: i64) -> Table {
        let mut rows = vec![Vec::new()];
        for term in terms.terms() {
            let range = match term {
                Term::Variable(Sort::Int) => -reach..=reach,
                Term::Variable(Sort::Bool) => 0..=1,
                _ => {
                    rows.iter_mut().for_each(|row| row.push(term.evaluate(row)));
                    continue;
                }
            };
            let extended = |value: i64| rows.iter().map(move |row| [&row[..], &[Int::new(value)]].concat());
            rows = range.flat_map(extended).collect();
        }
        Table(rows)
    }

    /// Whether all of `lits` hold at some point.
    pub fn satisfies(&self, lits: &[Lit]) -> bool {
        self.0.iter().any(|row| lits.iter().all(|lit| row[lit.term().index()].is_zero() == lit.is_negated()))
    }
}
