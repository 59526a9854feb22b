//! The links of a controller that keeps to an invariant.

use super::arena::Arena;
use super::verbatim::Verbatim;
use crate::conclude::{IfTotal, conclude};
use crate::engines::{self, Problem, Restatement, Solution, without_witnesses};
use crate::error::Result;
use crate::quantifiers::link::{self, Hint};
use crate::tuning::REPLAY_WORK;
use crate::{Options, minimize};
use pfns_kernel::{Certificate, Lit, Statement, Step, Value};
use pfns_prover::{Proof, literals};
use pfns_terms::Builder;

/// One step within an invariant, as the kernel states it, over the terms of the search.
pub(crate) struct Due {
    /// Its requirements are the upper bound: with objectives, to enter no lost region.
    pub statement: Statement,
    /// The requirements, and to stay in the invariant.
    pub lower: Lit,
    /// The same, with its atoms normalized.
    pub folded: Lit,
}

impl Due {
    /// `asked` has the question's variables and objectives. `lost` is the last region that is shown lost.
    pub fn new(terms: &mut Builder, arena: &mut Arena, asked: &Statement, invariant: Lit, lost: Lit) -> Due {
        let mut next = Verbatim::new(&arena.memories, |memory| memory.next);
        let stays = next.of(terms, invariant);
        let safe = if asked.objectives.is_empty() { stays } else { !next.of(terms, lost) };
        let [lower, requirements, folded] =
            [stays, safe, arena.after(terms, invariant)].map(|kept| terms.and(vec![arena.requirements, kept]));
        let assumptions = terms.and(vec![arena.assumptions, invariant]);
        Due { statement: Statement { assumptions, requirements, ..asked.clone() }, lower, folded }
    }

    /// The link of a new circuit. It solves the folded requirements, which are the stated ones within the assumptions.
    pub fn circuit(&self, search: &mut Proof, options: &Options) -> Result<Certificate> {
        link::apart(search, self.statement.clone(), vec![Value::Bool(self.folded)], |proof, stated, folded| {
            let [Value::Bool(requirements)] = folded[..] else { unreachable!("the values keep their sorts") };
            let folded = Statement { requirements, ..stated.clone() };
            let (outer, inner) = (Problem::of(&proof.terms, stated), Problem::of(&proof.terms, &folded));
            let solution = engines::solve_statement(proof, &folded, options.method)?;
            let solution = minimize::minimize(proof, &inner, solution, options.minimize)?;
            let solution = restate(proof, &outer, &inner, solution)?;
            conclude(proof, stated, solution, None, IfTotal::True)
        })
    }

    /// The link that shows the circuit to stay in the invariant, unless its own link says so.
    ///
    /// It goes on from the circuit's proof, since to show again that the requirements hold could take a long search.
    pub fn confirmation(&self, search: &mut Proof, circuit: &Certificate) -> Result<Option<Certificate>> {
        if self.lower == self.statement.requirements {
            return Ok(None);
        }
        let mut terms = Builder::from_terms(&circuit.terms);
        let lower = crate::quantifiers::import(&mut terms, search.terms.terms(), self.lower);
        let mut premises: Vec<Lit> = literals(&circuit.circuit).chain([circuit.realizable]).collect();
        let clause: Vec<Lit> = premises.iter().map(|&lit| !lit).chain([circuit.conclusion.spec]).collect();
        premises.push(circuit.statement.assumptions);
        let statement = link::statement(circuit.statement.variables.len(), &[], terms.and(premises), lower);
        link::over(search, terms, |proof| {
            proof.steps.clone_from(&circuit.steps);
            let Some(Some(met)) =
                proof.within(REPLAY_WORK, |proof| without_witnesses(proof, circuit.conclusion.sound))?
            else {
                return link::prove(proof, statement, Hint::Valid).map(Some);
            };
            let met = proof.derive(Step::Resolve(clause.clone(), vec![met]), clause);
            let sound = proof.entail(&[&met], &[statement.assumptions], lower, &[])?;
            let (realizable, complete) = (proof.terms.constant(true), proof.truth());
            let solution = Solution {
                equations: Vec::new(),
                realizable,
                sound,
                complete,
                counterexample: None,
                optima: Vec::new(),
            };
            conclude(proof, &statement, solution, None, IfTotal::True).map(Some)
        })
    }
}

/// A solution of `outer`, from one of a problem whose formula is the same within the context.
fn restate(proof: &mut Proof, outer: &Problem, inner: &Problem, solution: Solution) -> Result<Solution> {
    if outer.formula == inner.formula {
        return Ok(solution);
    }
    let forward = Some(proof.entail(&[], &[outer.context, outer.formula], inner.formula, &[])?);
    let backward = Some(proof.entail(&[], &[outer.context, inner.formula], outer.formula, &[])?);
    let costs = outer.costs.iter().map(|_| Default::default()).collect();
    Restatement { forward, backward, costs, ..Restatement::default() }.lift(proof, outer, inner, solution)
}
