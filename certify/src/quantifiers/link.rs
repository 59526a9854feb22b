//! One link: a problem without quantifiers, proved over an array of terms of its own.

use crate::Options;
use crate::conclude::{IfTotal, conclude};
use crate::engines::{self, Solution, variables};
use crate::error::Result;
use crate::synthesis::synthesize;
use crate::trim::Kept;
use pfns_kernel::{Certificate, Lit, Role, Statement, Term, TermId, Value, Variable};
use pfns_prover::{Meter, Names, Proof, Relocate, Substitution, literals};
use pfns_terms::{Builder, cone, statement_roots};
use std::sync::Arc;

/// What is known of a link's answer.
pub(crate) enum Hint<'a> {
    /// Nothing: the engines solve it.
    Open(&'a Options),
    /// The assumptions imply the requirements with these values of the outputs put in.
    Witness(Vec<Value>),
    /// No outputs exist anywhere within the assumptions.
    Denied,
    /// There are no outputs, and the assumptions imply the requirements.
    Valid,
}

/// A statement over the first `count` variables, of which `outputs`, in increasing order, are the outputs.
pub(crate) fn statement(count: usize, outputs: &[TermId], assumptions: Lit, requirements: Lit) -> Statement {
    let variable = |id: u32| Variable {
        name: id.to_string(),
        role: if outputs.binary_search(&TermId(id)).is_ok() { Role::Output } else { Role::Input },
        parameters: Vec::new(),
    };
    Statement {
        variables: (0..count as u32).map(variable).collect(),
        assumptions,
        requirements,
        objectives: Vec::new(),
    }
}

/// Proves a statement over the terms of `search`, whose meter pays for it.
pub(crate) fn prove(search: &mut Proof, statement: Statement, hint: Hint) -> Result<Certificate> {
    let values = if let Hint::Witness(values) = &hint { values.clone() } else { Vec::new() };
    apart(search, statement, values, |proof, statement, values| {
        let solution = solve(proof, statement, if let Hint::Witness(_) = hint { Hint::Witness(values) } else { hint })?;
        conclude(proof, statement, solution, None, IfTotal::True)
    })
}

/// Runs `job` on a proof that has just the terms of a statement and some values. The meter of `search` pays for it.
pub(crate) fn apart<T>(
    search: &mut Proof,
    mut statement: Statement,
    mut values: Vec<Value>,
    job: impl FnOnce(&mut Proof, &Statement, Vec<Value>) -> T,
) -> T {
    let terms = extract(search.terms.terms(), &mut statement, &mut values);
    over(search, Builder::from_terms(&terms), |proof| {
        proof.names = Arc::new(Names::new(&statement));
        job(proof, &statement, values)
    })
}

/// Runs `job` on a new proof over `terms`. The meter of `search` pays for it.
pub(crate) fn over<T>(search: &mut Proof, terms: Builder, job: impl FnOnce(&mut Proof) -> T) -> T {
    let mut proof = Proof::new(terms, std::mem::replace(&mut search.meter, Meter::new(None, Arc::default())));
    let result = job(&mut proof);
    search.meter = proof.meter;
    result
}

/// The terms that the statement and the values use. Both are renumbered to fit.
fn extract(terms: &[Term], statement: &mut Statement, values: &mut [Value]) -> Vec<Term> {
    let declared = (0..statement.variables.len() as u32).map(TermId);
    let used = cone(terms, statement_roots(statement).chain(declared).chain(values.iter().map(|value| value.term().0)));
    let mut kept: Vec<Term> = terms.iter().zip(&used).filter(|entry| *entry.1).map(|entry| entry.0.clone()).collect();
    let positions = &mut Kept::of_terms(&used);
    kept.relocate(positions);
    values.relocate(positions);
    [&mut statement.assumptions, &mut statement.requirements].into_iter().for_each(|lit| lit.relocate(positions));
    statement.objectives.iter_mut().for_each(|objective| objective.term.relocate(positions));
    kept
}

fn solve(proof: &mut Proof, statement: &Statement, hint: Hint) -> Result<Solution> {
    let (context, formula, outputs) = (statement.assumptions, statement.requirements, variables(statement, false));
    let (mut equations, truth) = (Vec::new(), proof.truth());
    let (exist, sound, complete) = match hint {
        Hint::Open(options) => return synthesize(proof, statement, options),
        Hint::Witness(values) => {
            let pairs: Vec<(TermId, Value)> = outputs.into_iter().zip(values).collect();
            equations.extend(pairs.iter().map(|&(output, value)| proof.equation(output, value)));
            let mut substitution = Substitution::new(pairs);
            let image = substitution.lit(&mut proof.terms, formula);
            let premises = |known: Lit| literals(&equations).chain([known]).collect::<Vec<Lit>>();
            let carried = substitution.transfer(proof, &premises(image), formula)?;
            // The context may be the image of a weaker lower bound.
            let sound =
                if image == context { carried } else { proof.entail(&[&carried], &premises(context), formula, &[])? };
            (true, sound, truth)
        }
        Hint::Denied => {
            for output in outputs {
                let value = engines::default_value(&mut proof.terms, output);
                equations.push(proof.equation(output, value));
            }
            (false, truth, proof.entail(&[], &[context], !formula, &[])?)
        }
        Hint::Valid => (true, proof.entail(&[], &[context], formula, &[])?, truth),
    };
    let realizable = proof.terms.constant(exist);
    Ok(Solution { equations, realizable, sound, complete, counterexample: None, optima: Vec::new() })
}
