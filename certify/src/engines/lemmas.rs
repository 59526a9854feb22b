//! Small proof steps that need no search, or none below the surface of a large circuit.

use crate::error::Result;
use pfns_kernel::{Equation, Int, Linear, Lit, Step, TermId, Value};
use pfns_prover::Prover;
use pfns_prover::Substitution;
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The literals a ≤ b and b ≤ a, neither of them divided or folded.
pub(super) fn both_ways(terms: &mut Builder, a: &Linear, b: &Linear) -> [Lit; 2] {
    [a.minus(b), b.minus(a)].map(|gap| terms.atom(gap))
}

/// The images of some sums.
pub(super) fn substitute(terms: &mut Builder, substitution: &mut Substitution, sums: &[Linear]) -> Vec<Linear> {
    let image = |sum: &Linear| {
        let id = terms.int(sum.clone());
        let image = substitution.int(terms, id);
        terms.form(image)
    };
    sums.iter().map(image).collect()
}

/// The integer terms that some values are sums of.
pub(super) fn summands(terms: &Builder, values: impl IntoIterator<Item = Value>) -> Vec<TermId> {
    let ints = values.into_iter().filter_map(|value| if let Value::Int(id) = value { Some(id) } else { None });
    ints.flat_map(|id| terms.form(id).terms).map(|entry| entry.0).collect()
}

/// The clause "`premises` imply `goal`", where the weighted premises add up to the goal or to something stronger.
pub(super) fn farkas(proof: &mut Proof, premises: Vec<(Lit, Int)>, goal: (Lit, Int)) -> Lemma {
    let used = premises.into_iter().filter(|premise| !premise.1.is_zero());
    let cut: Vec<(Lit, Int)> = used.map(|(lit, factor)| (!lit, factor)).chain([goal]).collect();
    let clause = cut.iter().map(|entry| entry.0).collect();
    proof.derive(Step::Cut(cut), clause)
}

/// Proves valid implications from the same lemmas and hypotheses, if it can without looking inside some gates.
pub(super) struct Shallow {
    prover: Prover,
    lemmas: Vec<Lemma>,
    hypotheses: Vec<Lit>,
}

impl Shallow {
    pub fn new(proof: &mut Proof, opaque: Vec<TermId>, lemmas: &[&Lemma], hypotheses: &[Lit]) -> Shallow {
        let mut prover = Prover::new(opaque);
        hypotheses.iter().for_each(|&hypothesis| prover.assume(proof, hypothesis));
        lemmas.iter().for_each(|lemma| prover.add_lemma(proof, lemma));
        Shallow { prover, lemmas: lemmas.iter().copied().cloned().collect(), hypotheses: hypotheses.into() }
    }

    /// Learns that each gate equals its image. The hypotheses must say so of the variables.
    pub fn sweep(&mut self, proof: &mut Proof, substitution: &Substitution) -> Result<()> {
        Ok(substitution.sweep(proof, &mut self.prover)?)
    }

    /// The lemma, unless it takes a look inside the gates or is false.
    pub fn attempt(&mut self, proof: &mut Proof, premises: &[Lit], goal: Lit) -> Result<Option<Lemma>> {
        Ok(self.prover.prove(proof, premises, goal)?)
    }

    /// Proves `goal` from the hypotheses, and keeps it for the later queries.
    pub fn learn(&mut self, proof: &mut Proof, goal: Lit) -> Result<()> {
        let lemma = self.prove(proof, &[], goal)?;
        self.prover.add_lemma(proof, &lemma);
        Ok(())
    }

    pub fn prove(&mut self, proof: &mut Proof, premises: &[Lit], goal: Lit) -> Result<Lemma> {
        match self.attempt(proof, premises, goal)? {
            Some(lemma) => Ok(lemma),
            None => {
                let lemmas: Vec<&Lemma> = self.lemmas.iter().collect();
                Ok(proof.entail(&lemmas, &[&self.hypotheses, premises].concat(), goal, &[])?)
            }
        }
    }
}

/// The literal `sum` ≤ 0, not divided, so that such literals add up. A constant sum gives `true` or `false`.
pub(super) fn nonpositive(terms: &mut Builder, sum: Linear) -> Lit {
    match sum.as_constant() {
        Some(constant) => terms.constant(!constant.is_positive()),
        None => terms.atom(sum),
    }
}

/// The clause "`premises` imply `goal`", for [`nonpositive`] literals of sums that add up to the goal's.
///
/// `None` if a constant among them makes it trivial.
pub(super) fn add_up(proof: &mut Proof, premises: &[Lit], goal: Lit) -> Option<Lemma> {
    let mut clause: Vec<Lit> = premises.iter().map(|&premise| !premise).chain([goal]).collect();
    if clause.contains(&proof.terms.constant(true)) {
        return None;
    }
    clause.retain(|&lit| proof.terms.as_constant(lit).is_none());
    Some(proof.derive(Step::Cut(clause.iter().map(|&lit| (lit, Int::ONE)).collect()), clause))
}

/// The literal `least` ≤ `costs`, in the lexicographic order.
pub(super) fn unbeaten(terms: &mut Builder, least: &[Linear], costs: &[Linear]) -> Lit {
    least.iter().zip(costs).rev().fold(terms.constant(true), |later, (least, cost)| {
        let (no_better, as_good) = (terms.le(least, cost), terms.le(cost, least));
        let tie = terms.implies(as_good, later);
        terms.and(vec![no_better, tie])
    })
}

/// Takes the literals of some `equations` out of a lemma. They read no output, and the rest of the lemma mentions none.
///
/// The circuit must compute those outputs in the `order` given.
pub(super) fn discharge_all(proof: &mut Proof, mut lemma: Lemma, equations: &[Equation], order: &[Equation]) -> Lemma {
    let by_output: FxHashMap<TermId, &Equation> =
        equations.iter().map(|equation| (equation.variable, equation)).collect();
    for &equation in order.iter().rev().map(|computed| by_output[&computed.variable]) {
        lemma = witness(proof, lemma, equation);
    }
    lemma
}

/// Proves `premises` ⇒ `goal`, which follows from `lemmas` and `equation`, and does not mention the equation's variable.
pub(super) fn discharge(
    proof: &mut Proof,
    lemmas: &[&Lemma],
    premises: &[Lit],
    equation: Equation,
    goal: Lit,
    opaque: &[TermId],
) -> Result<Lemma> {
    let lemma = proof.deduce(lemmas, &[premises, &equation.literals].concat(), goal, opaque)?;
    Ok(witness(proof, lemma, equation))
}

/// The lemma without the literals of `equation`, whose variable the rest of it does not mention.
fn witness(proof: &mut Proof, mut lemma: Lemma, equation: Equation) -> Lemma {
    lemma.clause.retain(|&lit| !equation.literals.contains(&!lit));
    proof.derive(Step::Witness(equation, lemma.id), lemma.clause)
}
