//! Boolean outputs that the formula defines without saying so, as the clauses of an xor or of a full adder do.
//!
//! Let C be the conjuncts whose only unsettled Boolean output is b. If C with b true excludes C with b false, then C
//! says that b is the first of these, and that one of them holds.

use crate::engines::query::{attempt, surface};
use crate::engines::restate::{CostLink, Restatement};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{DEFINITION_TRIES, DEFINITION_WIDTH, LOCAL_QUERY_WORK};
use pfns_kernel::{Lit, Sort, TermId, Value};
use pfns_prover::logic::{below, conjuncts, dependents, operands, postorder};
use pfns_prover::{Lemma, Proof, Prover, Substitution};
use pfns_terms::Builder;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::time::Instant;

/// Some conjuncts, restated as a definition.
struct Rewrite {
    sources: Vec<Lit>,
    image: Lit,
    /// The sources imply the image, and the image implies them.
    lemmas: [Lemma; 2],
}

/// Which conjuncts wait for which Boolean outputs.
struct Agenda {
    conjuncts: Vec<Lit>,
    /// By conjunct, its unsettled outputs.
    waiting: Vec<Vec<TermId>>,
    /// By unsettled output, its conjuncts.
    readers: FxHashMap<TermId, Vec<usize>>,
    /// Outputs that have become the last unsettled one of a conjunct.
    ready: VecDeque<TermId>,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    // Under costs, a Boolean beside integer outputs is most often their switch, and cofactors need it as one.
    if !problem.costs.is_empty() && problem.outputs.iter().any(|&output| proof.terms[output].sort() == Sort::Int) {
        return Ok(None);
    }
    let Some(mut agenda) = Agenda::new(&proof.terms, problem) else { return Ok(None) };
    let (mut rewrites, mut tries) = (Vec::new(), FxHashMap::<TermId, (usize, usize)>::default());
    while let Some(output) = agenda.ready.pop_front() {
        if proof.terms[output].sort() == Sort::Int {
            continue;
        }
        let (own, (count, size)) = (agenda.own(output), tries.entry(output).or_default());
        if own.len() > *size && *count < DEFINITION_TRIES {
            (*count, *size) = (*count + 1, own.len());
            if let Some(rewrite) = define(proof, output, own)? {
                rewrites.push(rewrite);
                agenda.settle(output);
            }
        }
    }
    let sources: FxHashSet<Lit> = rewrites.iter().flat_map(|rewrite| rewrite.sources.iter().copied()).collect();
    let mut parts: Vec<Lit> = agenda.conjuncts.iter().copied().filter(|lit| !sources.contains(lit)).collect();
    parts.extend(rewrites.iter().map(|rewrite| rewrite.image));
    if rewrites.is_empty() {
        return Ok(None);
    }
    let inner = Problem { formula: proof.terms.and(parts.clone()), ..problem.clone() };
    // Without a new conjunct, the definitions were there already.
    let known: FxHashSet<Lit> = agenda.conjuncts.iter().copied().collect();
    if conjuncts(&proof.terms, inner.formula).iter().all(|lit| known.contains(lit))
        && proof.terms.as_constant(inner.formula).is_none()
    {
        return Ok(None);
    }
    proof.meter.solved("determined", rewrites.len(), 1, start);
    let opaque: Vec<TermId> = agenda.conjuncts.iter().chain(&parts).map(|lit| lit.term()).collect();
    let [forward, backward] = [0, 1].map(|way| rewrites.iter().map(|rewrite| &rewrite.lemmas[way]).collect::<Vec<_>>());
    let restatement = Restatement {
        forward: Some(proof.deduce(&forward, &[problem.formula], inner.formula, &opaque)?),
        backward: Some(proof.deduce(&backward, &[inner.formula], problem.formula, &opaque)?),
        costs: problem.costs.iter().map(|_| CostLink::default()).collect(),
        equations: Vec::new(),
    };
    let solution = router.solve(proof, &inner)?;
    restatement.lift(proof, problem, &inner, solution).map(Some)
}

impl Agenda {
    /// `None` unless some conjunct has just one Boolean output.
    fn new(terms: &Builder, problem: &Problem) -> Option<Agenda> {
        let booleans = problem.outputs.iter().filter(|&&output| terms[output].sort() == Sort::Bool);
        let mut supports: FxHashMap<TermId, Vec<TermId>> = booleans.map(|&output| (output, vec![output])).collect();
        if supports.is_empty() {
            return None;
        }
        // One integer is better off without the Booleans that describe it. Among several, they are what to branch on.
        if problem.outputs.len() > supports.len() + 1 {
            supports.extend(problem.outputs.iter().map(|&output| (output, vec![output])));
        }
        let conjuncts = conjuncts(terms, problem.formula);
        for id in below(terms, conjuncts.iter().map(|lit| lit.term())) {
            let mut support: Vec<TermId> =
                operands(terms, id).filter_map(|id| supports.get(&id)).flatten().copied().collect();
            support.sort_unstable();
            support.dedup();
            // A conjunct with more outputs than a definition may read only has to be known as such.
            support.truncate(DEFINITION_WIDTH + 1);
            if !support.is_empty() {
                supports.insert(id, support);
            }
        }
        let waiting: Vec<Vec<TermId>> =
            conjuncts.iter().map(|lit| supports.get(&lit.term()).cloned().unwrap_or_default()).collect();
        let mut readers = FxHashMap::<TermId, Vec<usize>>::default();
        for (at, outputs) in waiting.iter().enumerate().filter(|entry| entry.1.len() <= DEFINITION_WIDTH) {
            outputs.iter().for_each(|&output| readers.entry(output).or_default().push(at));
        }
        let ready: VecDeque<TermId> =
            waiting.iter().filter(|outputs| outputs.len() == 1).map(|outputs| outputs[0]).collect();
        (!ready.is_empty()).then_some(Agenda { conjuncts, waiting, readers, ready })
    }

    /// The conjuncts that wait for this output alone.
    fn own(&self, output: TermId) -> Vec<Lit> {
        let readers = self.readers.get(&output).into_iter().flatten();
        readers.filter(|&&at| self.waiting[at].len() == 1).map(|&at| self.conjuncts[at]).collect()
    }

    fn settle(&mut self, output: TermId) {
        for at in self.readers.remove(&output).unwrap_or_default() {
            self.waiting[at].retain(|&other| other != output);
            if let [last] = self.waiting[at][..] {
                self.ready.push_back(last);
            }
        }
    }
}

/// Restates `sources` as a definition of `output`, if they are one.
fn define(proof: &mut Proof, output: TermId, sources: Vec<Lit>) -> Result<Option<Rewrite>> {
    let terms = &mut proof.terms;
    let whole = terms.and(sources.clone());
    let [with, without] =
        [true, false].map(|value| Substitution::new([(output, Value::Bool(terms.constant(value)))]).lit(terms, whole));
    if terms.and(vec![with, without]) != terms.constant(false) && [with, without].contains(&terms.constant(true)) {
        return Ok(None);
    }
    // Whatever the sources read besides the output is a mere unknown at first.
    let own = dependents(terms, whole.term(), &[output]);
    let mut read = postorder(terms, [whole.term()], |_| false, |id| !own.contains(&id));
    read.retain(|id| !own.contains(id) && terms[*id].sort() == Sort::Int);
    let opaque: Vec<TermId> = surface(terms, [], &read.iter().map(|&id| terms.form(id)).collect::<Vec<_>>());
    let ask = |proof: &mut Proof, premises: &[Lit], goal: Lit| {
        attempt(proof, LOCAL_QUERY_WORK, Prover::new(opaque.iter().copied()), &[], premises, goal)
    };
    if ask(proof, &[with], !without)?.is_none() {
        return Ok(None);
    }
    let mut image = proof.terms.iff(output.lit(), with);
    if ask(proof, &[!with], without)?.is_none() {
        let either = proof.terms.or(vec![with, without]);
        image = proof.terms.and(vec![image, either]);
    }
    let Some(forward) = ask(proof, &sources, image)? else { return Ok(None) };
    Ok(ask(proof, &[image], whole)?.map(|backward| Rewrite { sources, image, lemmas: [forward, backward] }))
}
