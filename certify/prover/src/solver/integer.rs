//! Decides a conjunction of inequalities over the integers, by branching in a well-chosen basis of the lattice.
//!
//! A unimodular change of unknowns leaves Farkas factors as they are, so the kernel sees only branches and sums.
//! Equalities are brought to echelon form first, which refutes 2x − 2y = 1 with one branch. If a short search with
//! Gomory cuts does not settle the rest, the directions in which the polyhedron is bounded are split off and LLL-reduced. Branching on
//! those alone must end. Once they are integral, what remains holds cubes of any size, and so an integer point.

use super::log::{Entry, EntryId, Log};
use super::simplex::{Column, Conflict, Entries, Simplex};
use crate::define::Side;
use crate::error::{Error, Result};
use crate::lattice::Lattice;
use crate::proof::Proof;
use crate::tuning::SHORT_SEARCH;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashSet;

/// A combination of unknowns with its lower and upper bound, and the literals that state them.
pub(super) struct Constraint {
    pub entries: Entries,
    pub bounds: [Option<(Int, Lit)>; 2],
}

pub(super) enum Outcome {
    /// A value for each unknown.
    Point(Vec<Int>),
    /// A logged clause of negated bounds.
    Refuted(Vec<Lit>, EntryId),
}

pub(super) fn solve(proof: &mut Proof, log: &mut Log, unknowns: &[TermId], rows: &[Constraint]) -> Result<Outcome> {
    let mut columns = vec![vec![Int::ZERO; rows.len()]; unknowns.len()];
    for (index, row) in rows.iter().enumerate() {
        row.entries.iter().for_each(|(column, coefficient)| columns[*column][index] = coefficient.clone());
    }
    proof.meter.spend(unknowns.len() * (rows.len() + unknowns.len()) / 2)?;
    let (mut lattice, mut free) = (Lattice::new(columns), unknowns.len());
    for (index, row) in rows.iter().enumerate() {
        if matches!(&row.bounds, [Some(low), Some(high)] if low.0 == high.0) {
            free = lattice.isolate(index, free, &mut proof.meter)?;
        }
    }
    let mut search = Search::new(&lattice, unknowns, rows);
    if let Some(outcome) = search.branch(proof, log, 0, SHORT_SEARCH + unknowns.len())? {
        return Ok(outcome);
    }

    let widths = search.widths(proof)?;
    let mut unbounded = free;
    for index in (0..rows.len()).filter(|&index| widths[index].is_some()) {
        unbounded = lattice.isolate(index, unbounded, &mut proof.meter)?;
    }
    let scale = &Int::new(4) * widths.iter().flatten().max().unwrap_or(&Int::ONE);
    let weights: Vec<Int> = widths.iter().map(|w| w.as_ref().map_or(Int::ZERO, |w| scale.div_floor(w))).collect();
    lattice.reduce(unbounded..free, &weights, &mut proof.meter)?;
    let outcome = Search::new(&lattice, unknowns, rows).branch(proof, log, unbounded, usize::MAX)?;
    Ok(outcome.expect("the search has no limit"))
}

/// Branch and bound in one basis. The simplex's first columns are the lattice's.
struct Search<'a> {
    lattice: &'a Lattice,
    unknowns: &'a [TermId],
    rows: &'a [Constraint],
    simplex: Simplex,
    /// What each column of the simplex stands for.
    forms: Vec<Linear>,
    /// Each row's variable.
    slacks: Vec<Column>,
    /// The literal behind each tag.
    tags: Vec<Lit>,
}

/// A split of one unknown into z ≤ floor and z > floor.
struct Split {
    mark: usize,
    column: Column,
    floor: Int,
    /// The side that is being searched, and its literal.
    side: Side,
    taken: Lit,
    /// The refutation of the other side.
    other: Option<(Vec<Lit>, EntryId)>,
}

impl<'a> Search<'a> {
    fn new(lattice: &'a Lattice, unknowns: &'a [TermId], rows: &'a [Constraint]) -> Search<'a> {
        let (mut simplex, mut slacks, mut tags) = (Simplex::default(), Vec::new(), Vec::new());
        unknowns.iter().for_each(|_| _ = simplex.add_unknown());
        for (index, row) in rows.iter().enumerate() {
            let entries = lattice.columns.iter().map(|column| column[index].clone()).enumerate();
            slacks.push(simplex.add_sum(&entries.filter(|entry| !entry.1.is_zero()).collect::<Vec<_>>()));
            for (side, bound) in [Side::Lower, Side::Upper].into_iter().zip(&row.bounds) {
                if let Some((limit, lit)) = bound {
                    let clash = simplex.restrict(slacks[index], side, limit.clone(), tags.len() as u32);
                    debug_assert!(clash.is_none(), "the relaxation is feasible");
                    tags.push(*lit);
                }
            }
        }
        let form = |entries: &mut dyn Iterator<Item = (Column, Int)>| {
            let mut terms: Vec<_> =
                entries.filter(|entry| !entry.1.is_zero()).map(|(at, c)| (unknowns[at], c)).collect();
            terms.sort_unstable_by_key(|entry| entry.0);
            Linear { terms, constant: Int::ZERO }
        };
        let mut forms: Vec<Linear> = lattice.forms.iter().map(|f| form(&mut f.iter().cloned().enumerate())).collect();
        forms.extend(rows.iter().map(|row| form(&mut row.entries.iter().cloned())));
        Search { lattice, unknowns, rows, simplex, forms, slacks, tags }
    }

    /// Branches on the columns from `first` on, the last one first. Gives up after `limit` branches.
    fn branch(&mut self, proof: &mut Proof, log: &mut Log, first: usize, limit: usize) -> Result<Option<Outcome>> {
        let (root, mut splits, mut count) = (self.simplex.mark(), Vec::<Split>::new(), 0);
        loop {
            if let Some(conflict) = self.simplex.check(&mut proof.meter)? {
                if let Some((clause, entry)) = self.backtrack(log, &mut splits, conflict) {
                    return Ok(Some(Outcome::Refuted(clause, entry)));
                }
                continue;
            }
            let Some(column) = (first..self.unknowns.len()).rfind(|&column| !self.simplex.value(column).is_integral())
            else {
                return self.point(proof, first).map(Some);
            };
            if count == limit {
                self.simplex.undo(root);
                return Ok(None);
            }
            count += 1;
            proof.meter.spend(10 * self.unknowns.len())?;
            let column = if limit == usize::MAX { column } else { self.steadied(column) };
            let floor = self.simplex.value(column).floor();
            let below = proof.terms.atom(self.forms[column].clone().offset(&-&floor));
            let up = self.simplex.value(column).nearest() != floor;
            let (mark, side) = (self.simplex.mark(), Side::Upper.flip_if(up));
            splits.push(Split { mark, column, floor, side, taken: below.xor(up), other: None });
            self.enter(&splits[splits.len() - 1]);
        }
    }

    /// A new variable on which a split is a Gomory cut for `column`.
    fn steadied(&mut self, column: Column) -> Column {
        let entries = self.simplex.steadied(column);
        if entries.len() == 1 {
            return column;
        }
        let parts: Vec<(&Int, &Linear)> = entries.iter().map(|(other, factor)| (factor, &self.forms[*other])).collect();
        self.forms.push(Linear::sum(&parts, Int::ZERO));
        self.simplex.add_sum(&entries)
    }

    fn enter(&mut self, split: &Split) {
        let limit = if split.side == Side::Upper { split.floor.clone() } else { &split.floor + &Int::ONE };
        let clash = self.simplex.restrict(split.column, split.side, limit, self.tags.len() as u32);
        debug_assert!(clash.is_none(), "a fractional value lies strictly between integer bounds");
        self.tags.push(split.taken);
    }

    /// Moves on to the next open side. If there is none, gives the refutation of the whole.
    fn backtrack(&mut self, log: &mut Log, splits: &mut Vec<Split>, conflict: Conflict) -> Option<(Vec<Lit>, EntryId)> {
        let cut: Vec<(Lit, Int)> =
            conflict.into_iter().map(|(tag, factor)| (!self.tags[tag as usize], factor)).collect();
        let mut clause: Vec<Lit> = cut.iter().map(|entry| entry.0).collect();
        let mut entry = log.push(Entry::Cut(cut));
        while let Some(mut split) = splits.pop() {
            self.simplex.undo(split.mark);
            if !clause.contains(&!split.taken) {
                continue;
            }
            clause.retain(|&lit| lit != !split.taken);
            let Some((other_clause, other_entry)) = split.other.take() else {
                let side = split.side.flip_if(true);
                splits.push(Split { side, taken: !split.taken, other: Some((clause, entry)), ..split });
                self.enter(&splits[splits.len() - 1]);
                return None;
            };
            clause.extend(other_clause);
            clause.sort_unstable();
            clause.dedup();
            entry = log.push(Entry::Resolve(clause.clone(), vec![other_entry, entry]));
        }
        Some((clause, entry))
    }

    /// For each row that is bounded on both sides over the polyhedron, about how many values it takes.
    fn widths(&mut self, proof: &mut Proof) -> Result<Vec<Option<Int>>> {
        self.simplex.check(&mut proof.meter)?;
        let (mut widths, mut unbounded) = (Vec::new(), FxHashSet::default());
        for (&slack, row) in self.slacks.iter().zip(self.rows) {
            let mut ends = Vec::new();
            for (side, bound) in [Side::Lower, Side::Upper].into_iter().zip(&row.bounds) {
                if bound.is_none() && !unbounded.contains(&slack) {
                    unbounded.extend(self.simplex.push_to(slack, side, &mut proof.meter)?);
                }
                ends.push(bound.as_ref().map_or_else(|| self.simplex.value(slack).floor(), |bound| bound.0.clone()));
            }
            widths.push((!unbounded.contains(&slack)).then(|| &(&ends[1] - &ends[0]) + &Int::ONE));
        }
        Ok(widths)
    }

    /// An integer point, given integral columns from `first` on. The others are the rounded centre of a unit cube.
    fn point(&mut self, proof: &mut Proof, first: usize) -> Result<Outcome> {
        if (0..first).any(|column| !self.simplex.value(column).is_integral()) {
            let mut clash = false;
            for (column, value) in
                (first..self.unknowns.len()).map(|c| (c, self.simplex.value(c).floor())).collect::<Vec<_>>()
            {
                clash |= self.simplex.restrict(column, Side::Lower, value.clone(), 0).is_some();
                clash |= self.simplex.restrict(column, Side::Upper, value, 0).is_some();
            }
            for (index, row) in self.rows.iter().enumerate() {
                let norm = self.lattice.columns[..first].iter().fold(Int::ZERO, |sum, c| &sum + &c[index].abs());
                let margin = norm.div_floor(&Int::new(2));
                for (side, margin) in [(Side::Lower, margin.clone()), (Side::Upper, -&margin)] {
                    if let Some((limit, _)) = &row.bounds[side as usize] {
                        clash |= self.simplex.restrict(self.slacks[index], side, limit + &margin, 0).is_some();
                    }
                }
            }
            if clash || self.simplex.check(&mut proof.meter)?.is_some() {
                return Err(Error::Internal("an unbounded polyhedron holds no unit cube".into()));
            }
        }
        let mut point = vec![Int::ZERO; self.unknowns.len()];
        for (column, image) in self.lattice.images.iter().enumerate() {
            let value = self.simplex.value(column).nearest();
            point.iter_mut().zip(image).for_each(|(sum, entry)| *sum = &*sum + &(entry * &value));
        }
        Ok(Outcome::Point(point))
    }
}
