//! Once an output is determined, the others are solved with that one given.
//!
//! They see a variable and a fact about it, rather than the gates that compute it. That keeps their queries small.

use crate::engines::lemmas::substitute;
use crate::engines::query::Query;
use crate::engines::relink::{Relinked, relink};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use pfns_kernel::{Equation, Lit};
use pfns_prover::{Lemma, Proof, Substitution};
use pfns_terms::LinearExt;

/// The only value that the formula allows an output.
pub(super) struct Determined {
    pub equation: Equation,
    /// Holds of that value and of no other.
    pub fact: Lit,
    /// context ∧ equation ⇒ fact.
    pub computed: Lemma,
    /// context ∧ formula ⇒ fact.
    pub implied: Lemma,
    /// context ∧ formula ⇒ each literal of the equation.
    pub forced: Vec<Lemma>,
}

pub(super) fn solve_rest(
    proof: &mut Proof,
    problem: &Problem,
    determined: Determined,
    router: &dyn Router,
) -> Result<Solution> {
    let Determined { equation, fact, computed, implied, forced } = determined;
    let (context, formula) = (problem.context, problem.formula);
    let outputs = problem.outputs.iter().copied().filter(|&output| output != equation.variable).collect();
    let inner = Problem { context: proof.terms.and(vec![context, fact]), outputs, ..problem.clone() };
    let solution = router.solve(proof, &inner)?;
    let entered = proof.deduce(&[], &[context, fact], inner.context, &[context.term(), fact.term()])?;

    // What the solution says of the inputs must not mention the output.
    let mut substitution = Substitution::new([(equation.variable, equation.value)]);
    let (stated, realizable) = (solution.realizable, substitution.lit(&mut proof.terms, solution.realizable));
    let mut links = vec![computed, implied, entered];
    links.extend(forced);
    for (from, to) in [(stated, realizable), (realizable, stated)].into_iter().filter(|_| stated != realizable) {
        links.push(substitution.transfer(proof, &[&equation.literals[..], &[from]].concat(), to)?);
    }
    let values: Vec<_> = solution.optima.iter().map(|least| least.level.value.clone()).collect();
    let images = substitute(&mut proof.terms, &mut substitution, &values);
    for (value, image) in values.iter().zip(&images).filter(|(value, image)| value != image) {
        for gap in [value.minus(image), image.minus(value)] {
            let goal = proof.terms.atom(gap);
            links.push(substitution.transfer(proof, &equation.literals, goal)?);
        }
    }

    let equations = [&[equation], &solution.equations[..]].concat();
    let links = Query::new(&links).hide([inner.context, fact, formula]);
    relink(proof, problem, &solution, Relinked { equations, realizable, least: images }, links)
}
