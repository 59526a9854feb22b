//! A small dense simplex on machine integers, for the inequalities that describe a region of the inputs.
//!
//! A region is copied for every question about it, so the whole tableau is one flat array. Each row says
//! denominator · quantity = value + Σ entry · column. Every parameter has a row. A column is a slack, which is 0 or
//! more, or else a parameter that nothing bounds yet; no slack's row mentions one of those.

use pfns_kernel::{Int, Linear, Lit, TermId};

/// A number has left the range of an `i64`.
pub(super) struct Overflow;

/// An integer quantity. The order of the slacks is that of Bland's rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Name {
    /// −t, for the literal t ≤ 0.
    Slack(Lit),
    Parameter(TermId),
}

const DENOMINATOR: usize = 0;
const VALUE: usize = 1;
const ENTRIES: usize = 2;

#[derive(Clone, Default)]
pub(super) struct Dictionary {
    columns: Vec<Name>,
    rows: Vec<Name>,
    cells: Vec<i64>,
    /// Cells written since the caller last took this count.
    pub work: usize,
}

/// An integer combination Σ factor · quantity whose value lies strictly between `floor` and the next integer.
pub(super) struct Split {
    pub parts: Vec<(Name, i64)>,
    pub floor: i64,
    /// Whether the value is nearer to the integer above.
    pub leans_up: bool,
}

impl Dictionary {
    fn stride(&self) -> usize {
        ENTRIES + self.columns.len()
    }

    fn each_row(&self) -> impl Iterator<Item = (Name, &[i64])> {
        self.rows.iter().copied().zip(self.cells.chunks_exact(self.stride()))
    }

    fn row(&self, at: usize) -> &[i64] {
        &self.cells[at * self.stride()..][..self.stride()]
    }

    pub fn parameters(&self) -> usize {
        self.columns.len()
    }

    pub fn has(&self, parameter: TermId) -> bool {
        self.rows.contains(&Name::Parameter(parameter))
    }

    pub fn add_parameter(&mut self, parameter: TermId) {
        let stride = self.stride();
        let mut cells = Vec::with_capacity((self.rows.len() + 4) * (stride + 1));
        for row in self.cells.chunks_exact(stride) {
            cells.extend_from_slice(row);
            cells.push(0);
        }
        cells.extend((0..=stride).map(|at| i64::from(at == DENOMINATOR || at == stride)));
        self.cells = cells;
        self.columns.push(Name::Parameter(parameter));
        self.rows.push(Name::Parameter(parameter));
    }

    /// Adds the inequality `sum` ≤ 0, which `lit` states. Its terms must be parameters.
    pub fn require(&mut self, lit: Lit, sum: &Linear) -> Result<(), Overflow> {
        let negated = |number: &Int| number.small().and_then(i64::checked_neg).ok_or(Overflow);
        let mut row = vec![0; self.stride()];
        (row[DENOMINATOR], row[VALUE]) = (1, negated(&sum.constant)?);
        for (term, coefficient) in &sum.terms {
            let at = self.rows.iter().position(|&name| name == Name::Parameter(*term)).expect("it is a parameter");
            let factor = negated(coefficient)?.checked_mul(row[DENOMINATOR]).ok_or(Overflow)?;
            add_multiple(&mut row, factor, self.row(at))?;
        }
        self.work += row.len() * (1 + sum.terms.len());
        let is_unbounded = |&column: &usize| matches!(self.columns[column], Name::Parameter(_));
        let unbounded = (0..self.columns.len()).rev().filter(is_unbounded).filter(|column| row[ENTRIES + column] != 0);
        let entering = unbounded.min_by_key(|column| row[ENTRIES + column].unsigned_abs());
        self.rows.push(Name::Slack(lit));
        self.cells.extend(row);
        if let Some(column) = entering {
            self.pivot(self.rows.len() - 1, column)?;
            // The parameter has a row already.
            self.remove(self.rows.len() - 1);
        }
        Ok(())
    }

    fn remove(&mut self, at: usize) {
        let stride = self.stride();
        self.cells.drain(at * stride..(at + 1) * stride);
        self.rows.remove(at);
    }

    /// Forgets the inequalities that the columns imply.
    pub fn drop_implied(&mut self) {
        for at in (0..self.rows.len()).rev() {
            if matches!(self.rows[at], Name::Slack(_)) && self.row(at)[VALUE..].iter().all(|&number| number >= 0) {
                self.remove(at);
            }
        }
    }

    /// Pivots to a rational solution. If there is none, gives inequalities whose weighted sum is a contradiction.
    pub fn restore(&mut self) -> Result<Option<Vec<(Lit, i64)>>, Overflow> {
        loop {
            let is_broken = |(name, row): &(Name, &[i64])| matches!(name, Name::Slack(_)) && row[VALUE] < 0;
            let is_hopeless = |row: &[i64]| row[ENTRIES..].iter().all(|&entry| entry <= 0);
            let broken = self.each_row().enumerate().filter(|(_, row)| is_broken(row));
            let Some((at, (name, row))) = broken.min_by_key(|&(_, (name, row))| (!is_hopeless(row), name)) else {
                return Ok(None);
            };
            let raising = (0..self.columns.len()).filter(|column| row[ENTRIES + column] > 0);
            let Some(column) = raising.min_by_key(|&column| self.columns[column]) else {
                let weighted = self.columns.iter().zip(&row[ENTRIES..]).chain([(&name, &row[DENOMINATOR])]);
                let premise = |(name, weight): (&Name, &i64)| match *name {
                    Name::Slack(lit) if *weight != 0 => Some((lit, weight.abs())),
                    _ => None,
                };
                return Ok(Some(weighted.filter_map(premise).collect()));
            };
            self.pivot(at, column)?;
        }
    }

    fn pivot(&mut self, at: usize, column: usize) -> Result<(), Overflow> {
        let (stride, place) = (self.stride(), ENTRIES + column);
        let old = self.row(at);
        let sign = -old[place].signum();
        let mut source: Vec<i64> = old.iter().map(|number| number * sign).collect();
        (source[DENOMINATOR], source[place]) = (old[place].abs(), -old[DENOMINATOR] * sign);
        for (other, row) in self.cells.chunks_exact_mut(stride).enumerate() {
            if other == at {
                row.copy_from_slice(&source);
            } else if row[place] != 0 {
                let factor = std::mem::take(&mut row[place]);
                add_multiple(row, factor, &source)?;
                self.work += stride;
            }
        }
        std::mem::swap(&mut self.rows[at], &mut self.columns[column]);
        Ok(())
    }

    /// The value of each parameter, rounded down.
    pub fn point(&self) -> impl Iterator<Item = (TermId, Int)> + '_ {
        self.each_row().filter_map(|(name, row)| match name {
            Name::Parameter(id) => Some((id, Int::new(row[VALUE].div_euclid(row[DENOMINATOR])))),
            Name::Slack(_) => None,
        })
    }

    /// A split that excludes the present solution, unless that is an integer point.
    ///
    /// It is a fractional quantity less the nearest integer multiples of the columns. What is left varies little, so
    /// each side of the split moves the solution far.
    pub fn split(&mut self) -> Option<Split> {
        self.work += self.cells.len();
        let multiple = |entry: i64, row: &[i64]| (entry + row[DENOMINATOR] / 2).div_euclid(row[DENOMINATOR]);
        let variation = |row: &[i64]| {
            let left = row[ENTRIES..].iter().map(|&entry| (entry - multiple(entry, row) * row[DENOMINATOR]).abs());
            left.map(|left| left as f64).sum::<f64>() / row[DENOMINATOR] as f64
        };
        let fractional = self.each_row().filter(|(_, row)| row[VALUE] % row[DENOMINATOR] != 0);
        let rated = fractional.map(|(name, row)| (variation(row), name, row));
        let (_, name, row) = rated.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let multiples = self.columns.iter().zip(&row[ENTRIES..]).map(|(&name, &entry)| (name, -multiple(entry, row)));
        Some(Split {
            parts: multiples.filter(|(_, factor)| *factor != 0).chain([(name, 1)]).collect(),
            floor: row[VALUE].div_euclid(row[DENOMINATOR]),
            leans_up: row[VALUE].rem_euclid(row[DENOMINATOR]) > row[DENOMINATOR] / 2,
        })
    }
}

/// Adds `factor` times the quantity of `source` to the numerator of `row`, and leaves it in lowest terms.
///
/// Every number that is written has a spare bit, so that negating it or adding two cannot overflow.
fn add_multiple(row: &mut [i64], factor: i64, source: &[i64]) -> Result<(), Overflow> {
    let shared = gcd(source[DENOMINATOR], factor);
    let (scale, factor) = (i128::from(source[DENOMINATOR] / shared), i128::from(factor / shared));
    let narrow = |wide: i128| if wide.unsigned_abs() < 1 << 62 { Ok(wide as i64) } else { Err(Overflow) };
    row[DENOMINATOR] = narrow(i128::from(row[DENOMINATOR]) * scale)?;
    for (number, &other) in row[VALUE..].iter_mut().zip(&source[VALUE..]) {
        *number = narrow(i128::from(*number) * scale + i128::from(other) * factor)?;
    }
    let mut common = row[DENOMINATOR];
    for &number in row[VALUE..].iter().filter(|&&number| number != 0) {
        if common == 1 {
            return Ok(());
        }
        common = gcd(number, common);
    }
    if common > 1 {
        row.iter_mut().filter(|number| **number != 0).for_each(|number| *number /= common);
    }
    Ok(())
}

/// Euclid's algorithm, which takes one division where `b` divides `a`. That is the usual case here.
fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 && a != 1 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
