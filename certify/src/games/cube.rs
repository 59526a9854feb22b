//! Conjunctions of linear literals, taken from a formula at a point.

use crate::error::Result;
use crate::tuning::CUBE_CONVEX_GATES;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::logic::Model;
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// Literals that hold at the point and imply `formula`, which holds there. No `if`, `min` or `max` is left in them.
pub(super) fn implicant(proof: &mut Proof, formula: Lit, point: &mut Model) -> Result<Vec<Lit>> {
    let terms = &mut proof.terms;
    let mut walk =
        Walk { terms, point, pending: vec![formula], seen: FxHashSet::default(), quotients: FxHashMap::default() };
    let mut literals = Vec::new();
    while let Some(lit) = walk.pending.pop() {
        if walk.seen.insert(lit) {
            literals.extend(walk.visit(lit));
        }
    }
    let visited = walk.seen.len();
    proof.meter.spend(Model::TERM_WORK * visited)?;
    Ok(literals)
}

/// Drops each literal without which `prover` still refutes the cube. It must refute the whole.
///
/// The most involved literals are tried first.
pub(super) fn shrink(proof: &mut Proof, prover: &mut Prover, mut cube: Vec<Lit>) -> Result<Vec<Lit>> {
    cube.sort_by_cached_key(|&lit| Reverse(involvement(&proof.terms, lit)));
    let mut needed = 0;
    while needed < cube.len() {
        let rest = [&cube[..needed], &cube[needed + 1..]].concat();
        match prover.refute(proof, &rest)? {
            Some(core) => {
                needed = cube[..needed].iter().filter(|lit| core.assumptions.contains(lit)).count();
                cube.retain(|lit| core.assumptions.contains(lit));
            }
            None => needed += 1,
        }
    }
    Ok(cube)
}

/// The quotients of an inequality, and then the sum of its coefficients' sizes.
fn involvement(terms: &Builder, lit: Lit) -> (usize, Int) {
    let Term::Le(row) = &terms[lit.term()] else { return (0, Int::ZERO) };
    let quotients = row.terms.iter().filter(|(id, _)| matches!(terms[*id], Term::Div(..))).count();
    (quotients, row.terms.iter().fold(Int::ZERO, |sum, (_, factor)| &sum + &factor.abs()))
}

struct Walk<'a> {
    terms: &'a mut Builder,
    point: &'a mut Model,
    /// Each holds at the point.
    pending: Vec<Lit>,
    seen: FxHashSet<Lit>,
    /// Each `div` gate, with the cases of its dividend taken.
    quotients: FxHashMap<TermId, Linear>,
}

impl Walk<'_> {
    /// Gives the literal back if it is plain. Otherwise it leaves others that imply it.
    fn visit(&mut self, lit: Lit) -> Option<Lit> {
        match &self.terms[lit.term()] {
            Term::And(operands) if !lit.is_negated() => self.pending.extend(operands),
            Term::And(operands) => {
                let failing = operands.iter().filter(|&&operand| !self.point.holds(self.terms, operand));
                self.pending.extend(failing.map(|&operand| !operand).min_by_key(|reason| !self.seen.contains(reason)));
            }
            Term::Le(_) => return self.inequality(lit),
            _ => return Some(lit),
        }
        None
    }

    fn inequality(&mut self, lit: Lit) -> Option<Lit> {
        let mut row = self.terms.as_inequality(lit)?;
        while let Some(gate) = self.last_choice(&row) {
            let (factor, rest) = (row.coefficient(gate), row.without(gate));
            let with = |terms: &Builder, operand: TermId| rest.add_scaled(&factor, &terms.form(operand));
            let (Term::Max(a, b) | Term::Min(a, b)) = self.terms[gate] else {
                let taken = self.case(gate);
                row = with(self.terms, taken);
                continue;
            };
            let both = [with(self.terms, a), with(self.terms, b)];
            if !self.is_convex(gate, &factor) {
                // Either operand will do. A constant row says nothing; else take the one with more room.
                let room = |row: &Linear| (self.point.sum(self.terms, row), row.terms.is_empty());
                let room =
                    both.each_ref().map(room).map(|(value, is_constant)| (!is_constant || value.is_positive(), value));
                row = both[usize::from(room[1] < room[0])].clone();
            } else if row.terms.iter().filter(|(id, factor)| self.is_convex(*id, factor)).count() <= CUBE_CONVEX_GATES {
                self.pending.extend(both.map(|row| self.terms.nonpositive(row)));
                return None;
            } else {
                let taken = self.case(gate);
                row = with(self.terms, taken);
            }
        }
        let row = self.plain(row);
        let row = without_unit_quotients(self.terms, row);
        let plain = self.terms.nonpositive(row);
        (self.terms.as_constant(plain).is_none() && (plain == lit || self.seen.insert(plain))).then_some(plain)
    }

    /// Whether a row that has `gate` with this factor holds exactly if it does with each of the gate's operands.
    fn is_convex(&self, gate: TermId, factor: &Int) -> bool {
        match self.terms[gate] {
            Term::Max(..) => factor.is_positive(),
            Term::Min(..) => factor.is_negative(),
            _ => false,
        }
    }

    fn last_choice(&self, sum: &Linear) -> Option<TermId> {
        let is_choice = |id: &TermId| matches!(self.terms[*id], Term::Ite(..) | Term::Max(..) | Term::Min(..));
        sum.terms.iter().rev().map(|entry| entry.0).find(is_choice)
    }

    /// The operand that a choice takes at the point. Its condition is left to be visited.
    fn case(&mut self, gate: TermId) -> TermId {
        let (condition, a, b) = match self.terms[gate] {
            Term::Ite(condition, a, b) => (condition, a, b),
            Term::Max(a, b) => (self.terms.le(&self.terms.form(b), &self.terms.form(a)), a, b),
            Term::Min(a, b) => (self.terms.le(&self.terms.form(a), &self.terms.form(b)), a, b),
            _ => return gate,
        };
        let holds = self.point.holds(self.terms, condition);
        self.pending.push(condition.xor(!holds));
        if holds { a } else { b }
    }

    /// An equal sum without choices, under the cases that it leaves. It recurses once for each `div` within a `div`.
    fn plain(&mut self, mut sum: Linear) -> Linear {
        while let Some(gate) = self.last_choice(&sum) {
            let taken = self.case(gate);
            sum = sum.without(gate).add_scaled(&sum.coefficient(gate), &self.terms.form(taken));
        }
        let mut plain = Linear::constant(sum.constant);
        for (id, factor) in sum.terms {
            if let (Term::Div(dividend, divisor), false) = (self.terms[id].clone(), self.quotients.contains_key(&id)) {
                let dividend = self.plain(self.terms.form(dividend));
                self.quotients.insert(id, self.terms.div(&dividend, &divisor));
            }
            plain = plain.add_scaled(&factor, self.quotients.get(&id).unwrap_or(&Linear::term(id)));
        }
        plain
    }
}

/// The same inequality, multiplied out so that no quotient has the coefficient 1 or −1.
fn without_unit_quotients(terms: &Builder, mut row: Linear) -> Linear {
    loop {
        let unit = |(id, factor): &(TermId, Int)| match &terms[*id] {
            Term::Div(dividend, divisor) if factor.abs().is_one() => Some((*id, *dividend, divisor)),
            _ => None,
        };
        let Some((quotient, dividend, divisor)) = row.terms.iter().rev().find_map(unit) else { return row };
        // ⌊a/d⌋ + r ≤ 0 is a + d·r < d, and r − ⌊a/d⌋ ≤ 0 is d·r − a ≤ 0.
        let sign = row.coefficient(quotient);
        let slack = if sign.is_positive() { &Int::ONE - divisor } else { Int::ZERO };
        row = row.without(quotient).times(divisor).add_scaled(&sign, &terms.form(dividend)).offset(&slack);
    }
}
