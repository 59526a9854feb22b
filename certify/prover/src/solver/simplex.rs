//! An exact simplex with bounds that can be undone, after Dutertre and de Moura.
//!
//! Bounds are integers, and a nonbasic variable only ever takes the value of a bound. Each row has one denominator.
//! So all arithmetic is on integers, and a conflict's Farkas factors are the row's own coefficients.

pub(super) use crate::define::Side;
use crate::error::Result;
use crate::lattice::nearest;
use crate::meter::Meter;
use crate::tuning::{BIG_WORK, PIVOTS_BEFORE_BLAND};
use pfns_kernel::Int;
use pfns_terms::IntExt;
use std::{cmp::Reverse, collections::BinaryHeap};

pub(super) type Column = usize;
pub(super) type Entries = Vec<(Column, Int)>;
/// The tags of bounds that cannot hold together, each with its Farkas factor.
pub(super) type Conflict = Vec<(u32, Int)>;
/// A limit, with the caller's tag.
type Bound = Option<(Int, u32)>;

/// denominator · basic = Σ coefficient · nonbasic, with the entries sorted and the denominator positive.
struct Row {
    basic: Column,
    denominator: Int,
    entries: Entries,
}

struct Unknown {
    /// For a basic variable, the value times its row's denominator.
    value: Int,
    /// The lower and the upper bound.
    bounds: [Bound; 2],
    row: Option<usize>,
    /// The rows in which it is nonbasic.
    uses: Vec<u32>,
    queued: bool,
}

#[derive(Default)]
pub(super) struct Simplex {
    unknowns: Vec<Unknown>,
    rows: Vec<Row>,
    /// Includes every basic variable that is out of its bounds.
    suspects: BinaryHeap<Reverse<Column>>,
    undo: Vec<(Column, Side, Bound)>,
    scratch: Entries,
    work: usize,
}

impl Row {
    fn coefficient(&self, column: Column) -> &Int {
        &self.entries[self.entries.binary_search_by_key(&column, |entry| entry.0).expect("the row uses it")].1
    }
}

impl Simplex {
    pub fn add_unknown(&mut self) -> Column {
        self.unknowns.push(Unknown { value: Int::ZERO, bounds: [None, None], row: None, uses: vec![], queued: false });
        self.unknowns.len() - 1
    }

    /// A new variable equal to a combination of others.
    pub fn add_row(&mut self, entries: &[(Column, Int)]) -> Column {
        let (basic, index) = (self.add_unknown(), self.rows.len());
        let mut sorted = entries.to_vec();
        sorted.sort_unstable_by_key(|entry| entry.0);
        self.rows.push(Row { basic, denominator: Int::ONE, entries: sorted });
        self.unknowns[basic].row = Some(index);
        for &(column, _) in entries.iter() {
            if self.unknowns[column].row.is_none() {
                self.unknowns[column].uses.push(index as u32);
            }
        }
        for (column, _) in entries {
            if let Some(source) = self.unknowns[*column].row {
                self.substitute(index, source);
            }
        }
        self.evaluate(index);
        basic
    }

    /// The numerator and the denominator of a variable's value.
    pub fn value(&self, column: Column) -> (&Int, &Int) {
        static ONE: Int = Int::ONE;
        let unknown = &self.unknowns[column];
        (&unknown.value, unknown.row.map_or(&ONE, |row| &self.rows[row].denominator))
    }

    pub fn floor(&self, column: Column) -> Int {
        let (numerator, denominator) = self.value(column);
        numerator.div_floor(denominator)
    }

    pub fn is_integral(&self, column: Column) -> bool {
        let (numerator, denominator) = self.value(column);
        denominator.is_one() || numerator.mod_floor(denominator).is_zero()
    }

    /// Whether the variable's value lies beyond `limit` on `side`.
    #[inline]
    pub fn exceeds(&self, column: Column, side: Side, limit: &Int) -> bool {
        let (numerator, denominator) = self.value(column);
        side.beyond(numerator, &(limit * denominator))
    }

    /// A basic variable less the integer multiples of nonbasic ones that come nearest to its row.
    ///
    /// Its value is as fractional as the variable's, and it varies far less. A split on it is a Gomory cut.
    pub fn steadied(&self, column: Column) -> Entries {
        let row = self.unknowns[column].row.map(|row| &self.rows[row]);
        let multiples =
            row.iter().flat_map(|row| row.entries.iter().map(|(other, c)| (*other, -&nearest(c, &row.denominator))));
        multiples.filter(|entry| !entry.1.is_zero()).chain([(column, Int::ONE)]).collect()
    }

    fn bound(&self, column: Column, side: Side) -> Option<&(Int, u32)> {
        self.unknowns[column].bounds[side as usize].as_ref()
    }

    /// A point to which [`Simplex::undo`] can return.
    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (column, side, bound) in self.undo.drain(mark..).rev() {
            self.unknowns[column].bounds[side as usize] = bound;
        }
    }

    /// Adds a bound. Only a clash with the opposite bound is found at once.
    pub fn restrict(&mut self, column: Column, side: Side, limit: Int, tag: u32) -> Option<Conflict> {
        if self.bound(column, side).is_some_and(|(old, _)| !side.beyond(old, &limit)) {
            return None;
        }
        if let Some((_, other)) = self.bound(column, side.flip_if(true)).filter(|(other, _)| side.beyond(other, &limit))
        {
            return Some(vec![(tag, Int::ONE), (*other, Int::ONE)]);
        }
        if self.exceeds(column, side, &limit) {
            if self.unknowns[column].row.is_some() { self.suspect(column) } else { self.shift(column, limit.clone()) }
        }
        let old = self.unknowns[column].bounds[side as usize].replace((limit, tag));
        self.undo.push((column, side, old));
        None
    }

    fn suspect(&mut self, column: Column) {
        if !std::mem::replace(&mut self.unknowns[column].queued, true) {
            self.suspects.push(Reverse(column));
        }
    }

    fn violated(&self, column: Column) -> Option<Side> {
        let broken =
            |&side: &Side| self.bound(column, side).is_some_and(|(limit, _)| self.exceeds(column, side, limit));
        [Side::Lower, Side::Upper].into_iter().find(broken)
    }

    /// Gives a nonbasic variable a new value.
    fn shift(&mut self, column: Column, value: Int) {
        let change = &value - &self.unknowns[column].value;
        self.unknowns[column].value = value;
        self.work += self.unknowns[column].uses.len();
        for at in 0..self.unknowns[column].uses.len() {
            let row = &self.rows[self.unknowns[column].uses[at] as usize];
            let basic = row.basic;
            self.unknowns[basic].value = &self.unknowns[basic].value + &(row.coefficient(column) * &change);
            if self.violated(basic).is_some() {
                self.suspect(basic);
            }
        }
    }

    /// Whether a nonbasic variable can move towards `side`.
    fn has_room(&self, column: Column, side: Side) -> bool {
        self.bound(column, side).is_none_or(|(limit, _)| *limit != self.unknowns[column].value)
    }

    /// Finds values within all bounds, or a conflict.
    pub fn check(&mut self, meter: &mut Meter) -> Result<Option<Conflict>> {
        let mut pivots = 0;
        while let Some(&Reverse(basic)) = self.suspects.peek() {
            meter.spend(std::mem::take(&mut self.work))?;
            let Some((index, side)) = self.unknowns[basic].row.zip(self.violated(basic)) else {
                self.suspects.pop();
                self.unknowns[basic].queued = false;
                continue;
            };
            let row = &self.rows[index];
            let needed = |coefficient: &Int| side.flip_if(coefficient.is_positive());
            let movable = row.entries.iter().filter(|(column, c)| self.has_room(*column, needed(c)));
            let cost = |(column, c): &&(Column, Int)| match pivots < PIVOTS_BEFORE_BLAND {
                true => (c.abs() != row.denominator, self.unknowns[*column].uses.len()),
                false => (false, 0),
            };
            let limit = self.bound(basic, side).expect("it is violated");
            let Some(&(entering, _)) = movable.min_by_key(cost) else {
                let blocking =
                    |(column, c): &(Column, Int)| (self.bound(*column, needed(c)).expect("no room").1, c.abs());
                return Ok(Some(
                    row.entries.iter().map(blocking).chain([(limit.1, row.denominator.clone())]).collect(),
                ));
            };
            self.pivot(index, entering, limit.0.clone());
            pivots += 1;
        }
        Ok(None)
    }

    /// Moves a variable as far towards `side` as the bounds allow, from values within them.
    ///
    /// If it is unbounded, gives all the variables that change along a ray; else none.
    pub fn push_to(&mut self, target: Column, side: Side, meter: &mut Meter) -> Result<Vec<Column>> {
        loop {
            meter.spend(1 + std::mem::take(&mut self.work))?;
            let own = [(target, Int::ONE)];
            let entries = self.unknowns[target].row.map_or(&own[..], |row| &self.rows[row].entries);
            let mut moves = entries.iter().map(|(column, c)| (*column, side.flip_if(c.is_negative())));
            let Some((entering, towards)) = moves.find(|&(column, to)| self.has_room(column, to)) else {
                return Ok(Vec::new());
            };
            // The first variable to meet a bound: the distance as a fraction, the variable, and that bound.
            let mut first: Option<(Int, Int, Column, Int)> = None;
            let rows = self.unknowns[entering].uses.iter().map(|&row| &self.rows[row as usize]);
            for (column, rate) in
                rows.map(|row| (row.basic, row.coefficient(entering).clone())).chain([(entering, Int::ONE)])
            {
                let Some((limit, _)) = self.bound(column, towards.flip_if(rate.is_negative())) else { continue };
                let (numerator, denominator) = self.value(column);
                let (gap, rate) = ((&(limit * denominator) - numerator).abs(), rate.abs());
                if first.as_ref().is_none_or(|best| (&gap * &best.1, column) < (&best.0 * &rate, best.2)) {
                    first = Some((gap, rate, column, limit.clone()));
                }
            }
            let Some((_, _, leaving, limit)) = first else {
                let moved = self.unknowns[entering].uses.iter().map(|&row| self.rows[row as usize].basic);
                return Ok(moved.chain([entering]).collect());
            };
            match self.unknowns[leaving].row {
                Some(row) => self.pivot(row, entering, limit),
                None => self.shift(leaving, limit),
            }
        }
    }

    /// Makes `entering` the basic variable of a row. The one that leaves takes `value`.
    fn pivot(&mut self, index: usize, entering: Column, value: Int) {
        let row = &mut self.rows[index];
        let leaving = std::mem::replace(&mut row.basic, entering);
        let (_, pivot) = row.entries.remove(row.entries.partition_point(|entry| entry.0 < entering));
        let at = row.entries.partition_point(|entry| entry.0 < leaving);
        row.entries.insert(at, (leaving, -&row.denominator));
        if pivot.is_positive() {
            row.entries.iter_mut().for_each(|entry| entry.1 = -&entry.1);
        }
        row.denominator = pivot.abs();
        let left = &mut self.unknowns[leaving];
        (left.row, left.value) = (None, value);
        left.uses.push(index as u32);
        self.unknowns[entering].row = Some(index);
        let mut uses = std::mem::take(&mut self.unknowns[entering].uses);
        for other in uses.drain(..).map(|row| row as usize) {
            if other != index {
                self.substitute(other, index);
            }
            self.evaluate(other);
        }
        self.unknowns[entering].uses = uses;
    }

    fn evaluate(&mut self, index: usize) {
        let Row { basic, entries, .. } = &self.rows[index];
        let value = entries.iter().fold(Int::ZERO, |sum, (column, c)| &sum + &(c * &self.unknowns[*column].value));
        let basic = *basic;
        self.unknowns[basic].value = value;
        if self.violated(basic).is_some() {
            self.suspect(basic);
        }
    }

    /// Replaces the basic variable of row `source` in row `index`.
    fn substitute(&mut self, index: usize, source: usize) {
        let [row, source] = self.rows.get_disjoint_mut([index, source]).expect("two rows");
        let (_, factor) = row.entries.remove(row.entries.partition_point(|entry| entry.0 < source.basic));
        let scale = &source.denominator;
        let mut merged = std::mem::take(&mut self.scratch);
        let mut mine = row.entries.drain(..).peekable();
        for (column, coefficient) in &source.entries {
            while let Some((earlier, c)) = mine.next_if(|entry| entry.0 < *column) {
                merged.push((earlier, &c * scale));
            }
            let (uses, mut sum) = (&mut self.unknowns[*column].uses, &factor * coefficient);
            match mine.next_if(|entry| entry.0 == *column) {
                Some((_, c)) => sum = &sum + &(&c * scale),
                None => uses.push(index as u32),
            }
            if sum.is_zero() {
                uses.swap_remove(uses.iter().rposition(|&row| row as usize == index).expect("the row used it"));
            } else {
                merged.push((*column, sum));
            }
        }
        merged.extend(mine.map(|(column, c)| (column, &c * scale)));
        row.denominator = &row.denominator * scale;
        let cost = |words: u64| if words == 1 { 1 } else { BIG_WORK * (words * words) as usize };
        self.work += source.entries.len() + merged.iter().map(|entry| cost(entry.1.words())).sum::<usize>();
        let mut common = row.denominator.clone();
        for (_, coefficient) in &merged {
            if common.is_one() {
                break;
            }
            common = common.gcd(coefficient);
        }
        if !common.is_one() {
            merged.iter_mut().for_each(|entry| entry.1 = entry.1.div_floor(&common));
            row.denominator = row.denominator.div_floor(&common);
        }
        self.scratch = std::mem::replace(&mut row.entries, merged);
    }
}
