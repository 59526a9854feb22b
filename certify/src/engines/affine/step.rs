//! An `affine` step for a piece of an optimum, whose map is integral and whose guard is known to hold.

use crate::engines::chain::{Fact, chain};
use crate::engines::clauses::gather;
use crate::engines::lemmas::farkas;
use crate::engines::recorder::record;
use crate::error::Result;
use pfns_kernel::{Affine, Int, Lit, Step, Term};
use pfns_prover::{Lemma, Proof};
use rustc_hash::FxHashSet;

/// The lemma that the conjunction of the rule's rows holds, from the premises in `reasons` and `equal`.
///
/// The rule's denominator must be 1. For each row, `reasons` has weighted inequalities that give it at Db + d. For each
/// unknown y with the value v, `equal` has y ≤ v and v ≤ y.
pub(crate) fn prove(proof: &mut Proof, rule: Affine, reasons: &[Vec<(Lit, Int)>], equal: &[[Lit; 2]]) -> Result<Lemma> {
    let (built, gates) = record(&mut proof.terms, |gates| rule.build(gates))?;
    let step = proof.derive(Step::Affine(Box::new(rule), gates), built.clause().into());
    let mut writer = Writer { proof, facts: Vec::new(), given: equal.iter().flatten().copied().collect() };
    writer.given.extend(reasons.iter().flatten().map(|(lit, _)| *lit));

    // The guard opens with one test for each unknown that its value is an integer, which is trivial here.
    let integrality = std::iter::repeat_n(&[][..], equal.len());
    writer.conjunction(built.guard, integrality.chain(reasons.iter().map(Vec::as_slice)));
    for (equality, halves) in writer.operands(built.taken).into_iter().zip(equal) {
        let halves = halves.map(|half| [(half, Int::ONE)]);
        writer.conjunction(equality, halves.iter().map(|half| &half[..]));
    }
    writer.conjunction(built.taken, std::iter::empty());
    Ok(chain(writer.proof, writer.facts.iter(), &step))
}

struct Writer<'a> {
    proof: &'a mut Proof,
    facts: Vec<Fact>,
    /// The premises, and what the facts give.
    given: FxHashSet<Lit>,
}

impl Writer<'_> {
    fn operands(&self, conjunction: Lit) -> Vec<Lit> {
        let Term::And(operands) = &self.proof.terms[conjunction.term()] else { unreachable!("the rule built it") };
        operands.clone()
    }

    /// Derives a conjunction, and first those of its leading operands that have `reasons`.
    fn conjunction<'a>(&mut self, conjunction: Lit, reasons: impl Iterator<Item = &'a [(Lit, Int)]>) {
        let operands = self.operands(conjunction);
        for (&operand, premises) in operands.iter().zip(reasons) {
            if self.given.insert(operand) {
                self.facts.push(Fact::new(operand, farkas(self.proof, premises.into(), (operand, Int::ONE))));
            }
        }
        self.facts.push(Fact::new(conjunction, gather(self.proof, conjunction.term())));
    }
}
