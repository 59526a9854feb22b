//! Replaces gates by smaller ones that agree with them wherever they matter.
//!
//! The sweep goes from the roots down, so it knows a gate's care when it gets there, and never looks at what a
//! replacement has left unused. Samples suggest a replacement. The prover confirms it, or gives a sample against it.

mod covers;
mod graph;
mod samples;
mod suggest;

pub(super) use samples::Samples;
pub(super) use suggest::Reach;

use super::allowance::Allowance;
use super::cares::{Cares, Use};
use super::halves::{SIDES, half};
use super::plan::{Circuit, Draft, Plan, Reason, value_of};
use crate::error::Result;
use crate::tuning::{
    CARED_USES, EASY_QUERY_WORK, QUERIES_PER_PROVER, QUERY_WORK, SAMPLE_VALUES_PER_WORK, SUGGESTIONS, VISIT_WORK,
};
use graph::Graph;
use pfns_kernel::{Lit, TermId, Value};
use pfns_prover::logic::below;
use pfns_prover::{Lemma, Proof, Prover};
use suggest::Suggester;

pub(super) fn plan(
    proof: &mut Proof,
    circuit: &Circuit,
    samples: &mut Samples,
    reach: Reach,
    allowance: &mut Allowance,
) -> Result<Option<Plan>> {
    let all = below(&proof.terms, circuit.roots().map(|root| root.term().0).chain([circuit.context.term()]));
    samples.start(&proof.terms, circuit.context, &all);
    let mut graph = Graph::new(&proof.terms, circuit, &all);
    circuit.outputs.iter().for_each(|(_, value)| graph.demand(value.term().0, circuit.realizable));
    graph.demand(circuit.realizable.term(), proof.terms.constant(true));

    let mut sweep = Sweep { context: circuit.context, reach, graph, samples, allowance, prover: None, queries: 0 };
    let (mut cares, mut settled) = (Cares::default(), Vec::new());
    while sweep.allowance.left(&proof.meter) > 0
        && let Some((gate, conditions)) = sweep.graph.settle_next()
    {
        let is_popular = conditions.len() > CARED_USES;
        let care = if is_popular { proof.terms.constant(true) } else { cares.join(&mut proof.terms, gate, conditions) };
        let replacement = sweep.replacement(proof, gate, care)?;
        let uses = match &replacement {
            Some((other, _)) => &[Use { operand: other.term().0, condition: care }],
            None => cares.pass_down(&mut proof.terms, gate, |operand| sweep.graph[operand].depth),
        };
        uses.iter().for_each(|used| sweep.graph.demand(used.operand, used.condition));
        settled.push((gate, replacement));
    }

    let mut draft = Draft::default();
    for (gate, replacement) in settled.into_iter().rev() {
        match replacement {
            Some((other, equal)) => {
                draft.set(&proof.terms, gate, draft.images.value(other), Reason::Replaced(other, equal))
            }
            None => draft.rebuild(&mut proof.terms, gate),
        }
    }
    Ok(draft.finish(circuit, cares))
}

struct Sweep<'a> {
    context: Lit,
    reach: Reach,
    graph: Graph,
    samples: &'a mut Samples,
    allowance: &'a mut Allowance,
    /// Has the context as its hypothesis.
    prover: Option<Prover>,
    /// How many that prover has answered.
    queries: usize,
}

/// What the prover says of a suggestion.
enum Answer {
    Equal(Vec<Lemma>),
    /// The samples have gained a point where it is wrong.
    Differs,
    TooHard,
}

impl Sweep<'_> {
    /// A smaller term that equals `gate` where `care` holds, and the lemmas that say so.
    fn replacement(&mut self, proof: &mut Proof, gate: TermId, care: Lit) -> Result<Option<(Value, Vec<Lemma>)>> {
        self.samples.track(&proof.terms, [care.term()]);
        let mut refused = Vec::new();
        while refused.len() < SUGGESTIONS && self.allowance.left(&proof.meter) > 0 {
            let cared = self.samples.all() & self.samples.holds(self.context) & self.samples.holds(care);
            let mut suggester = Suggester::new(&mut proof.terms, &mut self.graph, self.samples, gate, cared);
            let suggestion = suggester.suggest(self.reach);
            proof.meter.spend(VISIT_WORK + std::mem::take(&mut self.samples.work) / SAMPLE_VALUES_PER_WORK)?;
            let Some(other) = suggestion.filter(|other| !refused.contains(other)) else { break };
            match self.ask(proof, gate, other, care)? {
                Answer::Equal(lemmas) => {
                    self.samples.track(&proof.terms, [other.term().0]);
                    self.allowance.reward(self.graph.replace(&proof.terms, gate, other.term().0));
                    return Ok(Some((other, lemmas)));
                }
                Answer::Differs => refused.push(other),
                Answer::TooHard => break,
            }
        }
        Ok(None)
    }

    fn ask(&mut self, proof: &mut Proof, gate: TermId, other: Value, care: Lit) -> Result<Answer> {
        self.queries += 1;
        if self.queries.is_multiple_of(QUERIES_PER_PROVER) {
            // What it has loaded for earlier gates would only slow it down.
            self.prover = None;
        }
        let prover = self.prover.get_or_insert_with(|| Prover::assuming(proof, &[self.context]));
        let (value, mut cores) = (value_of(&proof.terms, gate), Vec::new());
        for side in SIDES {
            let denial = half(&mut proof.terms, value, other, side).into_iter().map(|lit| !lit);
            let assumptions: Vec<Lit> = [care].into_iter().chain(denial).collect();
            let most = if self.reach == Reach::Own { EASY_QUERY_WORK } else { QUERY_WORK };
            let work = most.min(self.allowance.left(&proof.meter) / 2);
            match proof.within(work, |proof| prover.refute(proof, &assumptions))? {
                Some(Some(core)) => cores.push(core),
                Some(None) => {
                    self.samples.add(&proof.terms, prover.model(proof));
                    return Ok(Answer::Differs);
                }
                None => return Ok(Answer::TooHard),
            }
        }
        Ok(Answer::Equal(cores.iter().map(|core| prover.lemma(proof, core)).collect()))
    }
}
