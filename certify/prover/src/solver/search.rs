//! The CDCL loop, with the simplex checked at every level and integrality at the end.

use super::Prover;
use super::integer::{self, Constraint, Outcome};
use super::load::{Kind, Meaning};
use super::log::{Entry, EntryId};
use super::sat::{Literal, Reason};
use super::simplex::{Column, Conflict, Side};
use crate::error::Result;
use crate::logic::Partition;
use crate::proof::Proof;
use crate::tuning::{PLAIN_BRANCHES, REDUCE_FIRST, REDUCE_STEP, RESTART_UNIT, SPLIT_CANDIDATES, SPLIT_SIZE};
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// A clause that is false on the trail.
type Falsified = (Vec<Literal>, EntryId);

enum Integrality {
    Holds,
    Branch(Literal),
    Fails(Falsified),
}

impl Prover {
    /// Gives a clause of negated assumptions, or `None` if they can all hold.
    pub(super) fn search(&mut self, proof: &mut Proof, assumptions: &[Literal]) -> Result<Option<Falsified>> {
        self.backtrack(0);
        self.sat.order.reset();
        self.walk.started = false;
        let (mut luby, mut conflicts, mut branches) = ((1u64, 1u64), 0, 0);
        loop {
            proof.meter.spend(std::mem::take(&mut self.sat.work))?;
            if let Some(entry) = self.sat.refuted {
                return Ok(Some((Vec::new(), entry)));
            }
            if let Some(conflict) = self.propagate(proof)? {
                proof.meter.count_conflict();
                conflicts += 1;
                self.learn(conflict);
            } else if conflicts >= RESTART_UNIT * luby.1 {
                luby = if luby.0 & luby.0.wrapping_neg() == luby.1 { (luby.0 + 1, 1) } else { (luby.0, 2 * luby.1) };
                conflicts = 0;
                self.backtrack(self.sat.levels.len().min(assumptions.len()));
            } else if self.sat.droppable.len() > REDUCE_FIRST + REDUCE_STEP * self.reductions {
                self.reductions += 1;
                self.backtrack(0);
                self.sat.reduce();
            } else if let Some(&assumption) = assumptions.get(self.sat.levels.len()) {
                if self.sat.value(assumption) == Some(false) {
                    return Ok(Some(self.blame(assumption)));
                }
                self.decide(assumption);
            } else if let Some(literal) = self.next_active().or_else(|| self.next_unjustified(assumptions)) {
                self.decide(literal);
            } else {
                branches += 1;
                match self.integrality(proof, branches % (PLAIN_BRANCHES + 1) != 0)? {
                    Integrality::Holds => return Ok(None),
                    Integrality::Branch(literal) => self.decide(literal),
                    Integrality::Fails(conflict) => {
                        conflicts += 1;
                        self.learn(conflict);
                    }
                }
            }
        }
    }

    fn next_active(&mut self) -> Option<Literal> {
        let var = std::iter::from_fn(|| {
            let var = self.sat.order.pop()?;
            Some(self.sat.value(Literal::new(var, false)).is_none().then_some(var))
        });
        var.flatten().next().map(|var| self.preferred(var))
    }

    /// Opens a level. An assumption that already holds leaves it empty.
    fn decide(&mut self, literal: Literal) {
        self.sat.levels.push(self.sat.trail.len());
        self.marks.push(self.simplex.mark());
        if self.sat.value(literal).is_none() {
            self.sat.assign(literal, Reason::Decision);
        }
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if let Some(&mark) = self.marks.get(level) {
            self.sat.backtrack(level);
            self.simplex.undo(mark);
            self.marks.truncate(level);
            self.asserted = self.asserted.min(self.sat.trail.len());
            self.walk.started = false;
        }
    }

    /// The bound that a true literal puts on a column.
    fn bound(&self, literal: Literal) -> Option<(Column, Side, Int)> {
        let Meaning::Bound(column, limit) = &self.meanings[literal.var()] else { return None };
        Some(if literal.is_negated() {
            (*column, Side::Lower, limit + &Int::ONE)
        } else {
            (*column, Side::Upper, limit.clone())
        })
    }

    fn propagate(&mut self, proof: &mut Proof) -> Result<Option<Falsified>> {
        if let Some(clause) = self.sat.propagate() {
            return Ok(Some((self.sat.literals(clause).to_vec(), self.sat.clauses[clause.0 as usize].entry)));
        }
        while let Some(&literal) = self.sat.trail.get(self.asserted) {
            if let Some((column, side, limit)) = self.bound(literal)
                && let Some(conflict) = self.simplex.restrict(column, side, limit, literal.0)
            {
                return Ok(Some(self.explain(conflict)));
            }
            self.asserted += 1;
        }
        Ok(self.simplex.check(&mut proof.meter)?.map(|conflict| self.explain(conflict)))
    }

    fn explain(&mut self, conflict: Conflict) -> Falsified {
        let clause = conflict.iter().map(|(tag, _)| !Literal(*tag)).collect();
        let cut = conflict.into_iter().map(|(tag, factor)| (!self.sat.lit(Literal(tag)), factor)).collect();
        (clause, self.sat.log.push(Entry::Cut(cut)))
    }

    fn learn(&mut self, (conflict, entry): Falsified) {
        self.backtrack(conflict.iter().map(|&literal| self.sat.level(literal)).max().unwrap_or(0));
        if self.sat.levels.is_empty() {
            return self.sat.refute(&conflict, entry);
        }
        let (learnt, entry) = self.sat.analyze(&conflict, entry);
        let mut levels: Vec<usize> = learnt.iter().map(|&literal| self.sat.level(literal)).collect();
        self.backtrack(levels.get(1).copied().unwrap_or(0));
        levels.sort_unstable();
        levels.dedup();
        let clause = self.sat.attach(&learnt, entry, levels.len() as u32);
        self.sat.assign(learnt[0], Reason::Clause(clause));
    }

    /// The clause of assumptions that make `assumption` false. It is kept for later queries.
    fn blame(&mut self, assumption: Literal) -> Falsified {
        let mut clause = vec![!assumption];
        let entry = match self.sat.variables[assumption.var()].reason {
            Reason::Unit(unit) => return (clause.clone(), self.sat.resolve(&mut clause, &[], unit)),
            Reason::Clause(reason) => {
                let (literals, entry) = (self.sat.literals(reason).to_vec(), self.sat.clauses[reason.0 as usize].entry);
                self.sat.resolve(&mut clause, &literals, entry)
            }
            Reason::Decision => unreachable!("complementary assumptions are answered before the search"),
        };
        self.backtrack(0);
        self.sat.add_clause(&mut clause.clone(), entry);
        (clause, entry)
    }

    /// Makes the justified terms integral, with a plain branch if `plain` allows one.
    fn integrality(&mut self, proof: &mut Proof, plain: bool) -> Result<Integrality> {
        self.point.clear();
        let fractional: Vec<Column> =
            self.walk.columns.iter().copied().filter(|&c| !self.simplex.is_integral(c)).collect();
        if fractional.is_empty() {
            return Ok(Integrality::Holds);
        }
        if plain {
            return Ok(Integrality::Branch(self.split(proof, &fractional)));
        }
        let mut groups = Partition::new(self.quantities.len());
        for &literal in &self.walk.bounds {
            if let Meaning::Bound(column, _) = self.meanings[literal.var()]
                && let Kind::Sum(entries) = &self.quantities[column].kind
            {
                entries.iter().for_each(|entry| groups.join(column, entry.0));
            }
        }
        for column in fractional {
            if !self.point.contains_key(&self.term_of(column))
                && let Some(conflict) = self.solve_group(proof, &mut groups, column)?
            {
                return Ok(Integrality::Fails(conflict));
            }
        }
        Ok(Integrality::Holds)
    }

    /// A new inequality that the simplex's values neither meet nor fail: the shortest Gomory split, if one is short.
    fn split(&mut self, proof: &mut Proof, fractional: &[Column]) -> Literal {
        let form = |column: Column| match &self.quantities[column].kind {
            Kind::Term(id, _) => Linear::term(*id),
            Kind::Sum(entries) => Linear {
                terms: entries.iter().map(|(column, c)| (self.term_of(*column), c.clone())).collect(),
                constant: Int::ZERO,
            },
        };
        let steadied = |&column: &Column| {
            let entries = self.simplex.steadied(column);
            entries
                .iter()
                .fold(Linear::constant(Int::ZERO), |sum, (other, factor)| sum.add_scaled(factor, &form(*other)))
        };
        let size = |sum: &Linear| sum.terms.iter().fold(Int::ZERO, |size, entry| &size + &entry.1.abs());
        let shortest = fractional.iter().take(SPLIT_CANDIDATES).map(steadied).min_by_key(size);
        let sum = shortest.filter(|sum| size(sum) <= Int::new(SPLIT_SIZE)).unwrap_or_else(|| form(fractional[0]));
        let (content, flip) = (sum.content(), sum.terms[sum.terms.len() - 1].1.is_negative());
        let sum = if flip { sum.negated() } else { sum };
        let terms: Vec<_> = sum.terms.iter().map(|(id, c)| (*id, c.div_floor(&content))).collect();
        let column = self.column(&terms);
        let atom = proof.terms.atom(Linear { terms, constant: -&self.simplex.floor(column) });
        self.load_atom(proof, atom)
    }

    fn term_of(&self, column: Column) -> TermId {
        let Kind::Term(id, _) = self.quantities[column].kind else { unreachable!("only terms are asked for") };
        id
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
            let Some((column, side, limit)) = self.bound(literal).filter(|b| groups.find(b.0) == group) else {
                continue;
            };
            let row = *row_of.entry(column).or_insert_with(|| {
                let entries = match &self.quantities[column].kind {
                    Kind::Sum(entries) => {
                        entries.iter().map(|(c, coefficient)| (index(*c), coefficient.clone())).collect()
                    }
                    Kind::Term(..) => vec![(index(column), Int::ONE)],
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
            Outcome::Refuted(clause, entry) => Some((clause.into_iter().map(|lit| self.literal(lit)).collect(), entry)),
            Outcome::Point(point) => {
                self.point.extend(unknowns.into_iter().zip(point));
                None
            }
        })
    }
}
