//! A formula as a tree in negation normal form, and what its atoms say about one output y.
//!
//! A formula is tame in y if each atom that mentions y is a linear inequality or y ≡ r (mod M) for a constant r, and
//! each maximal conjunction has one M.

use super::connectives::{disjuncts, nodes, operands};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::logic::dependents;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// An atom that keeps a formula from being tame in an output.
#[derive(Clone, Debug)]
pub(crate) struct Untame {
    pub output: TermId,
    pub atom: Lit,
    pub reason: Reason,
}

/// What is wrong with the atom. Displays as a predicate, to follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The output is an operand of a gate, and the atom is no congruence.
    Nested,
    /// The atom allows several remainders.
    Remainders,
    /// The congruence multiplies the output.
    Coefficient,
    /// The congruence mentions other variables.
    Residue,
    /// Another congruence of the same maximal conjunction has this modulus.
    Modulus(Int),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::Nested => write!(f, "has the output inside min, max, abs, div, mod or if"),
            Reason::Remainders => write!(f, "does not name one residue of the output"),
            Reason::Coefficient => write!(f, "is a congruence with a coefficient on the output"),
            Reason::Residue => write!(f, "is a congruence whose residue is not a constant"),
            Reason::Modulus(other) => write!(f, "shares a conjunction with a congruence modulo {other}"),
        }
    }
}

/// An atom that says `low` ≤ `dividend` mod `modulus` ≤ `high`, where the dividend is linear in y.
#[derive(Clone, Debug)]
pub(crate) struct Remainder {
    pub dividend: Linear,
    pub modulus: Int,
    pub low: Int,
    pub high: Int,
}

impl Remainder {
    /// Reads an atom. The terms that mention `y` are `open`.
    pub fn of(terms: &Builder, lit: Lit, y: TermId, open: &FxHashSet<TermId>) -> Option<Remainder> {
        let sum = terms.as_inequality(lit)?;
        let (gate, factor) = sum.terms.iter().find(|entry| entry.0 != y && open.contains(&entry.0))?;
        let (dividend, modulus) = quotient(terms, *gate, y, open).filter(|(_, modulus)| factor.abs() == *modulus)?;
        let (rest, last) = (sum.without(*gate), &modulus - &Int::ONE);
        let (low, high) = if factor.is_negative() {
            (Int::ZERO, -rest.minus(&dividend).as_constant()?)
        } else {
            (rest.plus(&dividend).as_constant()?.clone(), last)
        };
        Some(Remainder { dividend, modulus, low, high })
    }
}

/// The dividend and the divisor of a `div` gate whose dividend is linear in `y`.
fn quotient(terms: &Builder, gate: TermId, y: TermId, open: &FxHashSet<TermId>) -> Option<(Linear, Int)> {
    let Term::Div(dividend, divisor) = &terms[gate] else { return None };
    let dividend = terms.form(*dividend);
    dividend.terms.iter().all(|entry| entry.0 == y || !open.contains(&entry.0)).then(|| (dividend, divisor.clone()))
}

/// A p for which `sum` has the same value at y and y + p.
fn period(terms: &Builder, sum: &Linear, y: TermId, open: &FxHashSet<TermId>) -> Option<Int> {
    // `growth` is what the terms seen so far gain in one period.
    let (mut period, mut growth) = (Int::ONE, sum.coefficient(y));
    for (gate, factor) in sum.terms.iter().filter(|entry| entry.0 != y && open.contains(&entry.0)) {
        let (dividend, divisor) = quotient(terms, *gate, y, open)?;
        let longer = period.lcm(&divisor);
        let gain = &(factor * &dividend.coefficient(y)) * &longer.div_floor(&divisor);
        growth = &(&growth * &longer.div_floor(&period)) + &gain;
        period = longer;
    }
    growth.is_zero().then_some(period)
}

/// A node that implies y ≡ `residue` (mod `modulus`), where the residue does not mention y.
#[derive(Clone, Debug)]
pub(crate) struct Congruence {
    /// An atom, or a conjunction that bounds a remainder from both sides.
    pub node: Lit,
    /// The one or two atoms that say it.
    pub atoms: Vec<Lit>,
    pub modulus: Int,
    pub residue: Linear,
}

/// The atoms of a formula that are periodic in y. Its other atoms in y are linear inequalities.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// Each with its period.
    pub periodic: Vec<(Lit, Int)>,
    pub congruences: Vec<Congruence>,
    /// Unless each periodic atom belongs to one of the congruences, and these have one modulus.
    pub obstacle: Option<Untame>,
}

impl Survey {
    /// Fails at an atom that is neither linear nor periodic in `y`. The terms that mention `y` are `open`.
    pub fn new(terms: &Builder, formula: Lit, y: TermId, open: &FxHashSet<TermId>) -> Result<Survey, Untame> {
        let mut survey = Survey::default();
        // The periodic atoms that are no congruence on their own.
        let mut halves: FxHashMap<Lit, Option<Remainder>> = FxHashMap::default();
        for node in nodes(terms, formula, open) {
            let Term::Le(sum) = &terms[node.term()] else {
                survey.pair(y, node, operands(terms, node).filter_map(|lit| Some((lit, halves.get(&lit)?))));
                continue;
            };
            if sum.terms.iter().any(|entry| entry.0 != y && open.contains(&entry.0)) {
                let nested = Untame { output: y, atom: node, reason: Reason::Nested };
                survey.periodic.push((node, period(terms, sum, y, open).ok_or(nested)?));
                match Remainder::of(terms, node, y, open) {
                    Some(remainder) if remainder.low == remainder.high => survey.name(y, node, vec![node], &remainder),
                    other => _ = halves.insert(node, other),
                }
            }
        }
        if halves.contains_key(&formula) {
            survey.object(y, formula, Reason::Remainders);
        }
        Ok(survey)
    }

    /// Finds the operands of a connective that together make an equality on a remainder.
    fn pair<'a>(&mut self, y: TermId, node: Lit, halves: impl Iterator<Item = (Lit, &'a Option<Remainder>)>) {
        let mut single: Vec<(Lit, &Remainder)> = Vec::new();
        for (lit, remainder) in halves {
            let (Some(this), false) = (remainder, node.is_negated()) else {
                return self.object(y, lit, Reason::Remainders);
            };
            let same = |other: &Remainder| (&other.dividend, &other.modulus) == (&this.dividend, &this.modulus);
            match single.iter().position(|(_, other)| same(other) && (this.low == other.high || this.high == other.low))
            {
                Some(at) => {
                    let (twin, other) = single.remove(at);
                    let low = (&this.low).max(&other.low).clone();
                    self.name(y, node, vec![twin, lit], &Remainder { low, ..this.clone() });
                }
                None => single.push((lit, this)),
            }
        }
        if let Some(&(lit, _)) = single.first() {
            self.object(y, lit, Reason::Remainders);
        }
    }

    /// Notes that `atoms` fix a remainder at its `low` end.
    fn name(&mut self, y: TermId, node: Lit, atoms: Vec<Lit>, Remainder { dividend, modulus, low, .. }: &Remainder) {
        let sign = dividend.coefficient(y);
        if !sign.abs().is_one() {
            return self.object(y, atoms[0], Reason::Coefficient);
        }
        if let Some(first) = self.congruences.first().filter(|first| first.modulus != *modulus) {
            self.object(y, atoms[0], Reason::Modulus(first.modulus.clone()));
        }
        let mut residue = dividend.without(y).negated().offset(low).times(&sign);
        residue.constant = residue.constant.mod_floor(modulus);
        self.congruences.push(Congruence { node, atoms, modulus: modulus.clone(), residue });
    }

    fn object(&mut self, output: TermId, atom: Lit, reason: Reason) {
        self.obstacle.get_or_insert(Untame { output, atom, reason });
    }
}

/// Checks that `formula` is tame in `y`. It always is in a Boolean.
pub(crate) fn check(terms: &Builder, formula: Lit, y: TermId) -> Result<(), Untame> {
    if terms[y].sort() == Sort::Bool {
        return Ok(());
    }
    let open = dependents(terms, formula.term(), &[y]);
    for disjunct in disjuncts(terms, formula) {
        let survey = Survey::new(terms, disjunct, y, &open)?;
        let symbolic = survey.congruences.iter().find(|congruence| congruence.residue.as_constant().is_none());
        let symbolic = symbolic.map(|found| Untame { output: y, atom: found.atoms[0], reason: Reason::Residue });
        symbolic.or(survey.obstacle).map_or(Ok(()), Err)?;
    }
    Ok(())
}
