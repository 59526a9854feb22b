//! The part of a spec that a run spent its time on, and what in that part could be changed.

use crate::Progress;
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Role, Sort, Statement, Term, TermId};
use pfns_prover::logic::Partition;
use pfns_terms::blocks::Blocks;
use pfns_terms::conjunction::leaves;
use pfns_terms::{cone, constant_ranges, names};

/// What was hard for a run that gave up. Names are safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difficulty {
    /// The outputs of the slowest independent parts, without hidden ones.
    pub outputs: Vec<String>,
    /// The requirements on them.
    pub requirements: Vec<Place>,
    /// The objectives on them, each with its keyword.
    pub objectives: Vec<Place>,
    /// The integer inputs and outputs in those that no two constants bound.
    pub unranged: Vec<String>,
}

impl Difficulty {
    /// Reads off `progress` where a run on `spec` has spent its time. A run that has not split the spec blames all of it.
    pub fn new(spec: &Spec, progress: &Progress) -> Difficulty {
        let Spec { terms, statement, .. } = spec;
        // The parts of a chain's links are not those of its spec.
        let slow = if spec.needs_chain() { Vec::new() } else { progress.agenda().slowest() };
        let is_hard = hard_terms(spec, &slow);
        let requirements: Vec<_> = spec.requirements.iter().filter(|entry| is_hard[entry.0.term().index()]).collect();
        let objectives = statement.objectives.iter().zip(&spec.objectives);
        let objectives: Vec<_> = objectives.filter(|entry| is_hard[entry.0.term.index()]).collect();
        let roots = requirements.iter().map(|entry| entry.0.term()).chain(objectives.iter().map(|entry| entry.0.term));
        let is_mentioned = Blocks(&spec.blocks).cone(terms, roots);

        let ranges = constant_ranges(terms, statement, &[statement.assumptions, statement.requirements]);
        let (mut outputs, mut unranged) = (Vec::new(), Vec::new());
        for (index, name) in names::show_variables(statement).into_iter().enumerate() {
            let (role, (low, high)) = (statement.variables[index].role, &ranges[index]);
            let is_open = terms[index].sort() == Sort::Int && (low.is_none() || high.is_none());
            if is_mentioned[index] && role != Role::Hidden && is_open {
                unranged.push(name.clone());
            }
            if is_mentioned[index] && role == Role::Output {
                outputs.push(name);
            }
        }
        let mut requirements: Vec<Place> = requirements.into_iter().map(|entry| entry.1.clone()).collect();
        requirements.dedup_by_key(|place| place.bytes.end);
        let objectives = objectives.into_iter().map(|(objective, place)| {
            let mut place = place.clone();
            place.text.insert_str(0, if objective.maximize { "maximize " } else { "minimize " });
            place
        });
        let mut objectives: Vec<Place> = objectives.collect();
        objectives.dedup();
        Difficulty { outputs, requirements, objectives, unranged }
    }
}

/// For each of the spec's terms, whether it mentions an output that requirements or objectives tie to a `slow` one.
///
/// An engine sees neither the outputs that a definition has replaced nor the lines, so the ties are found again here.
fn hard_terms(Spec { terms, statement, .. }: &Spec, slow: &[TermId]) -> Vec<bool> {
    let is_chosen = |id: &TermId| statement.variables.get(id.index()).is_some_and(|v| v.role != Role::Input);
    let slow: Vec<usize> = slow.iter().copied().filter(is_chosen).map(TermId::index).collect();
    if slow.is_empty() {
        return vec![true; terms.len()];
    }
    let (mut groups, outputs) = ties(terms, statement, is_chosen);
    let mut is_slow = vec![false; statement.variables.len()];
    slow.into_iter().for_each(|output| is_slow[groups.find(output)] = true);
    let mut is_hard: Vec<bool> = Vec::with_capacity(terms.len());
    for (term, output) in terms.iter().zip(outputs) {
        let is_below = term.operands().any(|operand| is_hard[operand.term().0.index()]);
        is_hard.push(is_below || output.is_some_and(|output| is_slow[groups.find(output)]));
    }
    is_hard
}

/// The groups of outputs that share a conjunct or an objective, and for each term within those, one of its outputs.
fn ties(terms: &[Term], statement: &Statement, is_chosen: impl Fn(&TermId) -> bool) -> (Partition, Vec<Option<usize>>) {
    let conjuncts = leaves(terms, statement.requirements).into_iter().map(|lit| lit.term());
    let is_within = cone(terms, conjuncts.chain(statement.objectives.iter().map(|objective| objective.term)));
    let mut groups = Partition::new(statement.variables.len());
    let own = |id: TermId| is_chosen(&id).then_some(id.index());
    let mut outputs: Vec<Option<usize>> = (0..terms.len() as u32).map(TermId).map(own).collect();
    for (index, term) in terms.iter().enumerate().filter(|entry| is_within[entry.0]) {
        let below: Vec<usize> = term.operands().filter_map(|operand| outputs[operand.term().0.index()]).collect();
        below.windows(2).for_each(|pair| groups.join(pair[0], pair[1]));
        outputs[index] = outputs[index].or(below.first().copied());
    }
    (groups, outputs)
}
