//! Auxiliary outputs. A certificate has no variables but the spec's, so a step that wants one more uses a *stand-in*.
//!
//! The steps about a stand-in are replayed twice: with the term that defines it, to show that no solution is lost, and
//! with the value that the circuit gives it, to show that the circuit is right. The originals are never used, and leave
//! the certificate.

use super::query::Query;
use super::relink::{Relinked, relink};
use super::replay::replay;
use super::{Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Lit, TermId, Value};
use pfns_prover::{Lemma, Positions, Proof, Relocate};

/// Some stand-ins, each with the equation that *ties* it to a term over the problem's variables.
pub(super) struct StandIns {
    pub ties: Vec<Equation>,
    /// The first step that may mention one.
    first_step: usize,
}

impl StandIns {
    pub fn new(proof: &mut Proof, definitions: &[Value]) -> StandIns {
        let variables: Vec<TermId> = definitions.iter().map(|value| proof.terms.variable(value.term().1)).collect();
        let ties = variables.into_iter().zip(definitions).map(|(variable, &value)| proof.equation(variable, value));
        StandIns { ties: ties.collect(), first_step: proof.earlier_steps + proof.steps.len() }
    }

    /// A solution of `problem` from one of an inner problem that has the stand-ins among its outputs.
    ///
    /// By the `links`, the ties and the formula imply the inner formula, at no higher costs; and so do the inner formula
    /// and the `further` equations imply the formula. `None` if the inner proof has a `witness` step.
    pub fn lift(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        inner: &Problem,
        solution: &Solution,
        further: &[Equation],
        links: &[Lemma],
    ) -> Result<Option<Solution>> {
        let is_stand_in = |equation: &Equation| self.ties.iter().any(|tie| tie.variable == equation.variable);
        let mut whole = solution.clone();
        whole.equations.extend(further);
        let computed: Vec<Equation> = whole.equations.iter().copied().filter(is_stand_in).collect();
        let Some(tied) = self.copy(proof, &self.ties, inner, &whole, links)? else { return Ok(None) };
        let Some(run) = self.copy(proof, &computed, inner, &whole, links)? else { return Ok(None) };

        let (mut merged, mut equations) = (run.solution, Vec::new());
        merged.complete = tied.solution.complete;
        for (least, other) in merged.optima.iter_mut().zip(tied.solution.optima) {
            least.bound = other.bound;
        }
        for (copy, _) in merged.equations.iter().zip(&whole.equations).filter(|(_, own)| !is_stand_in(own)) {
            equations.push(proof.equation(copy.variable, copy.value));
        }
        let least = merged.optima.iter().map(|least| least.level.value.clone()).collect();
        let links = Query::new(tied.links.iter().chain(&run.links)).hide([tied.formula, run.formula, problem.formula]);
        relink(proof, problem, &merged, Relinked { equations, realizable: merged.realizable, least }, links).map(Some)
    }

    /// The solution and the links with the stand-ins at the values of `equations`, which the links then prove too.
    fn copy(
        &self,
        proof: &mut Proof,
        equations: &[Equation],
        inner: &Problem,
        solution: &Solution,
        links: &[Lemma],
    ) -> Result<Option<Copied>> {
        let mut copied = Copied { solution: solution.clone(), links: links.to_vec(), formula: inner.formula };
        let Some(ties) = replay(proof, self.first_step, equations, &mut copied)? else { return Ok(None) };
        copied.links.extend(ties);
        Ok(Some(copied))
    }
}

/// What one replay gives.
struct Copied {
    solution: Solution,
    links: Vec<Lemma>,
    formula: Lit,
}

impl Relocate for Copied {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.solution.relocate(to);
        self.links.relocate(to);
        self.formula.relocate(to);
    }
}
