//! A smaller circuit for outputs that take few bits together: it finds one number, whose low bits are the outputs.
//!
//! The cost gains the outputs' [`fields`] as its last digits. Its least value is then the root's key, so that the
//! circuit needs no comparison as a Boolean, and no second pass. That pass stays in the proof, where it shows that some
//! outputs have this cost, and so these digits.

use super::fields::{self, Field};
use super::graph::Graph;
use super::keys::Keys;
use super::plan::Plan;
use super::{path, worth};
use crate::engines::inline::inline;
use crate::engines::lemmas::{Shallow, discharge_all};
use crate::engines::query::surface;
use crate::engines::select::size;
use crate::engines::{Least, Level, Problem, Router, Solution, weigh};
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::{FEWEST_PACKED, FIELD_BITS, MOST_PACKED, PACKED_PERCENT, PACKING_WORK_PER_EDGE};
use pfns_kernel::{Equation, Int, Linear, Lit, Value};
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::time::Instant;

/// The `known` solution, or one with its `realizable`, its order of outputs and a much smaller circuit.
pub(in crate::engines) fn improve(
    proof: &mut Proof,
    problem: &Problem,
    known: Solution,
    router: &dyn Router,
) -> Result<Solution> {
    if problem.costs.is_empty() || problem.outputs.len() > FIELD_BITS as usize {
        return Ok(known);
    }
    let operations = size(proof, known.roots());
    if operations < FEWEST_PACKED {
        return Ok(known);
    }
    let Some((plan, fields)) = fields::lay_out(proof, problem)? else { return Ok(known) };
    let packing = Packing { known: &known, most: operations * PACKED_PERCENT / 100, plan, fields, router };
    let packed = match problem.costs.len() {
        1 => packing.solve(proof, problem)?,
        _ => weigh::with_one_cost(proof, problem, |proof, weighed| packing.solve(proof, weighed))?,
    };
    Ok(packed.unwrap_or(known))
}

struct Packing<'a> {
    known: &'a Solution,
    /// The operations that the new circuit may have.
    most: usize,
    plan: Plan,
    fields: Vec<Field>,
    router: &'a dyn Router,
}

/// The new circuit, before it is proved.
struct Draft {
    /// The problem whose cost has the fields.
    problem: Problem,
    graph: Graph,
    /// Added to the key, so that it is not negative. It is a multiple of every weight.
    lift: Int,
    /// The lifted key divided by each field's weight, and then by the weight of the cost.
    quotients: Vec<Linear>,
    /// By field.
    equations: Vec<Equation>,
}

impl Packing<'_> {
    /// What one unit of the problem's own cost weighs.
    fn unit(&self) -> Int {
        self.fields.last().map_or(Int::ONE, |field| &field.weight * &field.radix)
    }

    fn weights(&self) -> impl Iterator<Item = Int> {
        self.fields.iter().map(|field| field.weight.clone()).chain([self.unit()])
    }

    /// For a problem with one cost.
    fn solve(&self, proof: &mut Proof, problem: &Problem) -> Result<Option<Solution>> {
        let (start, unit) = (Instant::now(), self.unit());
        let cost = self.fields.iter().fold(problem.costs[0].times(&unit), |sum, f| sum.add_scaled(&f.weight, &f.count));
        let keyed = Problem { costs: vec![cost], ..problem.clone() };
        let Some(graph) = Graph::explore(proof, &keyed, &self.plan, self.most.min(MOST_PACKED))? else {
            return Ok(None);
        };
        let Some(keys) = Keys::new(&mut proof.terms, problem.context, &graph) else { return Ok(None) };
        let (key, least) = keys.root();
        let lift = &(-least).div_ceil(&unit).max(Int::ZERO) * &unit;
        let key = key.clone().offset(&lift);
        let quotients: Vec<Linear> = self.weights().map(|weight| proof.terms.div(&key, &weight)).collect();
        let mut equations = Vec::new();
        for (field, pair) in self.fields.iter().zip(quotients.windows(2)) {
            let value = field.value(&mut proof.terms, &pair[0].add_scaled(&-&field.radix, &pair[1]));
            equations.push(proof.equation(field.output, value));
        }
        let roots = equations.iter().map(|equation| equation.value.term().0).chain([self.known.realizable.term()]);
        if size(proof, roots) > self.most {
            return Ok(None);
        }
        let (work, nodes) = (PACKING_WORK_PER_EDGE * graph.weight as u64, graph.layers.iter().map(Vec::len).sum());
        let draft = Draft { problem: keyed, graph, lift, quotients, equations };
        let solution = proof.within(work, |proof| self.prove(proof, problem, &draft, keys))?;
        if solution.is_some() {
            proof.meter.solved("packed", self.fields.len(), nodes, start);
        }
        Ok(solution)
    }

    fn prove(&self, proof: &mut Proof, problem: &Problem, draft: &Draft, keys: Keys) -> Result<Solution> {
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
