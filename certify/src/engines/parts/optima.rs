//! The optima of a conjunction: the least sum is the sum of the least summands.
//!
//! A later cost is least only among the outputs that are best in the earlier ones, so each part must learn that its
//! summand is as good as its level from the whole cost being so. The summands are added in a balanced tree for that,
//! which keeps the proof within n log n for n parts.

use super::chain;
use super::split::Part;
use crate::engines::lemmas::farkas;
use crate::engines::{Least, Level, Problem, Solution};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::{Lemma, Proof};
use pfns_terms::LinearExt;

/// The lemmas that the whole's context, formula and `realizable` give those of a part.
pub(super) struct Premises {
    pub context: Lemma,
    pub formula: Lemma,
    pub realizable: Lemma,
}

/// A part's summand of a cost.
struct Share<'a> {
    part: usize,
    cost: &'a Linear,
    least: &'a Least,
    /// Whether the part has a later cost.
    is_followed: bool,
}

/// A sum of shares that is no better than its level.
struct Subtotal {
    /// The sum less its level.
    excess: Linear,
    as_good: Lit,
    no_better: Lit,
    /// context ∧ formula ∧ (`as_good` of each earlier cost) ⇒ `no_better`.
    bound: Lemma,
    halves: Option<Box<[Subtotal; 2]>>,
}

pub(super) fn join(
    proof: &mut Proof,
    problem: &Problem,
    realizable: Lit,
    parts: &[Part],
    solutions: &[Solution],
    premises: &[Premises],
) -> Result<Vec<Least>> {
    let mut shares: Vec<Vec<Share>> = problem.costs.iter().map(|_| Vec::new()).collect();
    for (index, (part, solution)) in parts.iter().zip(solutions).enumerate() {
        for ((&at, cost), least) in part.shares.iter().zip(&part.problem.costs).zip(&solution.optima) {
            shares[at].push(Share { part: index, cost, least, is_followed: part.shares.last() != Some(&at) });
        }
    }
    let mut join = Join { problem, realizable, parts, solutions, premises, reached: vec![Vec::new(); parts.len()] };
    problem.costs.iter().zip(&shares).map(|(cost, shares)| join.least(proof, cost, shares)).collect()
}

struct Join<'a> {
    problem: &'a Problem,
    realizable: Lit,
    parts: &'a [Part],
    solutions: &'a [Solution],
    premises: &'a [Premises],
    /// For each part, its `as_good` literals so far, with the lemmas that they follow from the whole's.
    reached: Vec<Vec<(Lit, Lemma)>>,
}

impl Join<'_> {
    fn least(&mut self, proof: &mut Proof, cost: &Linear, shares: &[Share]) -> Result<Least> {
        let (plus, minus) = (Int::ONE, Int::MINUS_ONE);
        let exchanged = shares.iter().flat_map(|share| [(&minus, share.cost), (&plus, &share.least.level.value)]);
        let value = Linear::sum(&Vec::from_iter(exchanged.chain([(&plus, cost)])), Int::ZERO);
        let level = Level::new(&mut proof.terms, cost, value);
        let attained = self.attained(proof, shares, level.as_good)?;

        let leaves = shares.iter().map(|share| self.leaf(proof, share)).collect::<Result<Vec<_>>>()?;
        let bound = if shares.iter().any(|share| share.is_followed) {
            let total = add_up(proof, leaves)?;
            let whole = farkas(proof, vec![(level.as_good, Int::ONE)], (total.as_good, Int::ONE));
            self.hand_down(proof, &total, whole, &mut shares.iter())?;
            sum_bounds(proof, &[total], level.no_better)?
        } else {
            sum_bounds(proof, &leaves, level.no_better)?
        };
        Ok(Least { level, attained, bound })
    }

    fn attained(&self, proof: &mut Proof, shares: &[Share], as_good: Lit) -> Result<Lemma> {
        let summands = shares.iter().map(|share| (share.least.level.as_good, Int::ONE)).collect();
        let sum = farkas(proof, summands, (as_good, Int::ONE));
        let (mut lemmas, mut clause) = (vec![&sum], vec![as_good, !self.problem.context, !self.realizable]);
        for Share { part, least, .. } in shares {
            lemmas.extend([&self.premises[*part].context, &self.premises[*part].realizable, &least.attained]);
            let given = [least.level.as_good, !self.parts[*part].problem.context, !self.solutions[*part].realizable];
            clause.extend(least.attained.clause.iter().filter(|lit| !given.contains(lit)));
        }
        chain(proof, &lemmas, &clause)
    }

    fn leaf(&self, proof: &mut Proof, &Share { part, cost, least, .. }: &Share) -> Result<Subtotal> {
        let Level { ref value, as_good, no_better } = least.level;
        let mut lemmas = vec![&self.premises[part].context, &self.premises[part].formula, &least.bound];
        let mut clause = vec![no_better, !self.problem.context, !self.problem.formula];
        for (earlier, lemma) in &self.reached[part] {
            lemmas.push(lemma);
            clause.extend(other_literals(lemma, *earlier));
        }
        let bound = chain(proof, &lemmas, &clause)?;
        Ok(Subtotal { excess: cost.minus(value), as_good, no_better, bound, halves: None })
    }

    /// From the lemma that a subtotal is `as_good`, that of each of its shares: the other half is no better.
    fn hand_down(
        &mut self,
        proof: &mut Proof,
        total: &Subtotal,
        as_good: Lemma,
        shares: &mut std::slice::Iter<Share>,
    ) -> Result<()> {
        let Some([left, right]) = total.halves.as_deref() else {
            let share = shares.next().expect("each leaf has a share");
            self.reached[share.part].push((total.as_good, as_good));
            return Ok(());
        };
        for (half, other) in [(left, right), (right, left)] {
            let premises = vec![(total.as_good, Int::ONE), (other.no_better, Int::ONE)];
            let rest = farkas(proof, premises, (half.as_good, Int::ONE));
            let given = other_literals(&as_good, total.as_good).chain(other_literals(&other.bound, other.no_better));
            let clause: Vec<Lit> = given.chain([half.as_good]).collect();
            let lemma = chain(proof, &[&as_good, &other.bound, &rest], &clause)?;
            self.hand_down(proof, half, lemma, shares)?;
        }
        Ok(())
    }
}

fn other_literals(lemma: &Lemma, goal: Lit) -> impl Iterator<Item = Lit> + '_ {
    lemma.clause.iter().copied().filter(move |&lit| lit != goal)
}

/// The balanced tree over one or more leaves.
fn add_up(proof: &mut Proof, mut leaves: Vec<Subtotal>) -> Result<Subtotal> {
    if leaves.len() == 1 {
        return Ok(leaves.remove(0));
    }
    let right = leaves.split_off(leaves.len() / 2);
    let halves = [add_up(proof, leaves)?, add_up(proof, right)?];
    let excess = halves[0].excess.plus(&halves[1].excess);
    let (as_good, no_better) = (proof.terms.atom(excess.clone()), proof.terms.atom(excess.negated()));
    let bound = sum_bounds(proof, &halves, no_better)?;
    Ok(Subtotal { excess, as_good, no_better, bound, halves: Some(halves.into()) })
}

/// The bound of the sum of some subtotals, which is `no_better` than the sum of their levels.
fn sum_bounds(proof: &mut Proof, subtotals: &[Subtotal], no_better: Lit) -> Result<Lemma> {
    let sum = farkas(proof, subtotals.iter().map(|each| (each.no_better, Int::ONE)).collect(), (no_better, Int::ONE));
    let lemmas: Vec<&Lemma> = subtotals.iter().map(|each| &each.bound).chain([&sum]).collect();
    let given = subtotals.iter().flat_map(|each| other_literals(&each.bound, each.no_better));
    chain(proof, &lemmas, &Vec::from_iter(given.chain([no_better])))
}
