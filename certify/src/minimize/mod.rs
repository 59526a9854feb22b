//! Makes a solution's circuit smaller, and keeps its lemmas.
//!
//! Each pass gives a [`Plan`]: an image for every gate that it changes. Plans are made one on top of another while they
//! pay, and only those that lead to a smaller circuit are then proved, gate by gate.

mod allowance;
mod cares;
mod halves;
mod inline;
mod lift;
mod orient;
mod plan;
mod size;
mod sweep;

pub use allowance::Minimize;

use crate::engines::{Problem, Solution};
use crate::error::{Error, Result};
use crate::tuning::{MINIMIZE_PASSES, PROOF_WORK_PER_GATE};
use allowance::Allowance;
use pfns_prover::Proof;
use plan::{Circuit, Plan};
use size::Size;
use sweep::{Reach, Samples};

/// A solution of `problem` with the same outputs wherever it is realizable, and a circuit that is no larger.
pub(crate) fn minimize(proof: &mut Proof, problem: &Problem, solution: Solution, effort: Minimize) -> Result<Solution> {
    let mut solution = lift::settle_totality(proof, problem, solution)?;
    for plan in Search::new(proof, problem, &solution, effort).run(proof)? {
        match lift::apply(proof, problem, &solution, &plan) {
            Ok(smaller) => solution = smaller,
            // The solution so far is right, so a fault here need not cost the user the answer.
            Err(Error::Internal(cause)) => {
                debug_assert!(false, "a plan of the minimizer has no proof: {cause}");
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(solution)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Sweep(Reach),
    Orient,
}

/// The cheaper come first. After a pass that gains, those before it get another try.
const PASSES: [Pass; 3] = [Pass::Sweep(Reach::Own), Pass::Orient, Pass::Sweep(Reach::All)];

struct Search {
    circuit: Circuit,
    size: Size,
    plans: Vec<Plan>,
    allowance: Allowance,
}

impl Search {
    fn new(proof: &Proof, problem: &Problem, solution: &Solution, effort: Minimize) -> Search {
        let circuit = Circuit::of(problem, solution);
        let size = Size::of(&proof.terms, &circuit);
        let allowance = Allowance::new(proof, &circuit, size, effort);
        Search { circuit, size, plans: Vec::new(), allowance }
    }

    /// The plans to apply, in order.
    fn run(mut self, proof: &mut Proof) -> Result<Vec<Plan>> {
        if !self.allowance.covers_passes(&proof.meter, self.size) {
            return Ok(Vec::new());
        }
        let (original, mut kept, mut samples) = (self.size, 0, Samples::default());
        if let Some(plan) = inline::plan(proof, &self.circuit)? {
            self.adopt(Size::of(&proof.terms, &plan.circuit), plan);
            kept = usize::from(self.size.is_below(original));
        }
        let mut exhausted = Vec::new();
        for _ in 0..MINIMIZE_PASSES {
            let Some(&pass) = PASSES.iter().find(|pass| !exhausted.contains(*pass)) else { break };
            if !self.allowance.covers_passes(&proof.meter, self.size) && pass != Pass::Orient {
                exhausted.push(pass);
                continue;
            }
            let plan = match pass {
                Pass::Sweep(reach) => sweep::plan(proof, &self.circuit, &mut samples, reach, &mut self.allowance)?,
                Pass::Orient => orient::plan(proof, &self.circuit)?,
            };
            let size = plan.as_ref().map_or(self.size, |plan| Size::of(&proof.terms, &plan.circuit));
            if let Some(plan) = plan.filter(|_| size.weight() < self.size.weight()) {
                if size.is_much_below(self.size) {
                    exhausted.clear();
                }
                self.adopt(size, plan);
                if size.is_below(original) {
                    kept = self.plans.len();
                }
            }
            exhausted.push(pass);
        }
        self.plans.truncate(kept);
        Ok(self.plans)
    }

    fn adopt(&mut self, size: Size, plan: Plan) {
        self.allowance.reserve(PROOF_WORK_PER_GATE * plan.changes.len() as u64);
        (self.circuit, self.size) = (plan.circuit.clone(), size);
        self.plans.push(plan);
    }
}
