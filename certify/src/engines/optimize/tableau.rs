//! Feautrier's parametric dual simplex with Gomory cuts, and the proof of what a tableau shows.
//!
//! Each column is a slack: an integer that the program's rows keep at 0 or more. Each row says
//! denominator · quantity = constant + Σ entry · slack, where only the constant depends on the inputs. Read down the
//! ordered rows, which start with the costs, each column's first entry other than 0 is positive. So at all inputs the
//! constants bound the costs from below, and they are the optimum wherever they are integers that meet the constraints.

use super::program::{Affine, Program};
use crate::engines::lemmas::{farkas, propagate};
use crate::error::{Error, Result};
use pfns_kernel::{Int, Linear, Lit, Step, Term};
use pfns_prover::logic::{Model, ceiling};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::rc::Rc;

/// A sum that is never negative.
pub(super) struct Slack {
    sum: Linear,
    is_cut: bool,
    /// −`sum` ≤ 0.
    pub lit: Lit,
    /// The conjunction of the program's rows implies `lit`.
    pub lemma: Lemma,
}

#[derive(Clone)]
pub(super) struct Row {
    pub denominator: Int,
    pub constant: Linear,
    entries: Vec<Int>,
}

#[derive(Clone)]
pub(super) struct Tableau {
    /// The conjunction of the program's rows.
    pub system: Lit,
    pub columns: Vec<Rc<Slack>>,
    /// The costs, the slacks that break their ties, and the unknowns.
    pub ordered: Vec<(Rc<Linear>, Row)>,
    /// The slacks that are not columns.
    pub constraints: Vec<(Rc<Slack>, Row)>,
    /// The cuts that were made on the way here.
    pub cuts: usize,
}

impl Row {
    fn new(Affine { coefficients, rest }: &Affine, sign: &Int) -> Row {
        Row {
            denominator: Int::ONE,
            constant: rest.times(sign),
            entries: coefficients.iter().map(|c| c * sign).collect(),
        }
    }

    fn unit(column: usize, columns: usize) -> Row {
        let entries = (0..columns).map(|other| Int::new((other == column).into())).collect();
        Row { denominator: Int::ONE, constant: Linear::constant(Int::ZERO), entries }
    }

    /// Whether the quantity is an integer at the vertex, for the inputs of `sample`.
    pub fn is_integral(&self, terms: &Builder, sample: &mut Model) -> bool {
        sample.sum(terms, &self.constant).mod_floor(&self.denominator).is_zero()
    }

    /// The row for a column's slack, once this row's own has taken its place.
    fn inverted(&self, column: usize) -> Row {
        let sign = if self.entries[column].is_negative() { Int::ONE } else { Int::MINUS_ONE };
        let mut entries: Vec<Int> = self.entries.iter().map(|entry| entry * &sign).collect();
        entries[column] = -&(&self.denominator * &sign);
        Row { denominator: self.entries[column].abs(), constant: self.constant.times(&sign), entries }
    }

    /// Replaces a column's old slack by its row.
    fn substitute(&mut self, column: usize, source: &Row) {
        let factor = std::mem::replace(&mut self.entries[column], Int::ZERO);
        if factor.is_zero() {
            return;
        }
        let scale = &source.denominator;
        for (entry, other) in self.entries.iter_mut().zip(&source.entries) {
            *entry = &(&*entry * scale) + &(&factor * other);
        }
        self.constant = self.constant.times(scale).add_scaled(&factor, &source.constant);
        self.denominator = &self.denominator * scale;
        let Linear { terms, constant } = &mut self.constant;
        let mut numbers: Vec<&mut Int> =
            self.entries.iter_mut().chain(terms.iter_mut().map(|entry| &mut entry.1)).chain([constant]).collect();
        let common =
            numbers.iter().fold(self.denominator.clone(), |gcd, n| if gcd.is_one() { gcd } else { gcd.gcd(n) });
        if !common.is_one() {
            numbers.iter_mut().for_each(|number| **number = number.div_floor(&common));
            self.denominator = self.denominator.div_floor(&common);
        }
    }
}

impl Tableau {
    /// A first tableau, or else the number of the first cost that falls without end if the program has a solution.
    pub fn new(proof: &mut Proof, program: &Program) -> Result<Result<Tableau, usize>> {
        let (size, costs) = (program.unknowns.len(), program.costs.len());
        let sums: Vec<Linear> = program.rows.iter().map(|row| row.at(&program.unknowns)).collect();
        let lits: Vec<Lit> = sums.iter().map(|sum| proof.terms.atom(sum.clone())).collect();
        let system = proof.terms.raw(Term::And(lits.clone())).lit();
        let mut tableau =
            Tableau { system, columns: Vec::new(), ordered: Vec::new(), constraints: Vec::new(), cuts: 0 };
        for (case, ((row, sum), lit)) in (0..).zip(program.rows.iter().zip(sums).zip(lits)) {
            let lemma = proof.derive(Step::Define(system.term(), case, Vec::new()), vec![!system, lit]);
            tableau.constraints.push((
                Rc::new(Slack { sum: sum.negated(), is_cut: false, lit, lemma }),
                Row::new(row, &Int::MINUS_ONE),
            ));
        }
        let cost_rows = program.costs.iter().map(|cost| (cost.at(&program.unknowns), Row::new(cost, &Int::ONE)));
        let unknown_rows = program.unknowns.iter().cloned().zip((0..size).map(|column| Row::unit(column, size)));
        tableau.ordered = cost_rows.chain(unknown_rows).map(|(sum, row)| (Rc::new(sum), row)).collect();

        // The columns start as the unknowns. One that no constraint can replace is a line of solutions.
        let mut lines = Vec::new();
        for column in 0..size {
            let rows = tableau.constraints.iter().enumerate().filter(|(_, (_, row))| !row.entries[column].is_zero());
            let Some((index, _)) = rows.min_by_key(|(_, (_, row))| row.entries[column].abs()) else {
                lines.push(column);
                continue;
            };
            let (slack, row) = tableau.constraints.remove(index);
            tableau.eliminate(proof, column, &row.inverted(column))?;
            tableau.columns.push(slack);
        }
        if let Some(cost) = lines.into_iter().map(|column| tableau.leader(column)).min() {
            return Ok(Err(cost));
        }
        // The primal simplex on the recession cone, with Bland's rule.
        loop {
            let falling = (0..size).map(|column| (tableau.leader(column), column));
            let falling = falling.filter(|&(cost, column)| cost < costs && tableau.entry(cost, column).is_negative());
            let Some((cost, column)) = falling.min_by_key(|&(cost, column)| (cost, tableau.columns[column].lit)) else {
                break;
            };
            let blocking =
                tableau.constraints.iter().enumerate().filter(|(_, (_, row))| row.entries[column].is_negative());
            let Some((index, _)) = blocking.min_by_key(|(_, (slack, _))| slack.lit) else { return Ok(Err(cost)) };
            tableau.pivot(proof, index, column)?;
        }
        let ties = (0..size).map(|column| (Rc::new(tableau.columns[column].sum.clone()), Row::unit(column, size)));
        let ties: Vec<_> = ties.collect();
        tableau.ordered.splice(costs..costs, ties);
        Ok(Ok(tableau))
    }

    fn entry(&self, ordered: usize, column: usize) -> &Int {
        &self.ordered[ordered].1.entries[column]
    }

    /// The first ordered row in which a column is not 0.
    fn leader(&self, column: usize) -> usize {
        (0..self.ordered.len()).find(|&row| !self.entry(row, column).is_zero()).expect("a slack moves some unknown")
    }

    fn eliminate(&mut self, proof: &mut Proof, column: usize, source: &Row) -> Result<()> {
        let rows =
            self.ordered.iter_mut().map(|row| &mut row.1).chain(self.constraints.iter_mut().map(|row| &mut row.1));
        let count = rows.map(|row| row.substitute(column, source)).count();
        Ok(proof.meter.spend(count * (source.entries.len() + source.constant.words() as usize))?)
    }

    /// Exchanges a constraint and a column.
    fn pivot(&mut self, proof: &mut Proof, index: usize, column: usize) -> Result<()> {
        let (slack, row) = self.constraints.remove(index);
        let row = row.inverted(column);
        self.eliminate(proof, column, &row)?;
        self.constraints.insert(index, (std::mem::replace(&mut self.columns[column], slack), row));
        Ok(())
    }

    /// Pivots until every constraint holds at the inputs of `sample`, where the program must have a solution.
    pub fn restore(&mut self, proof: &mut Proof, sample: &mut Model) -> Result<()> {
        while let Some(index) =
            self.constraints.iter().position(|(_, row)| sample.sum(&proof.terms, &row.constant).is_negative())
        {
            let entries = &self.constraints[index].1.entries;
            let ratios = |&a: &usize, &b: &usize| {
                let scaled =
                    |column, other: usize| self.ordered.iter().map(move |row| &row.1.entries[column] * &entries[other]);
                scaled(a, b).cmp(scaled(b, a))
            };
            let column = (0..entries.len()).filter(|&column| entries[column].is_positive()).min_by(ratios);
            self.pivot(proof, index, column.ok_or_else(|| Error::Internal("a sample has no solution".into()))?)?;
        }
        Ok(())
    }

    /// Whether the vertex lies on a cut.
    pub fn rests_on_cut(&self) -> bool {
        self.columns.iter().any(|slack| slack.is_cut)
    }

    /// Forgets the cuts that are not columns.
    pub fn drop_loose_cuts(&mut self) {
        self.constraints.retain(|(slack, _)| !slack.is_cut);
    }

    /// Adds the Gomory cut of an ordered row.
    ///
    /// From d·v = c + Σ aⱼ·sⱼ follows d·(v − Σ ⌊aⱼ/d⌋·sⱼ) ≥ c, and so v − Σ ⌊aⱼ/d⌋·sⱼ ≥ ⌈c/d⌉.
    pub fn cut(&mut self, proof: &mut Proof, ordered: usize) -> Result<()> {
        let (quantity, Row { denominator, constant, entries }) = &self.ordered[ordered];
        let rounded = ceiling(&mut proof.terms, constant, denominator);
        let mut sum = quantity.minus(&rounded);
        for (entry, slack) in entries.iter().zip(&self.columns) {
            sum = sum.add_scaled(&-&entry.div_floor(denominator), &slack.sum);
        }
        let row = Row {
            denominator: denominator.clone(),
            constant: constant.add_scaled(&-denominator, &rounded),
            entries: entries.iter().map(|entry| entry.mod_floor(denominator)).collect(),
        };
        let near = proof.terms.atom(row.constant.negated().offset(&(&Int::ONE - denominator)));
        let rounding = proof.entail(&[], &[], near, &[])?;
        let lit = proof.terms.atom(sum.negated());
        let premises = self.columns.iter().map(|slack| slack.lit).zip(row.entries.iter().cloned());
        let step = farkas(proof, premises.chain([(near, Int::ONE)]).collect(), (lit, denominator.clone()));
        let lemmas = self.columns.iter().map(|slack| &slack.lemma).chain([&rounding, &step]);
        let lemma = propagate(proof, |given| given == self.system, lemmas, lit)?;
        self.constraints.push((Rc::new(Slack { sum, is_cut: true, lit, lemma }), row));
        self.cuts += 1;
        Ok(())
    }

    /// Weights for the costs up to `last`, and for the slacks, such that Σ weight · cost − Σ weight · slack is the
    /// sum over the inputs that comes third. None is negative, and that of the last cost is positive.
    pub fn combination(&self, last: usize) -> (Vec<Int>, Vec<Int>, Linear) {
        let Row { denominator, mut constant, mut entries } = self.ordered[last].1.clone();
        let mut weights = vec![Int::ZERO; last];
        for (cost, (_, row)) in self.ordered[..last].iter().enumerate().rev() {
            let led = (0..entries.len()).filter(|&column| entries[column].is_negative() && self.leader(column) == cost);
            if let Some(factor) = led.map(|column| entries[column].abs().div_ceil(&row.entries[column])).max() {
                entries.iter_mut().zip(&row.entries).for_each(|(sum, entry)| *sum = &*sum + &(&factor * entry));
                constant = constant.add_scaled(&factor, &row.constant);
                weights[cost] = &factor * &row.denominator;
            }
        }
        weights.push(denominator);
        (weights, entries, constant)
    }
}
