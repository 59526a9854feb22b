//! The circuit of a statement without quantifiers.

use crate::engines::{self, Problem, Solution};
use crate::error::Result;
use crate::{Options, minimize};
use pfns_kernel::Statement;
use pfns_prover::Proof;

/// Has the engines solve a statement over the proof's terms, and then makes the circuit smaller.
pub(crate) fn synthesize(proof: &mut Proof, statement: &Statement, options: &Options) -> Result<Solution> {
    let solution = engines::solve_statement(proof, statement, options.method)?;
    let problem = Problem::of(&proof.terms, statement);
    minimize::minimize(proof, &problem, solution, options.minimize)
}
