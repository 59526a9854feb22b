//! From valid clauses to the theorem. The goals are built here, from the statement and the circuit.
//!
//! Each output's term ranks below the output, so for every x there is exactly one y with y = C.
//! Realizable and each best value mention no output, so they are the same at that y and at any other.

use crate::context::{Context, fits, require};
use crate::{Cause, Certificate, ClauseId, Conclusion, Int, Lit, Term, Terms, Totality, Value};
use std::collections::HashSet;

/// Work charged for each word of a value that is kept, so that the work limit bounds memory too.
const KEPT_WORD: u64 = 32;

pub(crate) fn check(context: &Context, certificate: &Certificate) -> Result<(), Cause> {
    let &Certificate { ref statement, ref circuit, realizable, ref conclusion, .. } = certificate;
    let &Conclusion { spec, sound, complete, ref optima, ref totality } = conclusion;
    context.excludes(spec, statement.assumptions, !statement.requirements)?;

    let mut computed: HashSet<Lit> = circuit.iter().flat_map(|equation| equation.literals).collect();
    computed.insert(realizable);
    implies(context, sound, &computed, spec, "the circuit meets the spec")?;
    implies(context, complete, &HashSet::from([spec]), realizable, "realizable holds wherever outputs exist")?;

    require(optima.len() == statement.objectives.len(), Cause::Malformed("not one optimum for each objective"))?;
    computed.insert(statement.assumptions);
    let mut rival = HashSet::from([statement.assumptions, statement.requirements]);
    for (objective, optimum) in statement.objectives.iter().zip(optima) {
        context.below(Value::Int(optimum.value), 1)?;
        let (term, best) = (context.linear(objective.term)?, context.linear(optimum.value)?);
        let (low, high) = if objective.maximize { (best, term) } else { (term, best) };
        context.states(optimum.as_good, &context.difference(&low, &high, 0)?)?;
        context.states(optimum.no_better, &context.difference(&high, &low, 0)?)?;
        implies(context, optimum.attained, &computed, optimum.as_good, "the circuit attains the best value")?;
        implies(context, optimum.bound, &rival, optimum.no_better, "no outputs beat the best value")?;
        rival.insert(optimum.as_good);
    }

    match totality {
        Totality::Total(clause) => implies(context, *clause, &HashSet::new(), realizable, "realizable always holds"),
        Totality::Partial(inputs) => require(!holds_at(context, realizable, inputs)?, Cause::NoCounterexample),
    }
}

/// Checks that a clause shows ⋀ `given` ⇒ `goal`.
fn implies(context: &Context, id: ClauseId, given: &HashSet<Lit>, goal: Lit, what: &'static str) -> Result<(), Cause> {
    require(context.clause(id)?.iter().all(|&lit| lit == goal || given.contains(&!lit)), Cause::Goal(id, what))
}

/// Evaluates a literal of rank 0. Terms of a higher rank are not below it, and get the value 0.
fn holds_at(context: &Context, lit: Lit, inputs: &[Int]) -> Result<bool, Cause> {
    let misfit = Cause::Malformed("the counterexample is not one value of the right sort for each input");
    let mut inputs = inputs.iter();
    let mut values: Vec<Int> = Vec::new();
    for (index, (term, &rank)) in context.terms.iter().zip(&context.ranks).enumerate() {
        let value = match term {
            _ if rank > 0 => Int::ZERO,
            Term::Variable(sort) => inputs.next().filter(|value| fits(value, *sort)).ok_or(misfit.clone())?.clone(),
            _ if index > lit.term().index() => Int::ZERO,
            _ => context.spend(term.work(&values)).map(|()| term.evaluate(&values))?,
        };
        context.spend(KEPT_WORD * (value.words() - 1))?;
        values.push(value);
    }
    require(inputs.next().is_none(), misfit)?;
    Ok((values[lit.term().index()] != Int::ZERO) != lit.is_negated())
}
