//! The system Ay ≤ b(x) that makes a formula true at a model.
//!
//! Its unknowns are the integer outputs and the gates over them, so the quotient of a congruence is an unknown. The
//! number of maps grows with the subdeterminants of A, so two steps that keep the integer solutions make A smaller.

use super::matrix::{Vector, rational};
use super::polyhedron::Polyhedron;
use crate::engines::Problem;
use crate::engines::general::implicant::Implicant;
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, TermId};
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
        let Implicant { unknowns, mut rows, booleans, literals: mut conditions, .. } =
            Implicant::new(&proof.terms, problem.formula, &problem.outputs, model);
        let open = dependents(&proof.terms, problem.formula.term(), &problem.outputs);
        conditions.retain(|lit| !open.contains(&lit.term()));
        let mut system = System { unknowns, rows: Vec::new(), conditions, booleans };
        loop {
            proof.meter.spend(rows.len() * system.unknowns.len())?;
            let mut seen = FxHashSet::default();
            rows.retain(|row| seen.insert(row.clone()));
            let (equalities, inequalities): (Vec<_>, Vec<_>) =
                rows.into_iter().partition(|row| seen.contains(&row.negated()));
            let count = equalities.len();
            rows = [equalities, inequalities].concat();
            if !system.eliminate(&mut rows, count) && !system.tighten(&mut proof.terms, &mut rows[count..]) {
                break;
            }
        }
        for row in rows {
            match system.sides(&row).0.terms.is_empty() {
                true => system.conditions.push(proof.terms.nonpositive(row)),
                false => system.rows.push(row),
            }
        }
        Ok(system)
    }

    /// Looks among the first `equalities` rows for an unknown with a unit coefficient. If there is one, moves its
    /// equality into the system, and clears it from the other rows.
    fn eliminate(&mut self, rows: &mut [Linear], equalities: usize) -> bool {
        let unit = |row: &Linear| self.sides(row).0.terms.into_iter().find(|entry| entry.1.abs().is_one());
        let Some(((unknown, sign), pivot)) = rows[..equalities].iter().find_map(|row| Some((unit(row)?, row.clone())))
        else {
            return false;
        };
        rows.iter_mut().for_each(|row| *row = row.add_scaled(&-&(&sign * &row.coefficient(unknown)), &pivot));
        self.rows.extend([pivot.negated(), pivot]);
        true
    }

    /// Turns each g·a·y ≤ b into a·y ≤ ⌊b / g⌋. Says whether any changed.
    fn tighten(&self, terms: &mut Builder, inequalities: &mut [Linear]) -> bool {
        let mut changed = false;
        for row in inequalities {
            let (left, right) = self.sides(row);
            let content = left.content();
            if content > Int::ONE {
                // Both ends of b ≤ g·a·y < b + g get the same gate, and so become an equality.
                let bound = match left.terms[0].1.is_positive() {
                    true => terms.div(&right, &content),
                    false => terms.div(&right.negated().offset(&(&content - &Int::ONE)), &content).negated(),
                };
                (*row, changed) = (terms.div(&left, &content).minus(&bound), true);
            }
        }
        changed
    }

    /// A row as a·y and b(x), where it says a·y ≤ b(x).
    pub fn sides(&self, row: &Linear) -> (Linear, Linear) {
        let terms = row.terms.iter().filter(|entry| self.unknowns.binary_search(&entry.0).is_ok()).cloned().collect();
        let left = Linear { terms, constant: Int::ZERO };
        let right = left.minus(row);
        (left, right)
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
