//! Feautrier's parametric dual simplex.
//!
//! Each column is a slack: an integer that the program's rows keep at 0 or more. Each row says
//! denominator · quantity = constant + Σ entry · slack, where only the constant depends on the inputs. Read down the
//! ordered rows, which start with the costs, each column's first entry other than 0 is positive. So at all inputs the
//! constants bound the costs from below, and they are the optimum wherever they are integers that meet the constraints.
//!
//! A pivot works on numbers alone: the constants at one sample of the inputs. [`Tableau::constant`] gives the term.

use super::program::Block;
use crate::engines::chain::Fact;
use crate::error::Result;
use pfns_kernel::{Int, Linear};
use pfns_prover::logic::Model;
use pfns_prover::{Meter, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::rc::Rc;

/// The sum `left` + `rest`, which is never negative.
pub(super) struct Slack {
    /// Over the implicant's unknowns.
    pub left: Linear,
    /// The same, by the block's unknowns.
    pub coefficients: Vec<Int>,
    /// Over the inputs.
    pub rest: Linear,
    pub is_cut: bool,
    /// The block's system implies that the slack is not negative.
    pub fact: Fact,
}

#[derive(Clone)]
pub(super) struct Row {
    pub denominator: Int,
    /// The constant at the sample.
    pub value: Int,
    pub entries: Vec<Int>,
}

/// A slack that is not a column.
#[derive(Clone)]
pub(super) struct Constraint {
    pub slack: Rc<Slack>,
    pub row: Row,
    /// Its constant is known not to be negative in the region at hand. A pivot that changes the row clears this.
    pub is_settled: bool,
}

#[derive(Clone)]
pub(super) struct Tableau {
    pub columns: Vec<Rc<Slack>>,
    /// The costs, the slacks that break their ties, and the unknowns: each without its part over the inputs.
    pub ordered: Vec<Row>,
    pub constraints: Vec<Constraint>,
    /// The cuts that were made on the way here.
    pub cuts: usize,
}

/// Σ weight · cost = Σ factor · column, in their parts over the unknowns. No number is negative.
pub(super) struct Combination {
    /// For the costs up to some one, whose weight is positive.
    pub weights: Vec<Int>,
    pub factors: Vec<Int>,
}

impl Row {
    fn new(entries: Vec<Int>) -> Row {
        Row { denominator: Int::ONE, value: Int::ZERO, entries }
    }

    fn unit(column: usize, columns: usize) -> Row {
        Row::new((0..columns).map(|other| Int::new((other == column).into())).collect())
    }

    /// Whether the quantity is an integer at the sample.
    pub fn is_integral(&self) -> bool {
        self.denominator.is_one() || self.value.mod_floor(&self.denominator).is_zero()
    }

    /// The row for a column's slack, once this row's own has taken its place.
    fn inverted(&self, column: usize) -> Row {
        let sign = if self.entries[column].is_negative() { Int::ONE } else { Int::MINUS_ONE };
        let mut entries: Vec<Int> = self.entries.iter().map(|entry| entry * &sign).collect();
        entries[column] = -&(&self.denominator * &sign);
        Row { denominator: self.entries[column].abs(), value: &self.value * &sign, entries }
    }

    /// Replaces a column's old slack by its row. Says whether that is a change.
    fn substitute(&mut self, column: usize, source: &Row) -> bool {
        let factor = std::mem::replace(&mut self.entries[column], Int::ZERO);
        if factor.is_zero() {
            return false;
        }
        let scale = &source.denominator;
        for (entry, other) in self.entries.iter_mut().zip(&source.entries).chain([(&mut self.value, &source.value)]) {
            *entry = &(&*entry * scale) + &(&factor * other);
        }
        self.denominator = &self.denominator * scale;
        // The constant is a combination of the denominator and the entries, so their gcd divides it.
        let lesser = |gcd: Int, entry: &Int| if gcd.is_one() || entry.is_zero() { gcd } else { gcd.gcd(entry) };
        let common = self.entries.iter().fold(self.denominator.clone(), lesser);
        if !common.is_one() {
            for number in self.entries.iter_mut().chain([&mut self.value, &mut self.denominator]) {
                *number = number.div_floor(&common);
            }
        }
        true
    }
}

impl Tableau {
    /// A first tableau, or else the position of the first cost that falls without end if the block has a solution.
    ///
    /// Its columns come from the start of the `preferred` rows, which are all of them or none.
    pub fn new(proof: &mut Proof, block: &Block, preferred: &[usize]) -> Result<Result<Tableau, usize>> {
        let size = block.unknowns.len();
        let mut tableau = Tableau { columns: Vec::new(), ordered: Vec::new(), constraints: Vec::new(), cuts: 0 };
        for (number, (row, &lit)) in block.rows.iter().zip(&block.atoms).enumerate() {
            let fact = Fact::operand(proof, block.system.term(), number, lit);
            let left = row.rest.minus(&row.at(&block.unknowns));
            let coefficients: Vec<Int> = row.coefficients.iter().map(|coefficient| -coefficient).collect();
            let (rest, row) = (row.rest.negated(), Row::new(coefficients.clone()));
            let slack = Rc::new(Slack { left, coefficients, rest, is_cut: false, fact });
            tableau.constraints.push(Constraint { slack, row, is_settled: false });
        }
        tableau.ordered.extend(block.costs.iter().map(|cost| Row::new(cost.coefficients.clone())));
        tableau.ordered.extend((0..size).map(|column| Row::unit(column, size)));

        let preferred: Vec<_> = preferred.iter().map(|&number| block.atoms[number]).collect();
        let mut lines = Vec::new();
        for column in 0..size {
            let rank = |slack: &Slack| preferred.iter().position(|&lit| lit == slack.fact.lit);
            let replacing = tableau.constraints.iter().enumerate().filter(|(_, c)| !c.row.entries[column].is_zero());
            match replacing.min_by_key(|(_, c)| (rank(&c.slack), c.row.entries[column].abs())) {
                Some((at, _)) => {
                    let Constraint { slack, row, .. } = tableau.constraints.remove(at);
                    tableau.eliminate(&mut proof.meter, column, &row.inverted(column))?;
                    tableau.columns.push(slack);
                }
                None => lines.push(column),
            }
        }
        // An unknown that no constraint can replace is a line of solutions.
        if let Some(cost) = lines.into_iter().map(|column| tableau.leader(column)).min() {
            return Ok(Err(cost));
        }
        if let Some(cost) = tableau.orient(&mut proof.meter, block.costs.len())? {
            return Ok(Err(cost));
        }
        let ties = (0..size).map(|column| Row::unit(column, size));
        tableau.ordered.splice(block.costs.len()..block.costs.len(), ties);
        Ok(Ok(tableau))
    }

    /// Pivots until no column lowers the costs, or gives a cost that falls along a ray.
    ///
    /// This is the primal simplex on the recession cone, with Bland's rule.
    fn orient(&mut self, meter: &mut Meter, costs: usize) -> Result<Option<usize>> {
        loop {
            let led = (0..self.columns.len()).map(|column| (self.leader(column), column));
            let falling =
                led.filter(|&(cost, column)| cost < costs && self.ordered[cost].entries[column].is_negative());
            let Some((cost, column)) = falling.min_by_key(|&(cost, column)| (cost, self.columns[column].fact.lit))
            else {
                return Ok(None);
            };
            let blocking = self.constraints.iter().enumerate().filter(|(_, c)| c.row.entries[column].is_negative());
            let Some((at, _)) = blocking.min_by_key(|(_, c)| c.slack.fact.lit) else { return Ok(Some(cost)) };
            self.pivot(meter, at, column)?;
        }
    }

    /// The first ordered row in which a column is not 0.
    pub fn leader(&self, column: usize) -> usize {
        self.ordered.iter().position(|row| !row.entries[column].is_zero()).expect("a slack moves some unknown")
    }

    /// Σ factor · the part over the inputs of each column.
    pub fn rests(&self, factors: &[Int]) -> Linear {
        let parts = factors.iter().zip(&self.columns).filter(|(factor, _)| !factor.is_zero());
        Linear::sum(&parts.map(|(factor, slack)| (factor, &slack.rest)).collect::<Vec<_>>(), Int::ZERO)
    }

    /// The constant of an ordered row, as a term over the inputs.
    pub fn constant(&self, row: &Row) -> Linear {
        self.rests(&row.entries).negated()
    }

    /// A sum over the inputs that is at most 0 just where the vertex meets a constraint.
    pub fn excess(&self, Constraint { slack, row, .. }: &Constraint) -> Linear {
        self.rests(&row.entries).add_scaled(&-&row.denominator, &slack.rest)
    }

    /// The rows of the unknowns.
    pub fn unknowns(&self) -> &[Row] {
        &self.ordered[self.ordered.len() - self.columns.len()..]
    }

    /// Takes other inputs as the sample.
    pub fn move_to(&mut self, terms: &Builder, sample: &mut Model) {
        let rests: Vec<Int> = self.columns.iter().map(|slack| sample.sum(terms, &slack.rest)).collect();
        let shift = |row: &Row| row.entries.iter().zip(&rests).fold(Int::ZERO, |sum, (a, b)| &sum - &(a * b));
        for row in &mut self.ordered {
            row.value = shift(row);
        }
        for Constraint { slack, row, .. } in &mut self.constraints {
            row.value = &shift(row) + &(&row.denominator * &sample.sum(terms, &slack.rest));
        }
    }

    fn eliminate(&mut self, meter: &mut Meter, column: usize, source: &Row) -> Result<()> {
        for row in &mut self.ordered {
            row.substitute(column, source);
        }
        for constraint in &mut self.constraints {
            constraint.is_settled &= !constraint.row.substitute(column, source);
        }
        let words = source.entries.iter().map(Int::words).sum::<u64>() as usize;
        Ok(meter.spend((self.ordered.len() + self.constraints.len()) * words)?)
    }

    /// Exchanges a constraint and a column.
    fn pivot(&mut self, meter: &mut Meter, at: usize, column: usize) -> Result<()> {
        let row = self.constraints[at].row.inverted(column);
        self.eliminate(meter, column, &row)?;
        let constraint = &mut self.constraints[at];
        std::mem::swap(&mut constraint.slack, &mut self.columns[column]);
        (constraint.row, constraint.is_settled) = (row, false);
        Ok(())
    }

    /// Makes a constraint tight, at the least rise of the ordered rows. Says whether any column can raise it.
    pub fn enforce(&mut self, meter: &mut Meter, at: usize) -> Result<bool> {
        let entries = &self.constraints[at].row.entries;
        let by_ratio = |&a: &usize, &b: &usize| {
            let scaled =
                |column, other: usize| self.ordered.iter().map(move |row| &row.entries[column] * &entries[other]);
            scaled(a, b).cmp(scaled(b, a))
        };
        let Some(column) = (0..entries.len()).filter(|&column| entries[column].is_positive()).min_by(by_ratio) else {
            return Ok(false);
        };
        self.pivot(meter, at, column)?;
        Ok(true)
    }

    /// Pivots until every constraint holds at the sample, or gives one that cannot hold there.
    pub fn restore(&mut self, meter: &mut Meter) -> Result<Option<usize>> {
        loop {
            let broken = self.constraints.iter().enumerate().filter(|(_, c)| c.row.value.is_negative());
            let can_rise = |row: &Row| row.entries.iter().any(IntExt::is_positive);
            let Some((at, _)) = broken.min_by_key(|(_, c)| can_rise(&c.row)) else { return Ok(None) };
            if !self.enforce(meter, at)? {
                return Ok(Some(at));
            }
        }
    }

    /// Forgets the cuts that are not columns.
    pub fn drop_loose_cuts(&mut self) {
        self.constraints.retain(|constraint| !constraint.slack.is_cut);
    }

    /// Why the cost `last` is no lower than at the vertex, if no earlier cost is higher than there.
    pub fn combination(&self, last: usize) -> Combination {
        let Row { denominator, entries: mut factors, .. } = self.ordered[last].clone();
        let mut weights = vec![Int::ZERO; last];
        for (cost, row) in self.ordered[..last].iter().enumerate().rev() {
            let led = (0..factors.len()).filter(|&column| factors[column].is_negative() && self.leader(column) == cost);
            if let Some(multiple) = led.map(|column| factors[column].abs().div_ceil(&row.entries[column])).max() {
                factors.iter_mut().zip(&row.entries).for_each(|(sum, entry)| *sum = &*sum + &(&multiple * entry));
                weights[cost] = &multiple * &row.denominator;
            }
        }
        weights.push(denominator);
        Combination { weights, factors }
    }
}
