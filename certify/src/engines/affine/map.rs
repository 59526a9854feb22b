//! The pair (D, d) for one integer solution of Ay ≤ b.
//!
//! D is the inverse of a vertex's basis, so Db is that vertex, and d leads from it to an integer point. Whatever the
//! oracle says, the point ends within the proximity bound of the vertex, and the denominators of d divide the basis's
//! determinant. So one A has finitely many pairs.

use super::matrix::{Vector, add_scaled, denominator};
use super::oracle::{Oracle, Program};
use super::polyhedron::{Polyhedron, Vertex};
use crate::error::Result;
use crate::tuning::BACKEND_RADIUS;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use pfns_kernel::Int;
use pfns_prover::Meter;

/// y = (Db + d) / denominator.
pub(super) struct Map {
    /// For each unknown, its row of D and its entry of d.
    pub rows: Vec<(Vec<Int>, Int)>,
    pub denominator: Int,
}

/// A map that gives an integer point of the polyhedron. `point` is one.
pub(super) fn find(mut polyhedron: Polyhedron, point: Vector, oracle: &dyn Oracle, meter: &mut Meter) -> Result<Map> {
    let given = polyhedron.a.len();
    polyhedron.cut_lines(&point, meter)?;
    let vertex = vertex(&polyhedron, &point, oracle, meter)?;
    let mut point = polyhedron.approach(point, &vertex.point, meter)?;
    if let Some(better) = improve(&polyhedron, &vertex, &point, oracle) {
        point = polyhedron.approach(better, &vertex.point, meter)?;
    }

    // The rows that cut lines have 0 on the right, and need no column.
    let columns: Vec<_> = vertex.basis.iter().zip(&vertex.inverse).filter(|(row, _)| **row < given).collect();
    let offset = add_scaled(&point, &-BigRational::one(), &vertex.point);
    let denominator = denominator(columns.iter().flat_map(|column| column.1).chain(&offset));
    let scaled = |entry: &BigRational| Int::from((entry * &denominator).to_integer());
    let rows = offset.iter().enumerate().map(|(unknown, offset)| {
        let mut entries = vec![Int::ZERO; given];
        columns.iter().for_each(|&(&row, column)| entries[row] = scaled(&column[unknown]));
        (entries, scaled(offset))
    });
    Ok(Map { rows: rows.collect(), denominator: denominator.into() })
}

/// The oracle's vertex, if it is one. The vertex of an exact walk takes its place if that has a smaller denominator,
/// since each residue class of the inputs needs a candidate.
///
/// The cost depends on A alone, so that nearby inputs get the same basis. It is a sum of slacks, so it has a minimum.
fn vertex(polyhedron: &Polyhedron, point: &Vector, oracle: &dyn Oracle, meter: &mut Meter) -> Result<Vertex> {
    let program = Program::around(polyhedron, point, (0..polyhedron.a.len()).map(|row| (row, row + 1)));
    let proposed = oracle.basis(&program).map(|rows| polyhedron.vertex(&rows, point.len(), meter));
    let walked = polyhedron.walk(point.clone(), meter)?;
    let classes = |vertex: &Vertex| denominator(vertex.inverse.iter().flatten());
    Ok(proposed.transpose()?.flatten().filter(|vertex| classes(vertex) <= classes(&walked)).unwrap_or(walked))
}

/// An integer point that leaves less slack in the basis than `point`, if the oracle has one.
///
/// The slack decides d. With the least slack, one residue class of inputs takes one candidate instead of several.
fn improve(polyhedron: &Polyhedron, vertex: &Vertex, point: &Vector, oracle: &dyn Oracle) -> Option<Vector> {
    let slack = |point: &Vector| {
        let slacks = polyhedron.slacks(point);
        vertex.basis.iter().map(|&row| &slacks[row]).sum::<BigRational>()
    };
    let present = Some(slack(point)).filter(|slack| !slack.is_zero())?;
    let distance = point.iter().zip(&vertex.point).map(|(a, b)| (a - b).abs().ceil().to_integer()).max()?;
    let radius = distance.to_i32().map_or(BACKEND_RADIUS, |distance| distance.saturating_mul(2).min(BACKEND_RADIUS));
    let program = Program::around(polyhedron, point, vertex.basis.iter().map(|&row| (row, 1)));
    let shift = oracle.verify(&program, radius).filter(|shift| shift.len() == point.len())?;
    let better: Vector = point.iter().zip(shift).map(|(value, shift)| value + BigInt::from(shift)).collect();
    (polyhedron.contains(&better) && slack(&better) < present).then_some(better)
}
