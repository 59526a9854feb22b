//! A claim after rewriting: the search for its proof, and the way back.

use super::claim::{Answer, Implication};
use super::facts::Facts;
use super::nearby::Nearby;
use super::rewrite::{Depth, Rewriter};
use super::samples::Samples;
use crate::error::Result;
use crate::logic::{below, operands};
use crate::proof::Proof;
use crate::tuning::{MOST_WAYPOINTS, WAYPOINT_WORK};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;

pub(super) struct Simplified<'a> {
    claim: Implication<'a>,
    rewriter: Rewriter,
    /// The images of the premises, and then that of the goal's negation.
    images: Vec<Lit>,
    waypoints: Vec<Lit>,
}

/// The premises, and then the negation of the goal.
fn given(claim: Implication) -> Vec<Lit> {
    claim.premises.iter().copied().chain([!claim.goal]).collect()
}

impl<'a> Simplified<'a> {
    pub fn new(proof: &mut Proof, claim: Implication<'a>, depth: Depth) -> Result<Simplified<'a>> {
        let mut rewriter = Rewriter::new(proof, claim.context, &given(claim), depth)?;
        let images = given(claim).into_iter().map(|lit| rewriter.lit(proof, lit)).collect::<Result<Vec<_>>>()?;
        let samples = rewriter.samples().filter(|_| depth == Depth::Guesses && !claim.premises.is_empty());
        let goal = !images[images.len() - 1];
        let waypoints = samples.and_then(|samples| waypoints(&mut proof.terms, samples, claim.context, goal));
        Ok(Simplified { claim, rewriter, images, waypoints: waypoints.unwrap_or_default() })
    }

    pub fn facts(&self) -> &Facts {
        &self.rewriter.facts
    }

    pub fn decide(&self, proof: &mut Proof) -> Result<Answer> {
        let roots: Vec<TermId> = self.images.iter().map(|image| image.term()).collect();
        let mut prover = Nearby { facts: self.facts(), lemmas: &[], depth: None }.prover(proof, &roots);
        let (premises, denial) = self.images.split_at(self.claim.premises.len());
        premises.iter().for_each(|&premise| prover.assume(proof, premise));
        // The prover keeps each that it proves.
        for &waypoint in &self.waypoints {
            proof.within(WAYPOINT_WORK, |proof| prover.refute(proof, &[!waypoint]))?;
        }
        let lemma = match (Implication { premises, goal: !denial[0], ..self.claim }).search(proof, prover)? {
            Ok(lemma) => lemma,
            refuted => return Ok(refuted),
        };
        let mut lemmas = self.rewriter.forward(proof, &given(self.claim))?;
        lemmas.push(lemma);
        self.claim.conclude(proof, &lemmas, &self.images).map(Ok)
    }
}

/// Weaker forms of a goal "no rival beats this value", with earlier gates that seem to bound the value in its place.
///
/// A search that narrows an interval is right because no rival lies beyond its upper end, at each turn. The rival's
/// variables are those that the context does not mention.
fn waypoints(terms: &mut Builder, samples: &mut Samples, context: Lit, goal: Lit) -> Option<Vec<Lit>> {
    let sum = terms.as_inequality(goal)?;
    let (known, mut of_rival) = (FxHashSet::from_iter(below(terms, [context.term()])), FxHashSet::default());
    for id in below(terms, [goal.term()]) {
        let is_chosen = matches!(terms[id], Term::Variable(_)) && !known.contains(&id);
        if is_chosen || operands(terms, id).any(|operand| of_rival.contains(&operand)) {
            of_rival.insert(id);
        }
    }
    let (rival, own): (Vec<_>, Vec<_>) = sum.terms.into_iter().partition(|entry| of_rival.contains(&entry.0));
    let (factor, rival) = (own.last()?.1.clone(), Linear { terms: rival, constant: Int::ZERO });
    let value = terms.int(Linear { terms: own, constant: sum.constant });
    samples.track(terms, value);
    let scale = if factor.is_negative() { -1 } else { 1 };
    let mut found = below(terms, [value]);
    found.retain(|&id| {
        let gaps = || {
            let pairs = samples.column(value).iter().zip(samples.column(id));
            pairs.map(|(value, gate)| value.wrapping_sub(gate.wrapping_mul(scale)))
        };
        matches!(terms[id], Term::Ite(..) | Term::Max(..) | Term::Min(..)) && gaps().min() == Some(0)
    });
    found.truncate(MOST_WAYPOINTS);
    let bounded = |id| terms.nonpositive(rival.add_scaled(&Int::new(scale as i64), &Linear::term(id)));
    Some(found.into_iter().map(bounded).collect())
}
