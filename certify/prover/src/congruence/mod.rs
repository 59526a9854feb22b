//! Proves that a substitution keeps the value of a term, gate by gate and without search.
//!
//! A *claim* is one half of "this gate equals its image". It follows from claims about the gate's operands by a few
//! `define` and `cut` steps and one or two `resolve` steps. Only the halves that a goal needs are proved, each once.

mod detours;
mod gates;
mod premises;
mod replaced;

use crate::define::Side;
use crate::error::{Error, Result};
use crate::proof::{Lemma, Proof};
use crate::propagation::Propagation;
use crate::substitution::Substitution;
use crate::tuning::{CLAIM_WORK, LITERAL_WORK};
use pfns_kernel::{Int, Linear, Lit, Step, TermId};
use pfns_terms::{Builder, IntExt};
use premises::Premises;
use replaced::Equations;
use rustc_hash::FxHashMap;

/// One half of the equality between a term and its image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The literal implies its image.
    Implies(Lit),
    /// The image bounds the integer term on this side.
    Bounds(TermId, Side),
}

impl Claim {
    fn term(self) -> TermId {
        match self {
            Claim::Implies(lit) => lit.term(),
            Claim::Bounds(id, _) => id,
        }
    }
}

/// What has become of a claim.
enum Status {
    /// It needs no premise: the image is true, or is the term itself.
    Trivial,
    /// The lemma has the negated conjunction of the premises, and the literals of the claim.
    Proved(Lemma),
    /// The premises do not give a replaced term its image.
    Failed,
}

/// Lemmas that relate terms to their images under a substitution. They share their steps.
///
/// The premises must give each replaced term its image. They do so at no cost if their conjuncts include the literals
/// of [`Proof::equation`], for the image or for a term that the substitution had turned into the image.
pub struct Congruence<'a> {
    substitution: &'a Substitution,
    premises: Premises,
    equations: Equations,
    claims: FxHashMap<Claim, Status>,
    /// The inequality of each claim about an integer that is not trivial.
    inequalities: FxHashMap<Claim, Lit>,
    propagation: Propagation,
}

impl<'a> Congruence<'a> {
    /// Every lemma will be under the premises `known`. Its terms must be ones that `substitution` has visited.
    pub fn new(proof: &mut Proof, substitution: &'a Substitution, known: &[Lit]) -> Congruence<'a> {
        Congruence {
            substitution,
            premises: Premises::new(&mut proof.terms, known),
            equations: Equations::default(),
            claims: FxHashMap::default(),
            inequalities: FxHashMap::default(),
            propagation: Propagation::default(),
        }
    }

    /// Proves `known` ∧ `lit` ⇒ the image of `lit`.
    pub fn forward(&mut self, proof: &mut Proof, lit: Lit) -> Result<Lemma> {
        let image = self.substitution.known_lit(lit);
        match self.require(proof, Claim::Implies(lit))? {
            Some(lemma) => Ok(self.premises.spell_out(proof, lemma)),
            None if image == lit => Ok(proof.excluded_middle(lit)),
            None => Ok(proof.truth()),
        }
    }

    /// Proves `known` ∧ the image of `lit` ⇒ `lit`.
    pub fn backward(&mut self, proof: &mut Proof, lit: Lit) -> Result<Lemma> {
        self.forward(proof, !lit)
    }

    /// Proves `known` ⇒ the image of an integer term bounds it on `side`. Gives that inequality too.
    ///
    /// It is the literal that [`Builder::atom`] gives for [`Side::gap`] of the term and its image.
    pub fn bound(&mut self, proof: &mut Proof, id: TermId, side: Side) -> Result<(Lit, Lemma)> {
        let inequality = proof.terms.atom(self.gap(&proof.terms, id, side));
        let lemma = match self.require(proof, Claim::Bounds(id, side))? {
            Some(lemma) => self.premises.spell_out(proof, lemma),
            None => proof.derive(Step::Cut(vec![(inequality, Int::ONE)]), vec![inequality]),
        };
        Ok((inequality, lemma))
    }

    /// Proves `known` ⇒ `goal`, if the premises have the conjuncts of its image or of a term whose image it is.
    pub(crate) fn transfer(&mut self, proof: &mut Proof, goal: Lit) -> Result<Option<Lemma>> {
        let image = self.substitution.known_lit(goal);
        let mut routes = vec![(goal, None)];
        routes.extend((image != goal).then_some((image, Some(!goal))));
        let sources = self.substitution.sources(goal).map(|source| (source, Some(source)));
        for (start, link) in routes.into_iter().chain(sources) {
            let Some(path) = self.premises.path_to(&proof.terms, start) else { continue };
            let link = link.map(Claim::Implies);
            if let Some(claim) = link
                && !self.establish(proof, claim)?
            {
                continue;
            }
            self.propagation.deny([self.premises.denial(), goal]);
            self.premises.follow(&proof.terms, &path, &mut self.propagation);
            link.into_iter().for_each(|claim| self.cite(claim));
            let lemma = self.conclude(proof)?;
            return Ok(Some(self.premises.spell_out(proof, lemma)));
        }
        Ok(None)
    }

    /// The lemma of a claim, under the conjunction of the premises, if it has one.
    pub(crate) fn attempt(&mut self, proof: &mut Proof, claim: Claim) -> Result<Option<&Lemma>> {
        self.establish(proof, claim)?;
        Ok(if let Status::Proved(lemma) = &self.claims[&claim] { Some(lemma) } else { None })
    }

    /// The lemma of a claim that must hold; `None` if it is trivial.
    fn require(&mut self, proof: &mut Proof, claim: Claim) -> Result<Option<Lemma>> {
        match self.establish(proof, claim)? {
            true => Ok(self.attempt(proof, claim)?.cloned()),
            false => Err(Error::Internal("the premises of a substitution do not give a term its image".into())),
        }
    }

    /// Proves `root` after all that it rests on. Says whether it holds.
    fn establish(&mut self, proof: &mut Proof, root: Claim) -> Result<bool> {
        // A claim comes up twice: first to list what it needs, and then with that list.
        let mut pending: Vec<(Claim, Option<Vec<Claim>>)> = vec![(root, None)];
        while let Some((claim, needs)) = pending.pop() {
            if self.claims.contains_key(&claim) {
                continue;
            }
            let status = match needs {
                None if self.is_trivial(&proof.terms, claim) => Status::Trivial,
                None => {
                    let needs = self.needs(&proof.terms, claim);
                    let at = pending.len();
                    pending.extend(needs.iter().map(|&need| (need, None)));
                    pending.insert(at, (claim, Some(needs)));
                    continue;
                }
                Some(needs) if needs.iter().any(|need| matches!(self.claims[need], Status::Failed)) => Status::Failed,
                Some(_) => self.prove(proof, claim)?.map_or(Status::Failed, Status::Proved),
            };
            self.claims.insert(claim, status);
        }
        Ok(!matches!(self.claims[&root], Status::Failed))
    }

    fn is_trivial(&self, terms: &Builder, claim: Claim) -> bool {
        match claim {
            Claim::Implies(lit) => [lit, terms.constant(true)].contains(&self.substitution.known_lit(lit)),
            Claim::Bounds(id, _) => self.substitution.known_int(id) == id,
        }
    }

    fn needs(&mut self, terms: &Builder, claim: Claim) -> Vec<Claim> {
        if let Some(detour) = self.substitution.detour(claim.term()) {
            return self.detour_needs(terms, claim, detour);
        }
        match self.substitution.is_replaced(claim.term()) {
            true => self.equation_needs(terms, claim),
            false => self.gate_needs(terms, claim),
        }
    }

    fn prove(&mut self, proof: &mut Proof, claim: Claim) -> Result<Option<Lemma>> {
        proof.meter.spend(CLAIM_WORK)?;
        if let Some(detour) = self.substitution.detour(claim.term()) {
            return self.prove_detour(proof, claim, detour).map(Some);
        }
        if let Claim::Bounds(id, side) = claim {
            let inequality = proof.terms.atom(self.gap(&proof.terms, id, side));
            self.inequalities.insert(claim, inequality);
        }
        match self.substitution.is_replaced(claim.term()) {
            true => self.prove_equation(proof, claim),
            false => self.prove_gate(proof, claim).map(Some),
        }
    }

    /// The sum that is at most 0 where the image of `id` bounds it on `side`.
    fn gap(&self, terms: &Builder, id: TermId, side: Side) -> Linear {
        side.gap(&terms.form(id), &self.substitution.known_form(terms, id))
    }

    /// The claims, with their factors, that add up to: the image of `sum` bounds it on `side`.
    fn summand_claims(&self, sum: &Linear, side: Side) -> Vec<(Claim, Int)> {
        let changed = sum.terms.iter().filter(|(id, _)| self.substitution.known_int(*id) != *id);
        changed.map(|(id, factor)| (Claim::Bounds(*id, side.flip_if(factor.is_negative())), factor.abs())).collect()
    }

    /// The same for an operand of a gate.
    fn operand_claims(&self, terms: &Builder, operand: TermId, side: Side) -> Vec<(Claim, Int)> {
        match self.substitution.is_replaced(operand) {
            true => self.summand_claims(&Linear::term(operand), side),
            false => self.summand_claims(&terms.form(operand), side),
        }
    }

    /// Starts the proof of a claim's clause, with `more` literals.
    fn deny(&mut self, terms: &Builder, claim: Claim, more: Option<Lit>) {
        let literals = match claim {
            Claim::Implies(lit) => [Some(!lit), Some(self.substitution.near_lit(lit))],
            Claim::Bounds(..) => [Some(self.inequalities[&claim]), more],
        };
        let literals = literals.into_iter().flatten().filter(|&lit| lit != terms.constant(false));
        self.propagation.deny(literals.chain([self.premises.denial()]));
        self.propagation.add_conjunction(terms, terms.constant(true).term());
    }

    /// Adds an established claim to the current proof.
    fn cite(&mut self, claim: Claim) {
        if let Status::Proved(lemma) = &self.claims[&claim] {
            self.propagation.add(lemma);
        }
    }

    /// The `cut` step of `literals` and the negations of established `claims`.
    fn cut(&self, proof: &mut Proof, mut literals: Vec<(Lit, Int)>, claims: &[(Claim, Int)]) -> Lemma {
        literals.extend(claims.iter().map(|(claim, factor)| (!self.inequalities[claim], factor.clone())));
        let clause = literals.iter().map(|entry| entry.0).collect();
        proof.derive(Step::Cut(literals), clause)
    }

    /// Adds such a step to the current proof, with the claims.
    fn add_cut(&mut self, proof: &mut Proof, literals: Vec<(Lit, Int)>, claims: &[(Claim, Int)]) {
        let cut = self.cut(proof, literals, claims);
        self.propagation.add(&cut);
        claims.iter().for_each(|entry| self.cite(entry.0));
    }

    fn conclude(&mut self, proof: &mut Proof) -> Result<Lemma> {
        proof.meter.spend(LITERAL_WORK * self.propagation.size())?;
        self.propagation.conclude(proof).ok_or_else(|| Error::Internal("a proof of congruence has a gap".into()))
    }
}
