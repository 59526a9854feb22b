//! Makes the simplex's values integral: by a few splits that the search learns from, then by the complete procedure.

use super::Prover;
use super::integer::{self, Constraint, Outcome};
use super::literal::Literal;
use super::load::Meaning;
use super::sat::Falsified;
use super::simplex::Column;
use crate::define::Side;
use crate::error::Result;
use crate::logic::Partition;
use crate::proof::Proof;
use crate::tuning::{LATTICE_WORK, PLAIN_BRANCHES, PLAIN_SHARE, SPLIT_CANDIDATES, SPLIT_SIZE};
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// What the integers make of values that meet every bound.
pub(super) enum Integrality {
    Holds,
    Branch(Literal),
    Fails(Falsified),
}

/// Shares a query's work between plain branches and the complete procedure, since either can be far the better.
#[derive(Default)]
pub(super) struct Branching {
    /// The plain branches since the complete procedure last ran.
    branches: usize,
    /// The meter's count up to which it waits.
    plain_until: u64,
    /// How often it has run out of work.
    failures: u32,
}

impl Prover {
    /// Makes the justified terms integral.
    pub(super) fn integrality(
        &mut self,
        proof: &mut Proof,
        assumptions: &[Literal],
        turn: &mut Branching,
    ) -> Result<Integrality> {
        self.point.clear();
        self.sat.work += self.walk.columns.len() / 2;
        let fractional: Vec<Column> =
            self.walk.columns.iter().copied().filter(|&column| !self.simplex.value(column).is_integral()).collect();
        if fractional.is_empty() {
            return Ok(Integrality::Holds);
        }
        if turn.branches == PLAIN_BRANCHES && self.round(proof, assumptions)? {
            return Ok(Integrality::Holds);
        }
        turn.branches += 1;
        if turn.branches > PLAIN_BRANCHES && proof.meter.work >= turn.plain_until {
            let (start, boxed) = (proof.meter.work, self.is_boxed(&proof.terms));
            let allowed = if boxed { LATTICE_WORK << turn.failures.min(40) } else { u64::MAX };
            let outcome = proof.within(allowed, |proof| self.solve_groups(proof, &fractional))?;
            let wait = if boxed { PLAIN_SHARE * (proof.meter.work - start) } else { 0 };
            (turn.branches, turn.plain_until) = (0, proof.meter.work + wait);
            match outcome {
                Some(outcome) => return Ok(outcome),
                None => turn.failures += 1,
            }
        }
        // A term is a function of earlier ones, so branching on the earliest settles the most.
        let earliest = fractional.iter().map(|&column| self.term_of(column)).min().expect("one is fractional");
        let gomory = if turn.branches <= PLAIN_BRANCHES { self.short_split(&fractional) } else { None };
        Ok(Integrality::Branch(self.split(proof, gomory.unwrap_or(Linear::term(earliest)))))
    }

    /// Whether at least half of the justified variables have both bounds. Otherwise plain branches tend to drift off.
    fn is_boxed(&self, terms: &Builder) -> bool {
        let variables = self.walk.columns.iter().filter(|&&column| self.is_free(terms, self.term_of(column)));
        let has_both =
            |column| [Side::Lower, Side::Upper].iter().all(|&s| self.simplex.bounds.get(column, s).is_some());
        variables.map(|&column| if has_both(column) { 1 } else { -1 }).sum::<i64>() >= 0
    }

    /// The complete procedure, on each group of connected bounds that has a fractional term.
    fn solve_groups(&mut self, proof: &mut Proof, fractional: &[Column]) -> Result<Integrality> {
        let mut groups = Partition::new(self.quantities.len());
        self.sat.work += self.quantities.len() / 8 + 4 * self.walk.bounds.len();
        for &literal in &self.walk.bounds {
            if let Meaning::Bound(column, _) = self.meanings[literal.var()] {
                self.simplex.definition(column).into_iter().flatten().for_each(|entry| groups.join(column, entry.0));
            }
        }
        for &column in fractional {
            if !self.point.contains_key(&self.term_of(column))
                && let Some(conflict) = self.solve_group(proof, &mut groups, column)?
            {
                return Ok(Integrality::Fails(conflict));
            }
        }
        Ok(Integrality::Holds)
    }

    /// The shortest sum for a Gomory split, if one is short.
    fn short_split(&mut self, fractional: &[Column]) -> Option<Linear> {
        let size = |sum: &Linear| sum.terms.iter().fold(Int::ZERO, |size, entry| &size + &entry.1.abs());
        let shortest = fractional.iter().take(SPLIT_CANDIDATES).map(|&column| self.steadied(column)).min_by_key(size);
        shortest.filter(|sum| size(sum) <= Int::new(SPLIT_SIZE))
    }

    /// A new inequality over a fractional sum, which the simplex's values neither meet nor fail.
    fn split(&mut self, proof: &mut Proof, sum: Linear) -> Literal {
        let (content, flip) = (sum.content(), sum.terms[sum.terms.len() - 1].1.is_negative());
        let sum = if flip { sum.negated() } else { sum };
        let terms: Vec<_> = sum.terms.iter().map(|(id, c)| (*id, c.div_floor(&content))).collect();
        let column = self.column(&terms);
        let atom = proof.terms.atom(Linear { terms, constant: -&self.simplex.value(column).floor() });
        self.load_atom(proof, atom)
    }

    /// The sum on which a split is a Gomory cut for `column`.
    fn steadied(&mut self, column: Column) -> Linear {
        let entries = self.simplex.steadied(column);
        let forms: Vec<Linear> = entries.iter().map(|entry| self.form(entry.0)).collect();
        self.sat.work += forms.iter().map(|form| 4 + 2 * form.terms.len()).sum::<usize>();
        Linear::sum(&entries.iter().map(|entry| &entry.1).zip(&forms).collect::<Vec<_>>(), Int::ZERO)
    }

    /// What a column stands for.
    fn form(&self, column: Column) -> Linear {
        let Some(entries) = self.simplex.definition(column) else { return Linear::term(self.term_of(column)) };
        let mut terms: Vec<_> = entries.iter().map(|(unknown, c)| (self.term_of(*unknown), c.clone())).collect();
        terms.sort_unstable_by_key(|entry| entry.0);
        Linear { terms, constant: Int::ZERO }
    }

    fn term_of(&self, column: Column) -> TermId {
        self.quantities[column].term.expect("only unknowns are asked for")
    }

    /// Solves the justified bounds that are connected to `member` over the integers.
    fn solve_group(&mut self, proof: &mut Proof, groups: &mut Partition, member: Column) -> Result<Option<Falsified>> {
        let group = groups.find(member);
        let members = self.walk.columns.iter().filter(|&&column| groups.find(column) == group);
        let mut unknowns: Vec<TermId> = members.map(|&column| self.term_of(column)).collect();
        unknowns.sort_unstable();
        let index = |column| unknowns.binary_search(&self.term_of(column)).expect("it is in the group");
        let (mut rows, mut row_of) = (Vec::<Constraint>::new(), FxHashMap::default());
        for &literal in &self.walk.bounds {
            let Some((column, side, limit)) = self.bound(literal).filter(|bound| groups.find(bound.0) == group) else {
                continue;
            };
            let row = *row_of.entry(column).or_insert_with(|| {
                let entries = match self.simplex.definition(column) {
                    Some(entries) => entries.iter().map(|(unknown, c)| (index(*unknown), c.clone())).collect(),
                    None => vec![(index(column), Int::ONE)],
                };
                rows.push(Constraint { entries, bounds: [None, None] });
                rows.len() - 1
            });
            let bound = &mut rows[row].bounds[side as usize];
            if bound.as_ref().is_none_or(|(old, _)| side.beyond(old, &limit)) {
                *bound = Some((limit, self.sat.lit(literal)));
            }
        }
        Ok(match integer::solve(proof, &mut self.sat.log, &unknowns, &rows)? {
            Outcome::Refuted(clause, entry) => {
                Some(Falsified { literals: clause.into_iter().map(|lit| self.literal(lit)).collect(), entry })
            }
            Outcome::Point(point) => {
                self.point.extend(unknowns.into_iter().zip(point));
                None
            }
        })
    }
}
