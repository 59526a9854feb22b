//! Constant bounds on terms, from the inequalities among the conjuncts of some facts.

use crate::tuning::RANGE_ROUNDS;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::logic::{conjuncts, postorder};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The integers from `low` to `high`, both included. An end that is missing is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range {
    pub low: Option<Int>,
    pub high: Option<Int>,
}

fn both(a: &Option<Int>, b: &Option<Int>, combine: impl Fn(&Int, &Int) -> Int) -> Option<Int> {
    Some(combine(a.as_ref()?, b.as_ref()?))
}

fn either(a: &Option<Int>, b: &Option<Int>, combine: impl Fn(&Int, &Int) -> Int) -> Option<Int> {
    both(a, b, combine).or_else(|| a.clone()).or_else(|| b.clone())
}

fn lesser(a: &Int, b: &Int) -> Int {
    a.min(b).clone()
}

fn greater(a: &Int, b: &Int) -> Int {
    a.max(b).clone()
}

impl Range {
    pub fn between(low: Int, high: Int) -> Range {
        Range { low: Some(low), high: Some(high) }
    }

    pub fn point(value: Int) -> Range {
        Range::between(value.clone(), value)
    }

    /// The only value, if there is just one.
    pub fn single(&self) -> Option<&Int> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub fn is_nonnegative(&self) -> bool {
        self.low.as_ref().is_some_and(|low| !low.is_negative())
    }

    pub fn is_nonpositive(&self) -> bool {
        self.high.as_ref().is_some_and(|high| !high.is_positive())
    }

    pub fn plus(&self, other: &Range) -> Range {
        Range { low: both(&self.low, &other.low, |a, b| a + b), high: both(&self.high, &other.high, |a, b| a + b) }
    }

    /// For a factor other than 0.
    pub fn times(&self, factor: &Int) -> Range {
        let [low, high] = [&self.low, &self.high].map(|end| end.as_ref().map(|end| end * factor));
        if factor.is_negative() { Range { low: high, high: low } } else { Range { low, high } }
    }

    /// The values in both.
    pub fn meet(&self, other: &Range) -> Range {
        Range { low: either(&self.low, &other.low, greater), high: either(&self.high, &other.high, lesser) }
    }

    /// The least range that holds both.
    pub fn hull(&self, other: &Range) -> Range {
        Range { low: both(&self.low, &other.low, lesser), high: both(&self.high, &other.high, greater) }
    }
}

/// A range for every term, valid wherever the facts hold. A Boolean term has 0 for false and 1 for true.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranges {
    /// What the facts say of single terms.
    stated: FxHashMap<TermId, Range>,
    /// Those, met with what each gate can compute.
    computed: FxHashMap<TermId, Range>,
}

impl Ranges {
    pub fn new(terms: &Builder, facts: &[Lit]) -> Ranges {
        let (mut ranges, mut rows) = (Ranges::default(), Vec::new());
        for lit in facts.iter().flat_map(|&fact| conjuncts(terms, fact)) {
            match terms.as_inequality(lit) {
                Some(row) if row.terms.len() == 1 => drop(ranges.tighten(terms, &row)),
                Some(row) => rows.push(row),
                None => drop(ranges.stated.insert(lit.term(), Range::point(Int::new((!lit.is_negated()).into())))),
            }
        }
        for _ in 0..RANGE_ROUNDS {
            ranges.computed.clear();
            if !rows.iter().fold(false, |changed, row| ranges.tighten(terms, row) | changed) {
                break;
            }
        }
        ranges.computed.clear();
        ranges
    }

    /// Bounds each term of `row` ≤ 0 by the least values of the others. Says whether that is news.
    fn tighten(&mut self, terms: &Builder, row: &Linear) -> bool {
        let lows: Vec<Option<Int>> = row.terms.iter().map(|(id, c)| self.term(terms, *id).times(c).low).collect();
        let unbounded = lows.iter().filter(|low| low.is_none()).count();
        let least = lows.iter().flatten().fold(row.constant.clone(), |sum, low| &sum + low);
        let mut changed = false;
        for ((id, coefficient), low) in row.terms.iter().zip(lows) {
            let room = match low {
                Some(low) if unbounded == 0 => &low - &least,
                None if unbounded == 1 => -&least,
                _ => continue,
            };
            let end = room.div_floor(&coefficient.abs());
            let bound = match coefficient.is_positive() {
                true => Range { low: None, high: Some(end) },
                false => Range { low: Some(-&end), high: None },
            };
            changed |= self.narrow(terms, *id, &bound);
        }
        changed
    }

    fn narrow(&mut self, terms: &Builder, id: TermId, bound: &Range) -> bool {
        let known = self.term(terms, id);
        let narrowed = known.meet(bound);
        let changed = narrowed != known;
        if changed {
            self.stated.insert(id, narrowed.clone());
            self.computed.insert(id, narrowed);
        }
        changed
    }

    pub fn term(&mut self, terms: &Builder, root: TermId) -> Range {
        if let Some(range) = self.computed.get(&root) {
            return range.clone();
        }
        for id in postorder(terms, [root], |id| self.computed.contains_key(&id), |_| false) {
            let range = self.gate(terms, &terms[id]);
            self.computed.insert(id, self.stated.get(&id).map_or_else(|| range.clone(), |stated| stated.meet(&range)));
        }
        self.computed[&root].clone()
    }

    pub fn sum(&mut self, terms: &Builder, sum: &Linear) -> Range {
        let start = Range::point(sum.constant.clone());
        sum.terms.iter().fold(start, |range, (id, coefficient)| range.plus(&self.term(terms, *id).times(coefficient)))
    }

    /// The literal's value, if the ranges settle it.
    pub fn decide(&mut self, terms: &Builder, lit: Lit) -> Option<bool> {
        self.term(terms, lit.term());
        self.known(lit)
    }

    fn known(&self, lit: Lit) -> Option<bool> {
        self.computed[&lit.term()].single().map(|value| value.is_zero() == lit.is_negated())
    }

    /// What a gate can compute, from the ranges of its operands.
    fn gate(&self, terms: &Builder, term: &Term) -> Range {
        let of = |id: &TermId| &self.computed[id];
        let total = |sum: &Linear| {
            sum.terms.iter().fold(Range::point(sum.constant.clone()), |range, (id, c)| range.plus(&of(id).times(c)))
        };
        let truth = |value: Option<bool>| {
            value.map_or(Range::between(Int::ZERO, Int::ONE), |value| Range::point(Int::new(value.into())))
        };
        match term {
            Term::Variable(Sort::Int) => Range::default(),
            Term::Variable(Sort::Bool) => truth(None),
            Term::Linear(sum) => total(sum),
            Term::Max(a, b) => {
                let is_absolute = terms.form(*a) == terms.form(*b).negated();
                let low = either(&of(a).low, &of(b).low, greater).max(is_absolute.then_some(Int::ZERO));
                Range { low, high: both(&of(a).high, &of(b).high, greater) }
            }
            Term::Min(a, b) => {
                Range { low: both(&of(a).low, &of(b).low, lesser), high: either(&of(a).high, &of(b).high, lesser) }
            }
            Term::Div(a, divisor) => {
                let [low, high] = [&of(a).low, &of(a).high].map(|end| end.as_ref().map(|end| end.div_floor(divisor)));
                Range { low, high }
            }
            Term::Ite(condition, a, b) => match self.known(*condition) {
                Some(holds) => of(if holds { a } else { b }).clone(),
                None => of(a).hull(of(b)),
            },
            Term::Le(sum) => {
                let range = total(sum);
                let fails = range.low.as_ref().is_some_and(IntExt::is_positive);
                truth(if range.is_nonpositive() { Some(true) } else { fails.then_some(false) })
            }
            Term::And(lits) if lits.iter().any(|&lit| self.known(lit) == Some(false)) => truth(Some(false)),
            Term::And(lits) => truth(lits.iter().all(|&lit| self.known(lit).is_some()).then_some(true)),
        }
    }
}
