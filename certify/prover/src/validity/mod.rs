//! Decides claims about a large circuit that no engine has built, such as a function in C.
//!
//! A short plain search and some samples come first. Then the [`Tactic`]s race.

mod cases;
mod claim;
mod facts;
mod nearby;
mod rewrite;
mod rules;
mod samples;
mod simplified;
mod tighten;
mod twins;

pub use claim::{Answer, Implication};

use crate::error::{Error, Result};
use crate::parallel::Rival;
use crate::proof::Proof;
use crate::solver::Prover;
use crate::tuning::{CASES_DELAY, PLAIN_FIRST, TRIAL_POINTS, TWINS_ALONE};
use facts::Facts;
use pfns_kernel::Lit;
use samples::Samples;
use simplified::Simplified;

/// One way to decide a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tactic {
    /// Rewrite it by bounds and rules, and search.
    Bounds,
    /// Also merge the gates that are equal.
    Twins,
    /// Also guess lemmas: tighter bounds, and waypoints to the goal.
    Guesses,
    /// Halve the ranges of the variables under divisions, until rewriting by bounds leaves a short search.
    Cases,
}

impl Implication<'_> {
    /// Proves the claim or refutes it.
    pub fn decide(self, proof: &mut Proof) -> Result<Answer> {
        let plainly = |proof: &mut Proof| {
            let prover = Prover::assuming(proof, &[self.context]);
            self.search(proof, prover)
        };
        if let Some(answer) = proof.within(PLAIN_FIRST, plainly)? {
            return Ok(answer);
        }
        let facts = Facts::new(proof, self.context)?;
        let broken = proof.terms.and([self.premises, &[self.context, !self.goal]].concat());
        let mut samples = Samples::draw(&proof.terms, &facts, broken, TRIAL_POINTS);
        let found = samples.witness(&proof.terms, broken);
        proof.meter.spend(samples.work)?;
        if let Some(model) = found {
            return Ok(Err(model));
        }
        // Merging twins either leaves next to nothing, or is not enough.
        let thoroughly = |proof: &mut Proof| {
            let merged = Simplified::new(proof, self, Tactic::Twins.into())?;
            match proof.within(TWINS_ALONE, |proof| merged.decide(proof))? {
                None => self.by(proof, Tactic::Guesses),
                answer => Ok(answer),
            }
        };
        let by = |tactic| Rival::new(move |proof: &mut Proof| self.by(proof, tactic));
        let rivals = vec![by(Tactic::Bounds), Rival::new(thoroughly), by(Tactic::Cases).delay(CASES_DELAY)];
        proof.race(rivals)?.ok_or(Error::Spent)
    }

    /// The same, taking apart where `case` holds and where it does not. It becomes part of the context.
    pub fn decide_by_cases(self, proof: &mut Proof, case: Lit) -> Result<Answer> {
        cases::both(proof, self, case, |proof, half| half.decide(proof))
    }

    /// Decides the claim by one tactic, unless that does not apply.
    pub fn by(self, proof: &mut Proof, tactic: Tactic) -> Result<Option<Answer>> {
        match tactic {
            Tactic::Cases => cases::halving(proof, self),
            _ => Simplified::new(proof, self, tactic.into())?.decide(proof).map(Some),
        }
    }
}

impl From<Tactic> for rewrite::Depth {
    fn from(tactic: Tactic) -> rewrite::Depth {
        match tactic {
            Tactic::Bounds | Tactic::Cases => rewrite::Depth::Bounds,
            Tactic::Twins => rewrite::Depth::Twins,
            Tactic::Guesses => rewrite::Depth::Guesses,
        }
    }
}
