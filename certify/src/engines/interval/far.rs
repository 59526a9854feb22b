//! Solutions beyond every bound. They show that a formula with an open end is realizable, with no search.

use super::classes::Class;
use super::reshape::{Direction, Reshaped};
use super::summands;
use crate::analysis::connectives::nodes;
use crate::engines::select::Case;
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{ceiling, dependents};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::collections::VecDeque;

/// One end of one class.
pub(super) struct Far<'a> {
    class: &'a Class,
    y: TermId,
    /// 1 for the upper end, −1 for the lower.
    sign: Int,
    /// The bounds that hold there.
    passed: Vec<Lit>,
    /// The class's formula with each bound replaced by its value there.
    limit: Reshaped,
}

impl<'a> Far<'a> {
    pub fn new(terms: &mut Builder, class: &'a Class, y: TermId, sign: Int) -> Far<'a> {
        let formula = class.formula.image;
        let open = dependents(terms, formula.term(), &[y]);
        let mut bounds = nodes(terms, formula, &open);
        bounds.retain(|lit| matches!(terms[lit.term()], Term::Le(_)));
        let holds = |lit: Lit| terms.as_inequality(lit).is_some_and(|sum| (&sign * &sum.coefficient(y)).is_negative());
        let values = bounds.iter().map(|&lit| (lit, terms.constant(holds(lit)))).collect();
        bounds.retain(|&lit| holds(lit));
        Far { class, y, sign, passed: bounds, limit: Reshaped::new(terms, formula, y, &open, &values) }
    }

    /// Where the formula holds at this end. It does not mention y.
    pub fn condition(&self) -> Lit {
        self.limit.image
    }

    /// The case in which y lies at this end. `formula` is the one that the class belongs to.
    pub fn witness(&self, proof: &mut Proof, formula: Lit) -> Result<Case> {
        let (grid, outward) = (&self.class.grid, Linear::term(self.y).times(&self.sign));
        // A balanced tree of max gates. Each entry is a limit t with the atom sign · y ≥ t.
        let (mut limits, mut lemmas) = (VecDeque::new(), Vec::new());
        for &bound in &self.passed {
            let sum = proof.terms.as_inequality(bound).expect("a bound is an inequality");
            let limit = ceiling(&mut proof.terms, &sum.without(self.y), &sum.coefficient(self.y).abs());
            let beyond = proof.terms.le(&limit, &outward);
            lemmas.extend((beyond != bound).then(|| proof.entail(&[], &[beyond], bound, &[])).transpose()?);
            limits.push_back((limit, beyond));
        }
        let (limit, beyond) = loop {
            let (a, past_a) = limits.pop_front().unwrap_or((Linear::constant(Int::ZERO), proof.terms.constant(true)));
            let Some((b, past_b)) = limits.pop_front() else { break (a, past_a) };
            let opaque: Vec<TermId> = summands(&a).chain(summands(&b)).collect();
            let limit = proof.terms.max(a, b);
            let (beyond, both) = (proof.terms.le(&limit, &outward), proof.terms.and(vec![past_a, past_b]));
            lemmas.push(proof.entail(&[], &[beyond], both, &opaque)?);
            limits.push_back((limit, beyond));
        };
        let gap = proof.terms.modulo(&grid.residue.times(&self.sign).minus(&limit), &grid.modulus);
        let value = Value::Int(proof.terms.int(limit.plus(&gap).times(&self.sign)));
        let (equation, there) = (proof.equation(self.y, value), proof.terms.and(vec![beyond, grid.holds]));
        let arrived = proof.entail(&[], &equation.literals, there, &summands(&limit).collect::<Vec<_>>())?;
        let met = self.limit.prove(proof, &lemmas, &[beyond], Direction::Backward)?;
        let lemmas: Vec<&Lemma> = [&arrived, &met].into_iter().chain(&self.class.narrower).collect();
        let lemma = proof.deduce(&lemmas, &[&equation.literals[..], &[self.condition()]].concat(), formula, &[])?;
        Ok(Case { guard: self.condition(), equations: vec![equation], lemma })
    }
}
