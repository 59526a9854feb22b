//! The LP backend, good_lp with microlp. It computes in floating point, so its answers are only proposals.

use super::matrix::{Vector, add_scaled};
use super::polyhedron::Polyhedron;
use crate::tuning::{BACKEND_BOX, BACKEND_LARGEST, BACKEND_NODES, BACKEND_STUCK, BACKEND_TOLERANCE};
use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, VariableDefinition, variable};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// Minimize `cost` · u subject to a · u ≤ b for each of `rows`. The origin is an integer solution.
pub(crate) struct Program {
    pub rows: Vec<(Vec<f64>, f64)>,
    pub cost: Vec<f64>,
}

/// A solver that may be wrong, or give no answer.
pub(crate) trait Oracle {
    /// The numbers of some rows, of which the first independent ones are the basis of an optimal vertex.
    fn basis(&self, program: &Program) -> Option<Vec<usize>>;

    /// Verifies that the origin is the best integer solution within `radius` of it, or gives a better one.
    fn verify(&self, program: &Program, radius: i32) -> Option<Vec<i64>>;
}

impl Program {
    /// The polyhedron with its origin at `point`, which keeps large inputs out of the numbers. The cost is the sum of
    /// some rows' slacks, each with a weight.
    pub(super) fn around(
        polyhedron: &Polyhedron,
        point: &Vector,
        weights: impl Iterator<Item = (usize, usize)>,
    ) -> Program {
        let float = |value: &BigRational| value.to_f64().unwrap_or(f64::INFINITY);
        let floats = |vector: &Vector| vector.iter().map(float).collect();
        let cost = weights.fold(vec![Zero::zero(); point.len()], |cost, (row, weight)| {
            add_scaled(&cost, &(-BigInt::from(weight)).into(), &polyhedron.a[row])
        });
        let rows = polyhedron.a.iter().map(floats).zip(polyhedron.slacks(point).iter().map(float)).collect();
        Program { rows, cost: floats(&cost) }
    }
}

pub(crate) struct Microlp;

impl Microlp {
    /// The program without its oversized rows, over unknowns of one `kind`.
    fn model(program: &Program, kind: VariableDefinition) -> Option<MicroLpProblem> {
        let fits = |values: &[f64]| values.iter().all(|value| value.abs() <= BACKEND_LARGEST);
        if program.cost.is_empty() || !fits(&program.cost) {
            return None;
        }
        let mut variables = ProblemVariables::new();
        let unknowns = variables.add_vector(kind, program.cost.len());
        let sum = |row: &[f64]| -> Expression {
            row.iter().zip(&unknowns).filter(|(factor, _)| **factor != 0.0).map(|(&factor, &u)| factor * u).sum()
        };
        let rows = program.rows.iter().filter(|(a, b)| fits(a) && fits(&[*b])).map(|(a, b)| sum(a).leq(*b));
        Some(variables.minimise(sum(&program.cost)).using(good_lp::microlp).with_all(rows))
    }
}

impl Oracle for Microlp {
    fn basis(&self, program: &Program) -> Option<Vec<usize>> {
        // With a free unknown, microlp can pivot for ever along a ray on which the cost stays the same.
        let model = Microlp::model(program, variable().clamp(-BACKEND_BOX, BACKEND_BOX))?;
        let mut options = microlp::SolveOptions::default();
        options.time_limit = Some(BACKEND_STUCK);
        let solution = model.as_inner().solve_with(options).ok()?.into_solution().ok()?;
        let point: Vec<f64> = solution.iter().map(|(_, value)| value).collect();
        let slack = |(a, b): &(Vec<f64>, f64)| {
            (b - a.iter().zip(&point).map(|(factor, value)| factor * value).sum::<f64>()).max(BACKEND_TOLERANCE)
        };
        let mut rows: Vec<(f64, usize)> = program.rows.iter().map(slack).zip(0..).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(rows.into_iter().map(|row| row.1).collect())
    }

    fn verify(&self, program: &Program, radius: i32) -> Option<Vec<i64>> {
        let model = Microlp::model(program, variable().integer().clamp(-radius, radius))?;
        let mut options = microlp::SolveOptions::default();
        options.node_limit = Some(BACKEND_NODES);
        let solution = model.as_inner().solve_with(options).ok()?.into_solution().ok()?;
        // Costs at integer points are integers.
        (solution.objective() < -0.5).then(|| solution.iter().map(|(_, value)| value.round() as i64).collect())
    }
}
