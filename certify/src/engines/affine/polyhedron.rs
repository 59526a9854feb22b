//! Vertices of a polyhedron, and integer points near them, in exact arithmetic and without search.

use super::matrix::{Elimination, Vector, add_scaled, dot, is_zero, primitive, unit};
use crate::error::Result;
use crate::tuning::RATIONAL_WORK;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use pfns_prover::Meter;

/// The points y with Ay ≤ b. All entries are integers.
pub(super) struct Polyhedron {
    pub a: Vec<Vector>,
    pub b: Vector,
    /// This many rows at the start are tight at every point.
    pub equalities: usize,
}

/// The point at which as many independent rows are tight as there are unknowns.
pub(super) struct Vertex {
    /// Those rows.
    pub basis: Vec<usize>,
    /// The columns of their inverse.
    pub inverse: Vec<Vector>,
    pub point: Vector,
}

impl Polyhedron {
    /// b − Ay.
    pub fn slacks(&self, point: &[BigRational]) -> Vector {
        self.a.iter().zip(&self.b).map(|(row, bound)| bound - dot(row, point)).collect()
    }

    pub fn contains(&self, point: &[BigRational]) -> bool {
        !self.slacks(point).iter().any(Signed::is_negative)
    }

    /// Fixes the signs of enough unknowns, as they are at `point`, that no line is left. Then there is a vertex.
    ///
    /// The methods below need that.
    pub fn cut_lines(&mut self, point: &[BigRational], meter: &mut Meter) -> Result<()> {
        let mut rows = Elimination::new(point.len());
        self.a.iter().try_for_each(|row| rows.add(row, meter).map(drop))?;
        for (index, value) in point.iter().enumerate() {
            let mut row = unit(point.len(), index);
            if rows.add(&row, meter)? {
                row[index] = if value.is_negative() { BigRational::one() } else { -BigRational::one() };
                self.a.push(row);
                self.b.push(Zero::zero());
            }
        }
        Ok(())
    }

    /// The vertex of the equalities and the first independent ones of `rows`, if that is a point of the polyhedron.
    pub fn vertex(&self, rows: &[usize], unknowns: usize, meter: &mut Meter) -> Result<Option<Vertex>> {
        let (mut basis, mut taken) = (Vec::new(), Elimination::new(unknowns));
        for index in (0..self.equalities).chain(rows.iter().copied()).filter(|&index| index < self.a.len()) {
            basis.extend(taken.add(&self.a[index], meter)?.then_some(index));
        }
        let columns = basis.iter().zip(&taken.inverse);
        let point = columns.fold(vec![Zero::zero(); unknowns], |sum, (&row, by)| add_scaled(&sum, &self.b[row], by));
        let is_vertex = basis.len() == unknowns && self.contains(&point);
        Ok(is_vertex.then_some(Vertex { basis, inverse: taken.inverse, point }))
    }

    /// Walks from a point of the polyhedron to a vertex. Each step keeps the tight rows tight, and gains one.
    pub fn walk(&self, mut point: Vector, meter: &mut Meter) -> Result<Vertex> {
        let (mut basis, mut tight) = (Vec::new(), Elimination::new(point.len()));
        loop {
            let slacks = self.slacks(&point);
            basis.extend(self.add_tight(&slacks, &mut tight, meter)?);
            let Some(direction) = tight.null_space.first() else {
                return Ok(Vertex { basis, inverse: tight.inverse, point });
            };
            point = add_scaled(&point, &self.step(&slacks, direction), direction);
        }
    }

    /// From an integer point of the polyhedron, makes one within n·Δ of `target`, which is any point of it.
    ///
    /// Here n is the number of unknowns, and Δ bounds the subdeterminants of A. This is the proximity theorem of Cook,
    /// Gerards, Schrijver and Tardos. The gap to the target is Σ λ·g, over at most n integer rays g with entries at
    /// most Δ, none of which changes a row in the other direction than the gap does. So adding each ⌊λ⌋·g keeps every
    /// row between its values at the two points, and leaves a gap of less than one of each ray.
    pub fn approach(&self, mut point: Vector, target: &[BigRational], meter: &mut Meter) -> Result<Vector> {
        let (mut gap, mut face) = (add_scaled(target, &-BigRational::one(), &point), Elimination::new(point.len()));
        while !is_zero(&gap) {
            let changes = self.changes(&gap);
            self.add_tight(&changes, &mut face, meter)?;
            let ray = self.ray(gap.clone(), face.clone(), meter)?;
            let length = self.step(&changes, &ray);
            point = add_scaled(&point, &length.floor(), &ray);
            gap = add_scaled(&gap, &-length, &ray);
        }
        Ok(point)
    }

    /// An extreme ray of the cone of directions that change each row as `direction` does, or not at all.
    fn ray(&self, mut direction: Vector, mut face: Elimination, meter: &mut Meter) -> Result<Vector> {
        loop {
            let changes = self.changes(&direction);
            self.add_tight(&changes, &mut face, meter)?;
            let moved = |along: &Vector| add_scaled(&direction, &-self.step(&changes, along), along);
            // Only a move along the direction itself ends at 0.
            match face.null_space.iter().map(moved).find(|moved| !is_zero(moved)) {
                Some(moved) => direction = moved,
                None => return Ok(primitive(&direction)),
            }
        }
    }

    /// A · `direction`.
    fn changes(&self, direction: &[BigRational]) -> Vector {
        self.a.iter().map(|row| dot(row, direction)).collect()
    }

    /// Adds the rows whose entry of `values` is 0. Gives those that were independent.
    fn add_tight(&self, values: &[BigRational], tight: &mut Elimination, meter: &mut Meter) -> Result<Vec<usize>> {
        let mut added = Vec::new();
        for (index, (row, value)) in self.a.iter().zip(values).enumerate() {
            meter.spend(RATIONAL_WORK * row.len())?;
            added.extend((value.is_zero() && tight.add(row, meter)?).then_some(index));
        }
        Ok(added)
    }

    /// The t nearest to 0 at which an entry of `values` − t · A · `direction` reaches 0.
    fn step(&self, values: &[BigRational], direction: &[BigRational]) -> BigRational {
        let moving = values.iter().zip(self.changes(direction)).filter(|(_, change)| !change.is_zero());
        moving.map(|(value, change)| value / change).min_by_key(Signed::abs).expect("the polyhedron has no line")
    }
}
