//! A formula as the paper sees it: conjunctions and disjunctions of inequalities and congruences.

use super::congruences::Congruence;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::logic::operands;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) enum Shape {
    All(Vec<Lit>),
    Any(Vec<Lit>),
    /// A Boolean variable or its negation.
    Variable,
    /// The sum is at most 0.
    Inequality(Linear),
    Congruence(Congruence),
    /// `start` holds once one of the `count` numbers from 0 on is taken from its sum. There are several.
    Residues {
        start: Congruence,
        count: Int,
    },
}

impl Shape {
    pub fn of(terms: &Builder, lit: Lit) -> Shape {
        if let Some((start, count)) = residues(terms, lit) {
            return if count.is_one() { Shape::Congruence(start) } else { Shape::Residues { start, count } };
        }
        match (&terms[lit.term()], terms.as_inequality(lit)) {
            (_, Some(sum)) => Shape::Inequality(sum),
            (Term::And(lits), _) if lit.is_negated() => Shape::Any(lits.iter().map(|&lit| !lit).collect()),
            (Term::And(lits), _) => Shape::All(lits.clone()),
            _ => Shape::Variable,
        }
    }
}

/// The quotient gate, and the least and the greatest remainder that a bound on one allows.
fn remainders(terms: &Builder, lit: Lit) -> Option<(TermId, Int, Int)> {
    let sum = terms.as_inequality(lit)?;
    let (quotient, coefficient) = sum.terms.last()?;
    let Term::Div(dividend, modulus) = &terms[*quotient] else { return None };
    let remainder = terms.form(*dividend).add_scaled(&-modulus, &Linear::term(*quotient));
    let last = modulus - &Int::ONE;
    Some(match coefficient.is_negative() {
        true => (*quotient, Int::ZERO, last.min(sum.minus(&remainder).negated().as_constant()?.clone())),
        false => (*quotient, Int::ZERO.max(sum.plus(&remainder).as_constant()?.clone()), last),
    })
}

/// The consecutive residues that one bound on a remainder, or a pair of them, allows: some, and not all.
fn residues(terms: &Builder, lit: Lit) -> Option<(Congruence, Int)> {
    let (quotient, low, high) = match &terms[lit.term()] {
        Term::And(pair) if pair.len() == 2 => {
            let (a, b) = (remainders(terms, pair[0])?, remainders(terms, pair[1])?);
            (a.0 == b.0).then(|| (a.0, a.1.max(b.1), a.2.min(b.2)))?
        }
        _ => remainders(terms, lit.term().lit())?,
    };
    let Term::Div(dividend, modulus) = &terms[quotient] else { return None };
    let count = &(&high - &low) + &Int::ONE;
    let (first, count) = if lit.is_negated() { (&high + &Int::ONE, modulus - &count) } else { (low, count) };
    let proper = count.is_positive() && count < *modulus;
    proper.then(|| (Congruence::new(&terms.form(*dividend).offset(&-&first), modulus), count))
}

/// The operands of nested conjunctions, each once. Two bounds that make a congruence stay together.
pub(super) fn conjuncts(terms: &Builder, formula: Lit) -> Vec<Lit> {
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        if seen.insert(lit) {
            match Shape::of(terms, lit) {
                Shape::All(operands) => pending.extend(operands.iter().rev()),
                _ => found.push(lit),
            }
        }
    }
    found
}

/// The level of a term is the position, from 1, of the last output that it mentions; 0 if there is none.
pub(super) struct Levels {
    outputs: FxHashMap<TermId, usize>,
    levels: Vec<usize>,
}

impl Levels {
    pub fn new(order: &[TermId]) -> Levels {
        Levels { outputs: order.iter().copied().zip(1..).collect(), levels: Vec::new() }
    }

    pub fn of(&mut self, terms: &Builder, id: TermId) -> usize {
        for next in (self.levels.len() as u32..=id.0).map(TermId) {
            let below = operands(terms, next).map(|operand| self.levels[operand.index()]).max();
            self.levels.push(below.or_else(|| self.outputs.get(&next).copied()).unwrap_or(0));
        }
        self.levels[id.index()]
    }

    /// The subformulas of `formula` at `level` or above, operands first. Nested conjunctions count as one.
    pub fn subformulas(&mut self, terms: &Builder, formula: Lit, level: usize) -> Vec<(Lit, Shape)> {
        let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
        while let Some(lit) = pending.pop() {
            if self.of(terms, lit.term()) >= level && seen.insert(lit) {
                let shape = match Shape::of(terms, lit) {
                    Shape::All(_) => Shape::All(conjuncts(terms, lit)),
                    other => other,
                };
                if let Shape::All(operands) | Shape::Any(operands) = &shape {
                    pending.extend(operands);
                }
                found.push((lit, shape));
            }
        }
        found.sort_unstable_by_key(|entry| entry.0);
        found
    }
}
