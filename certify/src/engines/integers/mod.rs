//! Steps that invert a relation between integers by its structure, with no list of cases.
//!
//! | Step | Shape |
//! | --- | --- |
//! | [`determined`] | A Boolean that its conjuncts leave one value |
//! | [`digits`] | An equation whose weights each exceed the rest |
//! | [`weights`] | Digits that matter only through their sum |
//! | [`leading`] | An output that leads a nearly linear equation |
//! | [`selection`] | One output that is a fixed rank among a few terms |
//! | [`bisection`] | One output under monotone conditions |
//! | [`segments`] | One integer that is compared with many constants |
//! | [`breakpoints`] | One output that is compared with many terms |
//! | [`sorting`] | Ordered outputs in a symmetric formula |

mod bank;
mod bisection;
mod boundary;
mod bounds;
mod branch;
mod breakpoints;
mod determined;
mod digit;
pub(super) mod digits;
mod gaps;
mod given;
pub(super) mod leading;
mod segments;
pub(super) mod selection;
mod sorting;
mod sweep;
mod totality;
pub(super) mod weights;

use super::{Problem, Router, Solution, Step};
use crate::error::Result;
use pfns_kernel::{Sort, TermId};
use pfns_prover::Proof;
use pfns_terms::Builder;

/// The first of the steps that applies, of those that a problem without costs is often better off without.
pub(super) fn invert(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let steps: [Step; 5] = [determined::step, bisection::step, segments::step, breakpoints::step, sorting::step];
    steps.iter().find_map(|step| step(proof, problem, router).transpose()).transpose()
}

/// The output, if there is just one and it is an integer.
fn only_integer(terms: &Builder, problem: &Problem) -> Option<TermId> {
    if let [y] = problem.outputs[..] { Some(y).filter(|&y| terms[y].sort() == Sort::Int) } else { None }
}
