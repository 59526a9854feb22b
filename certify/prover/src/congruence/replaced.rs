//! A claim about a replaced term, from the premise that states its equation.
//!
//! The equation y = t gives either the image itself, or a term t that the substitution had visited before it replaced
//! y, and whose image is y's. Where no conjunct is such an equation, the prover is asked.

use super::{Claim, Congruence};
use crate::define::Side;
use crate::error::Result;
use crate::proof::{Lemma, Proof};
use crate::solver::Prover;
use pfns_kernel::{Int, Lit, Term};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Equations {
    /// For each claim, a conjunct that states it of an earlier term. Built at the first need.
    stated: Option<FxHashMap<Claim, Statement>>,
    /// Has the premises as its hypothesis. Built at the first need.
    prover: Option<Prover>,
}

/// A conjunct that gives a claim, together with claims about earlier terms.
#[derive(Clone)]
struct Statement {
    conjunct: Lit,
    needs: Vec<(Claim, Int)>,
}

impl Congruence<'_> {
    pub(super) fn equation_needs(&mut self, terms: &Builder, claim: Claim) -> Vec<Claim> {
        let statement = self.statement(terms, claim);
        statement.into_iter().flat_map(|statement| statement.needs).map(|entry| entry.0).collect()
    }

    pub(super) fn prove_equation(&mut self, proof: &mut Proof, claim: Claim) -> Result<Option<Lemma>> {
        let Some(Statement { conjunct, needs }) = self.statement(&proof.terms, claim) else {
            return self.ask(proof, claim);
        };
        self.deny(&proof.terms, claim, None);
        self.premises.cite(conjunct, &mut self.propagation);
        match claim {
            Claim::Implies(_) => {
                self.propagation.add_conjunction(&proof.terms, conjunct.term());
                needs.iter().for_each(|entry| self.cite(entry.0));
            }
            Claim::Bounds(..) if self.propagation.is_done() => {}
            Claim::Bounds(..) => {
                self.add_cut(proof, vec![(self.inequalities[&claim], Int::ONE), (!conjunct, Int::ONE)], &needs);
            }
        }
        self.conclude(proof).map(Some)
    }

    fn ask(&mut self, proof: &mut Proof, claim: Claim) -> Result<Option<Lemma>> {
        let all = !self.premises.denial();
        let prover = self.equations.prover.get_or_insert_with(|| Prover::assuming(proof, &[all]));
        match claim {
            Claim::Implies(lit) => prover.prove(proof, &[lit], self.substitution.known_lit(lit)),
            Claim::Bounds(..) => prover.prove(proof, &[], self.inequalities[&claim]),
        }
    }

    fn statement(&mut self, terms: &Builder, claim: Claim) -> Option<Statement> {
        if let Claim::Implies(lit) = claim
            && self.premises.has(!lit)
        {
            return Some(Statement { conjunct: !lit, needs: Vec::new() });
        }
        if self.equations.stated.is_none() {
            let mut stated = FxHashMap::default();
            for &conjunct in &self.premises.conjuncts {
                for (claim, needs) in self.read(terms, conjunct) {
                    stated.entry(claim).or_insert(Statement { conjunct, needs });
                }
            }
            self.equations.stated = Some(stated);
        }
        self.equations.stated.as_ref()?.get(&claim).cloned()
    }

    /// The claims about replaced terms that a conjunct gives, each with the claims that it then needs.
    fn read(&self, terms: &Builder, conjunct: Lit) -> Vec<(Claim, Vec<(Claim, Int)>)> {
        let substitution = self.substitution;
        let mut found = Vec::new();
        match &terms[conjunct.term()] {
            // ¬(y ∧ ¬t) says that y implies t.
            Term::And(pair) if pair.len() == 2 && conjunct.is_negated() => {
                let readings = [(pair[0], !pair[1]), (pair[1], !pair[0])];
                for (y, t) in readings.into_iter().filter(|(y, _)| substitution.is_replaced(y.term())) {
                    let image = substitution.known_lit(y);
                    if t == image {
                        found.push((Claim::Implies(y), Vec::new()));
                    } else if substitution.known_lit(t) == image && substitution.precedes(t.term(), y.term()) {
                        found.push((Claim::Implies(y), vec![(Claim::Implies(t), Int::ONE)]));
                    }
                }
            }
            Term::Le(sum) if sum.terms.iter().any(|entry| substitution.is_replaced(entry.0)) => {
                let sum = terms.as_inequality(conjunct).expect("it is an inequality");
                let replaced = sum.terms.iter().filter(|(y, c)| c.abs().is_one() && substitution.is_replaced(*y));
                let Some((y, coefficient)) = replaced.max_by_key(|entry| substitution.rank(entry.0)) else {
                    return found;
                };
                let (side, rest) = (Side::Upper.flip_if(coefficient.is_negative()), sum.without(*y));
                let needs = self.summand_claims(&rest, Side::Lower);
                let earlier = needs.iter().all(|need| substitution.precedes(need.0.term(), *y));
                if sum == self.gap(terms, *y, side) {
                    found.push((Claim::Bounds(*y, side), Vec::new()));
                } else if earlier && substitution.known_sum(terms, &sum).as_constant() == Some(&Int::ZERO) {
                    found.push((Claim::Bounds(*y, side), needs));
                }
            }
            _ => {}
        }
        found
    }
}
