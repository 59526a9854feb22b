//! Looks for a model near the simplex's values, by evaluation.
//!
//! A gate is a function of the variables, so any integers for those alone make every quotient integral. Where a query
//! has many quotients and many models, a few tries find one far sooner than branching on each quotient.

use super::Prover;
use super::justify::Task;
use super::literal::Literal;
use super::simplex::{Column, Fraction};
use crate::define::Side;
use crate::error::Result;
use crate::logic::postorder;
use crate::proof::Proof;
use crate::tuning::ROUNDINGS;
use pfns_kernel::{Int, Term, TermId};
use pfns_terms::{Builder, IntExt, renumber};

/// Where a try gets the value of a term.
enum Source {
    /// A gate over earlier sources.
    Gate(Term),
    /// A free Boolean, which keeps its value.
    Fixed(Int),
    /// A free integer, with its value in the simplex.
    Near(Column, Fraction),
}

/// The terms below the query, numbered densely.
struct Circuit {
    ids: Vec<TermId>,
    sources: Vec<Source>,
    /// Each needs a true literal, given by the term's number and whether it is negated.
    clauses: Vec<Vec<(usize, bool)>>,
}

impl Prover {
    /// Tries a few points, each further from the simplex's. If one is a model, it becomes the prover's.
    pub(super) fn round(&mut self, proof: &mut Proof, assumptions: &[Literal]) -> Result<bool> {
        let Circuit { ids, sources, clauses } = self.circuit(&proof.terms, assumptions);
        let mut values = Vec::with_capacity(ids.len());
        proof.meter.spend(12 * ids.len())?;
        for attempt in 0..ROUNDINGS {
            values.clear();
            for source in &sources {
                values.push(match source {
                    Source::Gate(gate) => gate.evaluate(&values),
                    Source::Fixed(value) => value.clone(),
                    Source::Near(column, value) => self.scatter(*column, value, attempt),
                });
            }
            proof.meter.spend(2 * ids.len())?;
            if clauses.iter().all(|clause| clause.iter().any(|&(at, negated)| values[at].is_zero() == negated)) {
                self.point = ids.into_iter().zip(values).collect();
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn circuit(&self, terms: &Builder, assumptions: &[Literal]) -> Circuit {
        let roots = self.walk.roots.iter().map(|task| match task {
            Task::Literal(literal) => std::slice::from_ref(literal),
            Task::Clause(clause) => self.sat.clauses.literals(*clause),
            Task::Column(_) => unreachable!("no column is a root"),
        });
        let clauses: Vec<&[Literal]> = roots.chain(assumptions.chunks(1)).collect();
        let term = |literal: Literal| self.sat.lit(literal).term();
        let tops = clauses.iter().flat_map(|clause| clause.iter().copied().map(term));
        let ids = postorder(terms, tops, |_| false, |id| self.is_free(terms, id));
        let number = |id: TermId| ids.binary_search(&id).expect("it is below the query");
        let source = |&id: &TermId| match (self.is_free(terms, id), self.columns.get(&id)) {
            (true, Some(&column)) => Source::Near(column, self.simplex.value(column)),
            (true, None) => Source::Fixed(Int::new(self.sat.variables[self.literals[&id].var()].phase.into())),
            (false, _) => {
                let mut gate = terms[id].clone();
                renumber(&mut gate, |operand| TermId(number(operand) as u32));
                Source::Gate(gate)
            }
        };
        let numbered = |clause: &&[Literal]| clause.iter().map(|&l| (number(term(l)), l.is_negated())).collect();
        Circuit { sources: ids.iter().map(source).collect(), clauses: clauses.iter().map(numbered).collect(), ids }
    }

    /// An integer about `attempt` or less from `value`, and within the column's bounds. Half of them stay nearest.
    fn scatter(&self, column: Column, value: &Fraction, attempt: u64) -> Int {
        let seed = (attempt << 20) + column as u64 + (self.probes.conflicts << 40);
        let hash = (seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 29 ^ seed).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32;
        let offset = if hash.is_multiple_of(2) { 0 } else { (hash / 2 % (2 * attempt + 1)) as i64 - attempt as i64 };
        let [near, mirrored] = [offset, -offset].map(|offset| &value.nearest() + &Int::new(offset));
        let fits = |value: &Int| {
            let breaks = |side| self.simplex.bounds.get(column, side).is_some_and(|b| side.beyond(value, &b.limit));
            !breaks(Side::Lower) && !breaks(Side::Upper)
        };
        [near, mirrored].into_iter().find(fits).unwrap_or_else(|| value.nearest())
    }
}
