//! The proof that the low bits of the root's key are best outputs.
//!
//! The second pass over the graph gives outputs whose cost is the key, so they are its digits. The `witness` rule takes
//! those outputs out again, and leaves that both circuits agree.

use super::fields::Field;
use super::graph::Graph;
use super::keys::Keys;
use super::{path, worth};
use crate::engines::inline::inline;
use crate::engines::lemmas::{Shallow, discharge_all};
use crate::engines::query::surface;
use crate::engines::{Least, Level, Problem, Router, Solution};
use crate::error::Result;
use crate::linear::divided;
use pfns_kernel::{Equation, Int, Linear, Lit, Value};
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{Builder, LinearExt};

/// The solution to improve on, and where the outputs go in a key.
pub(super) struct Packing<'a> {
    pub known: &'a Solution,
    pub fields: Vec<Field>,
    pub router: &'a dyn Router,
}

/// The new circuit, before it is proved.
pub(super) struct Draft {
    /// The problem whose cost has the fields.
    pub problem: Problem,
    pub graph: Graph,
    /// Added to the key, so that it is not negative. It is a multiple of every weight.
    pub lift: Int,
    /// The lifted key divided by each field's weight, and then by the weight of the cost.
    pub quotients: Vec<Linear>,
    /// By field.
    pub equations: Vec<Equation>,
}

impl Packing<'_> {
    /// What one unit of the problem's own cost weighs.
    pub fn unit(&self) -> Int {
        self.fields.last().map_or(Int::ONE, |field| &field.weight * &field.radix)
    }

    pub fn weights(&self) -> impl Iterator<Item = Int> {
        self.fields.iter().map(|field| field.weight.clone()).chain([self.unit()])
    }

    /// The solution of a problem with one cost.
    pub fn prove(&self, proof: &mut Proof, problem: &Problem, draft: &Draft, keys: Keys) -> Result<Solution> {
        let (context, realizable, order) = (problem.context, self.known.realizable, &self.known.equations);
        let worths = worth::compute(proof, &draft.problem, &draft.graph, self.router)?;
        let followed = path::follow(proof, &draft.problem, &draft.graph, &worths)?;
        let is_least = keys.prove(proof, context, &draft.graph, &worths)?;
        let feasible = self.prove_feasible(proof, problem, &followed)?;

        // Outputs that meet the formula cost at least the key, and have its digits if they cost no more.
        let Least { level: keyed, attained, bound } = &followed.optima[0];
        let value = draft.quotients[self.fields.len()].clone().offset(&-&draft.lift.div_floor(&self.unit()));
        let level = Level::new(&mut proof.terms, &problem.costs[0], value);
        let sums = [&problem.costs[0], &keyed.value, &draft.quotients[0]];
        let mut opaque = surface(&proof.terms, [context, problem.formula, followed.realizable], sums);
        opaque.retain(|&id| self.fields.iter().all(|field| field.count.coefficient(id) == Int::ZERO));
        let mut lemmas = vec![is_least, bound.clone(), followed.complete.clone()];
        lemmas.extend(self.prove_counts(proof, problem)?);
        let mut digits = Shallow::new(proof, opaque, &Vec::from_iter(&lemmas), &[context, problem.formula]);
        let no_better = digits.prove(proof, &[], level.no_better)?;
        let claims = self.claims(&mut proof.terms, draft);
        for &claim in &claims {
            let claim = proof.terms.implies(keyed.as_good, claim);
            digits.learn(proof, claim)?;
        }
        let mut read = vec![feasible, followed.sound.clone(), attained.clone()];
        for goal in literals(&draft.equations).chain([level.as_good]) {
            read.push(digits.prove(proof, &[keyed.as_good], goal)?);
        }

        // So the two circuits agree, and the new equations give the old ones.
        let old: Vec<Lit> = literals(&followed.equations).chain([context, realizable]).collect();
        let mut lemmas = read.clone();
        for new in &draft.equations {
            lemmas.extend(agreement(proof, &read, &old, &followed.equations, new, order)?);
        }
        let premises: Vec<Lit> = literals(&draft.equations).chain([context, realizable]).collect();
        let lemmas = Vec::from_iter(&lemmas);
        let sound = proof.through(&[], &lemmas, &premises, problem.formula)?;
        let attained = proof.through(&[], &lemmas, &premises, level.as_good)?;
        let mut equations = draft.equations.clone();
        equations.sort_by_key(|new| order.iter().position(|old| old.variable == new.variable));
        let optima = vec![Least { level, attained, bound: no_better }];
        Ok(Solution { equations, sound, optima, ..self.known.clone() })
    }

    /// The lemma that the root is feasible where the known solution is realizable.
    fn prove_feasible(&self, proof: &mut Proof, problem: &Problem, followed: &Solution) -> Result<Lemma> {
        let known = inline(proof, problem, Solution { optima: Vec::new(), ..self.known.clone() })?;
        let premises = known.premises(problem.context);
        let lemma = proof.through(&[], &[&known.sound, &followed.complete], &premises, followed.realizable)?;
        Ok(discharge_all(proof, lemma, &known.equations, &self.known.equations))
    }

    /// The lemmas that the context and the formula keep each count below its radix, and not below 0.
    fn prove_counts(&self, proof: &mut Proof, problem: &Problem) -> Result<Vec<Lemma>> {
        let mut lemmas = Vec::new();
        for Field { count, radix, .. } in &self.fields {
            for excess in [count.negated(), count.clone().offset(&(&Int::ONE - radix))] {
                let end = proof.terms.nonpositive(excess);
                lemmas.push(proof.entail(&[], &[problem.context, problem.formula], end, &[])?);
            }
        }
        Ok(lemmas)
    }

    /// For each quotient, that it is the same quotient of the outputs' lifted cost.
    fn claims(&self, terms: &mut Builder, draft: &Draft) -> Vec<Lit> {
        let (mut upper, mut claims) = (draft.problem.costs[0].clone().offset(&draft.lift), Vec::new());
        for (at, (weight, quotient)) in self.weights().zip(&draft.quotients).enumerate() {
            claims.push(terms.eq(quotient, &divided(&upper, &weight)));
            if let Some(field) = self.fields.get(at) {
                upper = upper.add_scaled(&-&weight, &field.count);
            }
        }
        claims
    }
}

/// Lemmas by which the `new` equation gives the old one for its output. By `read`, the `old` premises give the new.
fn agreement(
    proof: &mut Proof,
    read: &[Lemma],
    old: &[Lit],
    equations: &[Equation],
    new: &Equation,
    order: &[Equation],
) -> Result<Vec<Lemma>> {
    let own = equations.iter().find(|old| old.variable == new.variable).expect("each output is decided");
    let (same, opaque) = match (own.value, new.value) {
        (Value::Bool(a), Value::Bool(b)) => (proof.terms.iff(a, b), surface(&proof.terms, [a, b], [])),
        (a, b) => {
            let [a, b] = [a, b].map(|value| proof.terms.form(value.term().0));
            (proof.terms.eq(&a, &b), surface(&proof.terms, [], [&a, &b]))
        }
    };
    let mut known = read.to_vec();
    known.push(proof.entail(&[], &[own.literals, new.literals].concat(), same, &opaque)?);
    let lemma = proof.through(&[], &Vec::from_iter(&known), old, same)?;
    let mut lemmas = vec![discharge_all(proof, lemma, equations, order)];
    for goal in own.literals {
        lemmas.push(proof.entail(&[], &[&new.literals[..], &[same]].concat(), goal, &opaque)?);
    }
    Ok(lemmas)
}
