//! The engines. Each turns a [`Problem`] into a [`Solution`] with its two lemmas.

mod affine;
mod definitions;
pub(crate) mod general;
pub(crate) mod interval;
mod lift;
pub(crate) mod optimize;
pub(crate) mod parts;
mod psynf;
pub(crate) mod recorder;
mod refusal;
pub(crate) mod route;
pub(crate) mod select;

use crate::Method;
use crate::error::Result;
use pfns_kernel::{Equation, Int, Linear, Lit, Sort, TermId, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof};
use pfns_terms::Builder;

/// Find `outputs` that make `formula` true wherever `context` holds. The formula's other variables are given.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// Mentions none of the outputs.
    pub context: Lit,
    pub formula: Lit,
    pub outputs: Vec<TermId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// One for each output. Each reads only given variables and earlier outputs.
    pub equations: Vec<Equation>,
    /// Mentions none of the outputs. An engine that has shown it to hold in all of the context gives `true`.
    pub realizable: Lit,
    /// context ∧ realizable ∧ equations ⇒ formula.
    pub sound: Lemma,
    /// context ∧ formula ⇒ realizable.
    pub complete: Lemma,
    /// A point of the context where `realizable` is false, if the engine met one.
    pub counterexample: Option<Model>,
}

pub(crate) fn solve(proof: &mut Proof, problem: &Problem, method: Method) -> Result<Solution> {
    match method {
        Method::Auto => simplify(proof, problem, &route::auto),
        Method::General => simplify(proof, problem, &general::solve),
        Method::Interval => route::interval(proof, problem),
        Method::Psynf => route::psynf(proof, problem),
        Method::Affine => affine::solve(proof, problem),
    }
}

/// A way to solve a part that cannot be simplified.
pub(crate) type Engine<'a> = &'a dyn Fn(&mut Proof, &Problem) -> Result<Solution>;

/// Takes out defined outputs, splits the rest into independent parts, and gives each to `engine`.
pub(crate) fn simplify(proof: &mut Proof, problem: &Problem, engine: Engine) -> Result<Solution> {
    definitions::solve(proof, problem, &|proof, rest| parts::solve(proof, rest, engine))
}

/// The value of an output that nothing constrains: 0 or false.
pub(crate) fn default_value(terms: &mut Builder, output: TermId) -> Value {
    match terms[output].sort() {
        Sort::Int => Value::Int(terms.int(Linear::constant(Int::ZERO))),
        Sort::Bool => Value::Bool(terms.constant(false)),
    }
}
