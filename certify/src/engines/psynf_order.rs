//! Local quantification, the PSyNF condition, and the search for an order of the outputs that meets it.
//!
//! Write φᵢ for φ with every atom that mentions one of yᵢ₊₁ … yₘ replaced by true. The condition is that
//! φᵢ ⇒ ∃yᵢ₊₁ φᵢ₊₁ for 0 < i < m. By induction from the last output, that is the same as φᵢ ⇒ ∃yᵢ₊₁ … yₘ φ.

use crate::analysis::connectives::nodes;
use crate::engines::Problem;
use crate::engines::interval::{self, Aim};
use crate::error::{Error, Result};
use crate::tuning::ORDER_MAX_GUESSES;
use pfns_kernel::{Lit, Local, TermId};
use pfns_prover::Proof;
use pfns_prover::logic::{Model, below, conjuncts, dependents};
use pfns_terms::Builder;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Where local quantification says too much.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// How many outputs of the order are kept; at least 1.
    pub level: usize,
    /// Values of the inputs and of those outputs. The rest can be quantified locally there, but have no values.
    pub model: Model,
}

/// The step that quantifies `dropped` locally, unless the formula mentions none of them.
pub(crate) fn quantification(terms: &Builder, formula: Lit, dropped: &[TermId]) -> Option<Local> {
    let nodes = nodes(terms, formula, &dependents(terms, formula.term(), dropped));
    (!nodes.is_empty()).then_some(Local { nodes })
}

/// `formula` with every atom that mentions one of `dropped` replaced by true.
pub(crate) fn quantify(terms: &mut Builder, formula: Lit, dropped: &[TermId]) -> Lit {
    let local = quantification(terms, formula, dropped);
    local.map_or(formula, |local| local.build(terms).expect("the nodes are those of a formula")[1])
}

/// Quantifies outputs one at a time. Each step reads only the conjuncts that mention its output.
struct Quantifier {
    outputs: FxHashSet<TermId>,
    /// The outputs that each conjunct mentions.
    mentions: FxHashMap<Lit, Vec<TermId>>,
}

impl Quantifier {
    fn new(outputs: &[TermId]) -> Quantifier {
        Quantifier { outputs: outputs.iter().copied().collect(), mentions: FxHashMap::default() }
    }

    /// The conjuncts of a formula.
    fn split(&mut self, proof: &mut Proof, formula: Lit) -> Result<Vec<Lit>> {
        let all = conjuncts(&proof.terms, formula);
        for &lit in &all {
            if !self.mentions.contains_key(&lit) {
                let mut cone = below(&proof.terms, [lit.term()]);
                proof.meter.spend(cone.len())?;
                cone.retain(|id| self.outputs.contains(id));
                self.mentions.insert(lit, cone);
            }
        }
        Ok(all)
    }

    /// Quantifies `y` in `conjuncts`. Gives the conjunction of those that mentioned it.
    fn remove(&mut self, proof: &mut Proof, conjuncts: &mut Vec<Lit>, y: TermId) -> Result<Lit> {
        proof.meter.spend(conjuncts.len())?;
        let active = conjuncts.extract_if(.., |lit| self.mentions[lit].binary_search(&y).is_ok()).collect();
        let formula = proof.terms.and(active);
        let image = quantify(&mut proof.terms, formula, &[y]);
        conjuncts.extend(self.split(proof, image)?);
        Ok(formula)
    }
}

/// One problem for each output of `order`. Its context is the problem's and φᵢ₋₁, and its formula is what φᵢ adds.
///
/// The first formula is all of φ₁. Each context is the conjunction of the context and the formula before it.
pub(crate) fn levels(proof: &mut Proof, problem: &Problem, order: &[TermId]) -> Result<Vec<Problem>> {
    let Some((_, later)) = order.split_first() else { return Ok(Vec::new()) };
    let mut quantifier = Quantifier::new(order);
    let mut conjuncts = quantifier.split(proof, problem.formula)?;
    let formulas = later.iter().rev().map(|&y| quantifier.remove(proof, &mut conjuncts, y));
    let mut formulas = formulas.collect::<Result<Vec<Lit>>>()?;
    formulas.push(quantify(&mut proof.terms, problem.formula, later));
    let mut known = problem.context;
    let level = |(&y, formula)| {
        let next = proof.terms.and(vec![known, formula]);
        Problem::new(std::mem::replace(&mut known, next), formula, vec![y])
    };
    Ok(order.iter().zip(formulas.into_iter().rev()).map(level).collect())
}

/// Checks the condition for one order. The formula must be tame in each output.
pub(crate) fn check(proof: &mut Proof, problem: &Problem, order: &[TermId]) -> Result<Option<Failure>> {
    for (level, part) in levels(proof, problem, order)?.iter().enumerate().skip(1) {
        if let Some(model) = interval::solve(proof, part, Aim::Network)?.counterexample {
            return Ok(Some(Failure { level, model }));
        }
    }
    Ok(None)
}

/// The declared order if it meets the condition, or else any that does. If none does, why the declared one fails.
pub(crate) fn find_order(proof: &mut Proof, problem: &Problem) -> Result<Result<Vec<TermId>, Failure>> {
    Ok(match check(proof, problem, &problem.outputs)? {
        None => Ok(problem.outputs.clone()),
        Some(failure) => search(proof, problem, ORDER_MAX_GUESSES)?.ok_or(failure),
    })
}

/// An order that is known from its end.
#[derive(Clone)]
struct Suffix {
    /// The outputs still to place.
    open: Vec<TermId>,
    /// The others, the last one first.
    placed: Vec<TermId>,
    /// The formula with those quantified.
    conjuncts: Vec<Lit>,
}

impl Suffix {
    /// Places `y` before the others. Gives the conjunction of the conjuncts that mentioned it.
    fn place(&mut self, proof: &mut Proof, quantifier: &mut Quantifier, y: TermId) -> Result<Lit> {
        self.open.retain(|&other| other != y);
        self.placed.push(y);
        quantifier.remove(proof, &mut self.conjuncts, y)
    }
}

/// Looks for an order that meets the condition, from the last output to the first.
///
/// Whether an output can come next depends only on the set of those after it, so each set is extended once.
pub(crate) fn search(proof: &mut Proof, problem: &Problem, max_guesses: usize) -> Result<Option<Vec<TermId>>> {
    let mut quantifier = Quantifier::new(&problem.outputs);
    let conjuncts = quantifier.split(proof, problem.formula)?;
    let mut suffix = Suffix { open: problem.outputs.clone(), placed: Vec::new(), conjuncts };
    let (mut pending, mut reached, mut free) = (Vec::new(), FxHashSet::default(), FxHashMap::default());
    let mut guesses = 0..max_guesses;
    loop {
        while let Some(y) = free_output(proof, problem.context, &quantifier, &suffix, &mut free)? {
            suffix.place(proof, &mut quantifier, y)?;
        }
        if suffix.open.len() <= 1 {
            return Ok(Some(suffix.open.into_iter().chain(suffix.placed.into_iter().rev()).collect()));
        }
        let shared = Rc::new(suffix);
        pending.extend(shared.open.iter().map(|&y| (shared.clone(), y)));
        suffix = loop {
            let Some((shorter, y)) = pending.pop() else { return Ok(None) };
            let spent = || Error::Limit(format!("no PSyNF order was found in {max_guesses} guesses"));
            guesses.next().ok_or_else(spent)?;
            let mut longer = Rc::unwrap_or_clone(shorter);
            let formula = longer.place(proof, &mut quantifier, y)?;
            let context = proof.terms.and([&longer.conjuncts[..], &[problem.context]].concat());
            if !reached.contains(&longer.open) && is_total(proof, context, formula, y)? {
                reached.insert(longer.open.clone());
                break longer;
            }
        };
    }
}

/// An open output whose conjuncts can be met whatever the other outputs are. `known` holds earlier answers.
///
/// They stay so as more atoms become true. So if any order works, one does that has this output next.
fn free_output(
    proof: &mut Proof,
    context: Lit,
    quantifier: &Quantifier,
    suffix: &Suffix,
    known: &mut FxHashMap<(TermId, Lit), bool>,
) -> Result<Option<TermId>> {
    if suffix.open.len() <= 1 {
        return Ok(None);
    }
    proof.meter.spend(suffix.conjuncts.len())?;
    let mut active: BTreeMap<TermId, Vec<Lit>> = suffix.open.iter().map(|&y| (y, Vec::new())).collect();
    for lit in &suffix.conjuncts {
        quantifier.mentions[lit].iter().for_each(|&y| active.entry(y).or_default().push(*lit));
    }
    for (y, lits) in active.into_iter().rev() {
        let formula = proof.terms.and(lits);
        let free = known.get(&(y, formula)).map_or_else(|| is_total(proof, context, formula, y), |&free| Ok(free))?;
        known.insert((y, formula), free);
        if free {
            return Ok(Some(y));
        }
    }
    Ok(None)
}

/// Whether `context` implies ∃y `formula`.
fn is_total(proof: &mut Proof, context: Lit, formula: Lit, y: TermId) -> Result<bool> {
    Ok(interval::solve(proof, &Problem::new(context, formula, vec![y]), Aim::Network)?.counterexample.is_none())
}
