//! Terms for the outputs that work at one point, and how far they reach.

use super::guess::Guesses;
use crate::engines::Problem;
use crate::error::Result;
use pfns_kernel::{Lit, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::Substitution;
use pfns_prover::logic::Model;
use pfns_terms::Builder;

pub(crate) struct Witness {
    /// In the order of the problem's outputs.
    pub values: Vec<Value>,
    pub substitution: Substitution,
    /// The formula with the values put in.
    pub guard: Lit,
}

impl Witness {
    /// Takes the guesses that work at the model's inputs, and projects the other outputs.
    pub fn new(proof: &mut Proof, problem: &Problem, guesses: &Guesses, model: &mut Model) -> Result<Witness> {
        let (mut values, mut model) = guesses.apply(&proof.terms, problem, model);
        let open: Vec<TermId> = problem.outputs.iter().copied().filter(|y| values.iter().all(|v| v.0 != *y)).collect();
        if !open.is_empty() {
            let formula = Substitution::new(values.iter().copied()).lit(&mut proof.terms, problem.formula);
            values.extend(open.iter().copied().zip(super::project::witness(proof, formula, &open, &mut model)?));
        }
        Ok(Witness::of(&mut proof.terms, problem, values))
    }

    /// The witness that gives each output its value.
    pub fn of(terms: &mut Builder, problem: &Problem, values: impl IntoIterator<Item = (TermId, Value)>) -> Witness {
        let mut substitution = Substitution::new(values);
        let values = problem.outputs.iter().map(|&output| substitution.image(terms, output)).collect();
        Witness { guard: substitution.lit(terms, problem.formula), values, substitution }
    }
}
