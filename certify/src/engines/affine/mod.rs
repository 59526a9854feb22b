//! Proposition 4.1: if Ay ≤ b has an integer solution, it has one of the form Db + d, for finitely many (D, d) that
//! depend on A alone. This is complete for every formula, and exponential in general.
//!
//! The paper tries every (D, d). This engine takes only those that it needs: it finds a point of the formula at inputs
//! that no candidate covers, takes the [`system`] that makes the formula true there, and finds a [`map`] that solves it
//! at those inputs. A formula has finitely many systems, and each has finitely many maps, so the search ends.

mod candidate;
mod map;
mod matrix;
pub(super) mod oracle;
mod polyhedron;
pub(super) mod step;
mod system;
#[cfg(test)]
mod tests;
pub(super) mod vertex;

use super::general::{assemble, cover};
use super::{Problem, Router, Solution, parts};
use crate::error::Result;
use candidate::Candidate;
use oracle::{Microlp, Oracle};
use pfns_prover::Proof;
use std::time::Instant;
use system::System;

/// `--method affine`.
pub(super) fn solve(proof: &mut Proof, problem: &Problem) -> Result<Solution> {
    parts::step(proof, problem, &Vertices)?.map_or_else(|| Vertices.solve(proof, problem), Ok)
}

/// Gives each part to this engine.
struct Vertices;

impl Router for Vertices {
    fn solve(&self, proof: &mut Proof, problem: &Problem) -> Result<Solution> {
        solve_part(proof, problem, &Microlp)
    }
}

fn solve_part(proof: &mut Proof, problem: &Problem, oracle: &dyn Oracle) -> Result<Solution> {
    let (start, work, mut candidates) = (Instant::now(), proof.meter.work, Vec::new());
    let cover = cover(proof, problem, |proof, model| {
        let system = System::new(proof, problem, model)?;
        let (polyhedron, point) = system.at(&proof.terms, model);
        let map = map::find(polyhedron, point, oracle, &mut proof.meter)?;
        candidates.push(Candidate::new(&mut proof.terms, problem, system, map));
        Ok(candidates[candidates.len() - 1].guard)
    })?;
    let (effort, mut kept) = (proof.meter.work - work, 0);
    let solution = assemble(proof, problem, cover, effort, |proof, index| {
        kept += 1;
        candidates[index].prove(proof, problem)
    })?;
    proof.meter.solved("affine", problem.outputs.len(), kept, start);
    Ok(solution)
}
