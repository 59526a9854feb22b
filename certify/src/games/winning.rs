//! The links of a controller that keeps to an invariant.

use super::arena::Arena;
use super::verbatim::{Verbatim, extract};
use crate::conclude::{IfTotal, conclude};
use crate::engines::{self, Problem, Restatement, Solution};
use crate::error::Result;
use crate::quantifiers::link::{self, Hint};
use crate::{Options, minimize};
use pfns_kernel::{Certificate, Lit, Objective, Statement, Step};
use pfns_prover::{Meter, Names, Proof, literals};
use pfns_terms::Builder;
use std::sync::Arc;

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

    /// The same over the terms that it uses, and those terms.
    fn extracted(&self, terms: &Builder) -> (Due, Builder) {
        let Statement { variables, assumptions, requirements, objectives } = &self.statement;
        let mut roots = vec![*assumptions, *requirements, self.lower, self.folded];
        roots.extend(objectives.iter().map(|objective| objective.term.lit()));
        let terms = extract(terms, variables.len(), &mut roots);
        let objectives = objectives.iter().zip(&roots[4..]).map(|(own, root)| Objective { term: root.term(), ..*own });
        let statement = Statement {
            variables: variables.clone(),
            assumptions: roots[0],
            requirements: roots[1],
            objectives: objectives.collect(),
        };
        (Due { statement, lower: roots[2], folded: roots[3] }, Builder::from_terms(&terms))
    }

    /// The circuit's link. `solve` gives a solution of the statement that it is handed.
    pub fn circuit(
        &self,
        search: &mut Proof,
        solve: impl FnOnce(&mut Proof, &Due) -> Result<Solution>,
    ) -> Result<Certificate> {
        let (own, terms) = self.extracted(&search.terms);
        apart(search, terms, |proof| {
            proof.names = Arc::new(Names::new(&own.statement));
            let solution = solve(proof, &own)?;
            conclude(proof, &own.statement, solution, None, IfTotal::True)
        })
    }

    /// Solves the folded requirements, which must be the stated ones wherever the assumptions hold.
    pub fn synthesize(&self, proof: &mut Proof, options: &Options) -> Result<Solution> {
        let folded = Statement { requirements: self.folded, ..self.statement.clone() };
        let (outer, inner) = (Problem::of(&proof.terms, &self.statement), Problem::of(&proof.terms, &folded));
        let solution = engines::solve_statement(proof, &folded, options.method)?;
        let solution = minimize::minimize(proof, &inner, solution, options.minimize)?;
        if outer.formula == inner.formula {
            return Ok(solution);
        }
        let forward = Some(proof.entail(&[], &[outer.context, outer.formula], inner.formula, &[])?);
        let backward = Some(proof.entail(&[], &[outer.context, inner.formula], outer.formula, &[])?);
        let costs = outer.costs.iter().map(|_| Default::default()).collect();
        Restatement { forward, backward, costs, ..Restatement::default() }.lift(proof, &outer, &inner, solution)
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
        apart(search, terms, |proof| {
            proof.steps.clone_from(&circuit.steps);
            let met = proof.derive(Step::Resolve(clause.clone(), vec![circuit.conclusion.sound]), clause);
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
            let terms = proof.terms.clone();
            let link = conclude(proof, &statement, solution, None, IfTotal::True)?;
            // A `witness` step is about an output, and this link has none.
            if link.steps.iter().any(|step| matches!(step, Step::Witness(..))) {
                proof.terms = terms;
                return link::prove(proof, statement, Hint::Valid).map(Some);
            }
            Ok(Some(link))
        })
    }
}

/// Runs a job on a proof of its own, for which the search's meter pays.
fn apart<T>(search: &mut Proof, terms: Builder, job: impl FnOnce(&mut Proof) -> Result<T>) -> Result<T> {
    let meter = std::mem::replace(&mut search.meter, Meter::new(None, Arc::default()));
    let mut proof = Proof::new(terms, meter);
    let result = job(&mut proof);
    search.meter = proof.meter;
    result
}
