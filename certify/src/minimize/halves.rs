//! The proof of a plan: for each change, the two *halves* of "the term equals its image", without search.
//!
//! The upper half says that the term is at most its image, or implies it. Each is one `resolve` step, or two for an
//! if-then-else, over the halves of the operands, the gates' definitions and a few sums of inequalities.

use super::cares::Use;
use super::plan::{Change, Plan, Reason, integer_operands, value_of};
use crate::engines::clauses::{gather, resolve, scatter};
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::PROOF_WORK_PER_GATE;
use pfns_kernel::{Int, Linear, Lit, Step, Term, TermId, Value};
use pfns_prover::logic::operands;
use pfns_prover::{Lemma, Proof, Side};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

pub(super) const SIDES: [Side; 2] = [Side::Upper, Side::Lower];

/// The lemmas: premise ∧ the term's care ⇒ the half.
pub(super) struct Halves<'a> {
    plan: &'a Plan,
    premise: Lit,
    truth: Lemma,
    lemmas: FxHashMap<TermId, [Lemma; 2]>,
}

/// The clause that `limit` bounds `value` on `side`. False is less than true.
pub(super) fn half(terms: &mut Builder, value: Value, limit: Value, side: Side) -> Vec<Lit> {
    match (value, limit) {
        (Value::Bool(a), Value::Bool(b)) => vec![a.xor(side == Side::Upper), b.xor(side == Side::Lower)],
        _ => vec![terms.atom(side.gap(&terms.form(value.term().0), &terms.form(limit.term().0)))],
    }
}

/// The clause that a chain of bounds on `side`, each sum by the next, bounds the first by the last.
pub(super) fn transitivity(proof: &mut Proof, [first, middle, last]: [&Linear; 3], side: Side) -> Lemma {
    let links = vec![(side.gap(first, middle), Int::ONE), (side.gap(middle, last), Int::ONE)];
    add_up(proof, links, side.gap(first, last), Int::ONE)
}

/// The clause that weighted `premises` ≤ 0 give `goal` ≤ 0. A premise that is a true constant is left out.
fn add_up(proof: &mut Proof, premises: Vec<(Linear, Int)>, goal: Linear, factor: Int) -> Lemma {
    let goal = vec![(proof.terms.atom(goal), factor)];
    cut(proof, premises, goal)
}

/// A `cut` of some literals, and of the negations of `premises` ≤ 0.
fn cut(proof: &mut Proof, premises: Vec<(Linear, Int)>, mut literals: Vec<(Lit, Int)>) -> Lemma {
    let open = premises.into_iter().filter(|(sum, _)| sum.as_constant().is_none_or(IntExt::is_positive));
    literals.extend(open.map(|(sum, factor)| (!proof.terms.atom(sum), factor)));
    let clause = literals.iter().map(|entry| entry.0).collect();
    proof.derive(Step::Cut(literals), clause)
}

impl<'a> Halves<'a> {
    /// `stated` has the lemmas that `premise` gives the equations that the plan rests on.
    pub fn prove(
        proof: &mut Proof,
        plan: &'a Plan,
        premise: Lit,
        stated: &FxHashMap<TermId, [Lemma; 2]>,
    ) -> Result<Self> {
        let mut halves = Halves { plan, premise, truth: proof.truth(), lemmas: FxHashMap::default() };
        for change in &plan.changes {
            proof.meter.spend(PROOF_WORK_PER_GATE as usize)?;
            let mut given = halves.given(proof, change);
            given.extend(stated.get(&change.term).into_iter().flatten().cloned());
            let [upper, lower] = SIDES.map(|side| halves.prove_half(proof, change, side, &given));
            halves.lemmas.insert(change.term, [upper?, lower?]);
        }
        Ok(halves)
    }

    /// Both halves of a term, if it has changed.
    pub fn of(&self, id: TermId) -> &[Lemma] {
        self.lemmas.get(&id).map_or(&[], |lemmas| lemmas)
    }

    pub fn truth(&self) -> &Lemma {
        &self.truth
    }

    /// The clauses that both halves of a change draw on.
    fn given(&self, proof: &mut Proof, &Change { term, ref reason }: &Change) -> Vec<Lemma> {
        let Plan { cares, images, .. } = self.plan;
        match reason {
            Reason::Replaced(other, equal) => {
                let used = Use { operand: other.term().0, condition: cares.of(&proof.terms, term) };
                equal.iter().cloned().chain(cares.of_use(proof, used)).collect()
            }
            Reason::Rebuilt { .. } => {
                let mut lemmas = cares.of_operands(proof, term, |operand| images.has(operand));
                if matches!(proof.terms[term], Term::And(_)) {
                    for gate in [term, images.lit(term.lit()).term()] {
                        lemmas.append(&mut scatter(proof, gate));
                        lemmas.extend(matches!(proof.terms[gate], Term::And(_)).then(|| gather(proof, gate)));
                    }
                }
                lemmas
            }
            Reason::Equation => Vec::new(),
        }
    }

    fn prove_half(&self, proof: &mut Proof, change: &Change, side: Side, given: &[Lemma]) -> Result<Lemma> {
        let Plan { cares, images, .. } = self.plan;
        let (term, value) = (change.term, value_of(&proof.terms, change.term));
        let mut clause = half(&mut proof.terms, value, images.value(value), side);
        clause.extend([!self.premise, !cares.of(&proof.terms, term)]);
        let (own, read) = match change.reason {
            Reason::Replaced(Value::Int(other), _) => {
                let sums = [proof.terms.form(term), proof.terms.form(other), images.form(&proof.terms, term)];
                (vec![transitivity(proof, sums.each_ref(), side)], vec![other])
            }
            Reason::Replaced(Value::Bool(other), _) => (Vec::new(), vec![other.term()]),
            Reason::Rebuilt { gate, is_mirrored } => {
                let mut own = self.arithmetic(proof, term, side);
                own.extend(gate.into_iter().flat_map(|gate| proof.gate_bounds(gate, side.flip_if(!is_mirrored))));
                (own, operands(&proof.terms, term).collect())
            }
            Reason::Equation => (Vec::new(), Vec::new()),
        };
        let mut lemmas: Vec<&Lemma> = [&self.truth].into_iter().chain(given).chain(&own).collect();
        lemmas.extend(read.into_iter().flat_map(|operand| self.of(operand)));
        let (&Term::Ite(condition, ..), Reason::Rebuilt { .. }) = (&proof.terms[term], &change.reason) else {
            return resolve(proof, &lemmas, &clause);
        };
        let first_branch = resolve(proof, &lemmas, &[&clause[..], &[!condition]].concat())?;
        lemmas.insert(0, &first_branch);
        resolve(proof, &lemmas, &clause)
    }

    /// The definitions and sums that lead from the halves of a term's operands to its own.
    fn arithmetic(&self, proof: &mut Proof, term: TermId, side: Side) -> Vec<Lemma> {
        let images = &self.plan.images;
        match proof.terms[term].clone() {
            Term::Variable(_) | Term::And(_) => Vec::new(),
            Term::Linear(sum) => {
                let goal = side.gap(&sum, &images.form(&proof.terms, term));
                vec![add_up(proof, self.summand_halves(&proof.terms, &sum, side), goal, Int::ONE)]
            }
            Term::Le(sum) => {
                let (lit, content) = (term.lit().xor(side == Side::Lower), images.sum(&proof.terms, &sum).content());
                let mut literals = vec![(!lit, Int::ONE)];
                literals.extend((!content.is_zero()).then(|| (images.lit(lit), content)));
                if proof.terms.as_constant(images.lit(lit)) == Some(true) {
                    return Vec::new();
                }
                vec![cut(proof, self.summand_halves(&proof.terms, &sum, side.opposite()), literals)]
            }
            ref old => {
                let mut lemmas = proof.gate_bounds(term, side);
                lemmas.extend(integer_operands(old).map(|operand| self.through_operand(proof, term, operand, side)));
                lemmas
            }
        }
    }

    /// The weighted halves of the summands that add up to a half of `sum`.
    fn summand_halves(&self, terms: &Builder, sum: &Linear, side: Side) -> Vec<(Linear, Int)> {
        let changed = sum.terms.iter().filter(|entry| self.plan.images.has(entry.0));
        let weighted = changed.map(|(id, coefficient)| {
            let side = side.flip_if(coefficient.is_negative());
            (side.gap(&Linear::term(*id), &self.plan.images.form(terms, *id)), coefficient.abs())
        });
        weighted.collect()
    }

    /// For the upper half of a gate g with the operand a: g ≤ a ≤ a′ ≤ g′ gives g ≤ g′, and for a quotient,
    /// k·g ≤ a ≤ a′ < k·g′ + k does. The new quotient is in lowest terms.
    fn through_operand(&self, proof: &mut Proof, gate: TermId, operand: TermId, side: Side) -> Lemma {
        let [g, a] = [gate, operand].map(|id| proof.terms.form(id));
        let [new_g, new_a] = [gate, operand].map(|id| self.plan.images.form(&proof.terms, id));
        let (mut premises, mut factor) = (vec![(side.gap(&a, &new_a), Int::ONE)], Int::ONE);
        if let Term::Div(_, k) = &proof.terms[gate] {
            let bound = |g: &Linear, a: &Linear, side: Side| match side {
                Side::Upper => g.times(k).minus(a),
                Side::Lower => a.minus(&g.times(k)).offset(&(&Int::ONE - k)),
            };
            let common = new_a.content().gcd(k);
            premises.push((bound(&g, &a, side), Int::ONE));
            premises.push((divided(&bound(&new_g, &new_a, side.opposite()), &common), common));
            factor = k.clone();
        } else {
            premises.extend([(side.gap(&g, &a), Int::ONE), (side.gap(&new_a, &new_g), Int::ONE)]);
        }
        add_up(proof, premises, side.gap(&g, &new_g), factor)
    }
}
