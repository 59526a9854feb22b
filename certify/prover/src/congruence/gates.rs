//! A claim about a gate, from claims about its operands. The image is whatever the builder folded it to.

use super::{Claim, Congruence};
use crate::define::Side;
use crate::error::Result;
use crate::proof::{Lemma, Proof};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};

impl Congruence<'_> {
    /// The claims about operands that the proof of `claim` cites.
    pub(super) fn gate_needs(&self, terms: &Builder, claim: Claim) -> Vec<Claim> {
        let weighted = match (claim, &terms[claim.term()]) {
            (Claim::Implies(lit), Term::And(operands)) => {
                let cases = self.relevant_operands(terms, lit, operands);
                return cases.map(|case| Claim::Implies(operands[case].xor(lit.is_negated()))).collect();
            }
            (Claim::Implies(lit), Term::Le(sum)) => self.summand_claims(sum, Side::Lower.flip_if(lit.is_negated())),
            (Claim::Bounds(_, side), Term::Linear(sum)) => self.summand_claims(sum, side),
            (Claim::Bounds(_, side), Term::Div(dividend, _)) => self.operand_claims(terms, *dividend, side),
            (Claim::Bounds(id, side), _) => {
                let branches = self.live_branches(terms, id);
                branches.into_iter().flat_map(|branch| self.operand_claims(terms, branch, side)).collect()
            }
            _ => unreachable!("only gates change with their operands"),
        };
        let mut needs: Vec<Claim> = weighted.into_iter().map(|entry| entry.0).collect();
        if let Term::Ite(condition, ..) = terms[claim.term()] {
            needs.extend([condition, !condition].map(Claim::Implies));
        }
        needs
    }

    /// The positions of the operands that bear on the claim about `lit`: only one, if that makes the image false.
    fn relevant_operands(&self, terms: &Builder, lit: Lit, operands: &[Lit]) -> std::ops::Range<usize> {
        let is_false = |&operand: &Lit| self.substitution.known_lit(operand) == terms.constant(false);
        match operands.iter().position(is_false) {
            Some(case) if !lit.is_negated() => case..case + 1,
            _ => 0..operands.len(),
        }
    }

    /// The operands of a maximum, a minimum or an if-then-else, but for a branch that the image never takes.
    fn live_branches(&self, terms: &Builder, gate: TermId) -> Vec<TermId> {
        match terms[gate] {
            Term::Ite(condition, a, b) => match terms.as_constant(self.substitution.known_lit(condition)) {
                Some(holds) => vec![if holds { a } else { b }],
                None => vec![a, b],
            },
            Term::Max(a, b) | Term::Min(a, b) => vec![a, b],
            _ => unreachable!("the gate has no branches"),
        }
    }

    pub(super) fn prove_gate(&mut self, proof: &mut Proof, claim: Claim) -> Result<Lemma> {
        self.deny(&proof.terms, claim, None);
        match (claim, &proof.terms[claim.term()]) {
            (Claim::Implies(lit), Term::And(_)) => self.add_conjunction(&proof.terms, lit),
            (Claim::Implies(lit), _) => self.add_inequality(proof, lit),
            (Claim::Bounds(_, side), Term::Linear(sum)) => {
                let claims = self.summand_claims(sum, side);
                self.add_cut(proof, vec![(self.inequalities[&claim], Int::ONE)], &claims);
            }
            (Claim::Bounds(id, side), Term::Div(..)) => self.add_quotient(proof, id, side),
            (Claim::Bounds(id, side), _) => self.add_choice(proof, id, side)?,
        }
        self.conclude(proof)
    }

    /// A conjunction gives its operands, they give their images, and those give its image; or all that in reverse.
    fn add_conjunction(&mut self, terms: &Builder, lit: Lit) {
        let (gate, image) = (lit.term(), self.substitution.near_lit(lit.term().lit()));
        let Term::And(operands) = &terms[gate] else { unreachable!("it is a conjunction") };
        for case in self.relevant_operands(terms, lit, operands) {
            if !lit.is_negated() {
                self.propagation.add_operand(gate, case, operands[case]);
            }
            self.cite(Claim::Implies(operands[case].xor(lit.is_negated())));
        }
        if lit.is_negated() {
            self.propagation.add_conjunction(terms, gate);
            self.propagation.add_operands(terms, image.term());
        } else {
            self.propagation.add_conjunction(terms, image.term());
        }
    }

    /// One sum. The image was divided by its content, and is false if it is constant or puts a remainder out of range.
    fn add_inequality(&mut self, proof: &mut Proof, lit: Lit) {
        let sum = proof.terms.as_inequality(lit).expect("it is an inequality");
        let (image, image_sum) = (self.substitution.near_lit(lit), self.substitution.known_sum(&proof.terms, &sum));
        let mut literals = vec![(!lit, Int::ONE)];
        if proof.terms.as_constant(image).is_none() {
            literals.push((image, image_sum.content()));
        } else if let Some((quotient, coefficient)) = image_sum.terms.last() {
            let range = proof.gate_bounds(*quotient, Side::Lower.flip_if(coefficient.is_negative())).remove(0);
            literals.push((!range.clause[0], image_sum.content()));
            self.propagation.add(&range);
        }
        self.add_cut(proof, literals, &self.summand_claims(&sum, Side::Lower));
    }

    /// k·q ≤ a ≤ a′ < k·q′ + k gives q ≤ q′. The image is in lowest terms, so its inequality is scaled back.
    fn add_quotient(&mut self, proof: &mut Proof, gate: TermId, side: Side) {
        let Term::Div(dividend, divisor) = proof.terms[gate].clone() else { unreachable!("it is a quotient") };
        let common = self.substitution.known_form(&proof.terms, dividend).content().gcd(&divisor);
        let mut bounded = vec![(gate, side, Int::ONE)];
        if common != divisor {
            bounded.push((self.substitution.near_int(gate), side.opposite(), common));
        }
        let mut literals = vec![(self.inequalities[&Claim::Bounds(gate, side)], divisor)];
        for (quotient, side, factor) in bounded {
            let bound = proof.gate_bounds(quotient, side).remove(0);
            literals.push((!bound.clause[0], factor));
            self.propagation.add(&bound);
        }
        self.add_cut(proof, literals, &self.operand_claims(&proof.terms, dividend, side));
    }

    /// For each branch a, g ≤ a ≤ a′ ≤ g′ gives g ≤ g′. The definitions of the two gates say that one branch applies.
    fn add_choice(&mut self, proof: &mut Proof, gate: TermId, side: Side) -> Result<()> {
        let (claim, image) = (Claim::Bounds(gate, side), self.substitution.near_int(gate));
        let (mut lemmas, mut cited, mut folded) = (proof.gate_bounds(gate, side), Vec::new(), false);
        for branch in self.live_branches(&proof.terms, gate) {
            let first = proof.terms.atom(side.gap(&Linear::term(gate), &proof.terms.form(branch)));
            let mut literals = vec![(self.inequalities[&claim], Int::ONE), (!first, Int::ONE)];
            let last = side.gap(&self.substitution.known_form(&proof.terms, branch), &proof.terms.form(image));
            folded |= last.terms.is_empty();
            match last.as_constant() {
                Some(excess) if excess.is_positive() => continue,
                Some(_) => {}
                None => literals.push((!proof.terms.atom(last), Int::ONE)),
            }
            let claims = self.operand_claims(&proof.terms, branch, side);
            lemmas.push(self.cut(proof, literals, &claims));
            cited.extend(claims.into_iter().map(|entry| entry.0));
        }
        if !folded {
            lemmas.extend(proof.gate_bounds(image, side.opposite()));
        }
        if let Term::Ite(condition, ..) = proof.terms[gate] {
            cited.extend([condition, !condition].map(Claim::Implies));
            if !folded {
                self.deny(&proof.terms, claim, Some(!condition));
                self.add_all(&lemmas, &cited);
                lemmas.push(self.conclude(proof)?);
                self.deny(&proof.terms, claim, None);
            }
        }
        self.add_all(&lemmas, &cited);
        Ok(())
    }

    fn add_all(&mut self, lemmas: &[Lemma], claims: &[Claim]) {
        claims.iter().for_each(|&claim| self.cite(claim));
        lemmas.iter().for_each(|lemma| self.propagation.add(lemma));
    }
}
