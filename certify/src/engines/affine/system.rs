//! The system Ay ≤ b(x) that makes a formula true at a model.
//!
//! Its unknowns are the integer outputs and the gates over them, so the quotient of a congruence is an unknown. The
//! number of maps grows with the subdeterminants of A, so two steps that keep the integer solutions make A smaller.

use super::matrix::{Vector, rational};
use super::polyhedron::Polyhedron;
use crate::engines::Problem;
use crate::engines::general::implicant::Implicant;
use crate::error::Result;
use crate::linear::{self, Row};
use pfns_kernel::{Linear, Lit, TermId};
use pfns_prover::Proof;
use pfns_prover::logic::{Model, dependents};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;

/// Rows, conditions and Booleans that together imply the formula.
pub(super) struct System {
    /// In increasing order, so a gate comes after its operands.
    pub unknowns: Vec<TermId>,
    /// Each is at most 0, and mentions an unknown. The halves of equalities come first.
    pub rows: Vec<Linear>,
    /// They mention no output.
    pub conditions: Vec<Lit>,
    /// Literals of Boolean outputs.
    pub booleans: Vec<Lit>,
}

impl System {
    pub fn new(proof: &mut Proof, problem: &Problem, model: &mut Model) -> Result<System> {
        let Implicant { unknowns, rows, booleans, literals: mut conditions, .. } =
            Implicant::new(&proof.terms, problem.formula, &problem.outputs, model);
        let open = dependents(&proof.terms, problem.formula.term(), &problem.outputs);
        conditions.retain(|lit| !open.contains(&lit.term()));

        // The `affine` rule speaks of the outputs themselves, so each equality that is solved stays as two rows.
        let (mut reduced, mut solved) = (linear::System::new(&unknowns, &rows, &[]), Vec::new());
        loop {
            proof.meter.spend(reduced.words())?;
            if let Some(equality) = reduced.equality().filter(|band| has_unit(&reduced.rows[band.row])) {
                solved.extend([equality.opposite, equality.row].map(|at| reduced.restated(&reduced.rows[at])));
                reduced.solve_band(&mut proof.terms, &equality);
            } else if !tighten_inequalities(&mut proof.terms, &mut reduced) {
                break;
            }
        }

        let mut seen = FxHashSet::default();
        let mut left: Vec<Row> = reduced.rows.iter().filter(|row| seen.insert(*row)).cloned().collect();
        left.sort_by_key(|row| !seen.contains(&row.negated()));
        for row in left {
            match row.has_unknowns() {
                true => solved.push(reduced.restated(&row)),
                false => conditions.push(proof.terms.nonpositive(row.rest)),
            }
        }
        Ok(System { unknowns, rows: solved, conditions, booleans })
    }

    /// A row as a·y and b(x), where it says a·y ≤ b(x).
    pub fn sides(&self, row: &Linear) -> (Linear, Linear) {
        let Row { left, rest } = Row::split(row, &self.unknowns);
        (left, rest.negated())
    }

    /// The solutions at the model's inputs, and the one that the model has.
    pub fn at(&self, terms: &Builder, model: &mut Model) -> (Polyhedron, Vector) {
        let a = self.rows.iter().map(|row| self.unknowns.iter().map(|&y| rational(&row.coefficient(y))).collect());
        let b = self.rows.iter().map(|row| rational(&model.sum(terms, &self.sides(row).1))).collect();
        let equalities = self.rows.iter().take_while(|row| self.rows.contains(&row.negated())).count();
        let point = self.unknowns.iter().map(|&y| rational(&model.term(terms, y))).collect();
        (Polyhedron { a: a.collect(), b, equalities }, point)
    }
}

fn has_unit(row: &Row) -> bool {
    row.left.terms.iter().any(|(_, coefficient)| coefficient.abs().is_one())
}

/// Tightens the rows that are no half of an equality. Says whether any changed.
fn tighten_inequalities(terms: &mut Builder, system: &mut linear::System) -> bool {
    let equalities = system.bands().into_iter().filter(|band| band.width.is_zero());
    let halves: FxHashSet<usize> = equalities.map(|band| band.row).collect();
    let mut changed = false;
    for (_, row) in system.rows.iter_mut().enumerate().filter(|(at, _)| !halves.contains(at)) {
        changed |= row.tighten(terms);
    }
    changed
}
