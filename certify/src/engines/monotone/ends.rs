//! Which way an output leans, how far its own conjuncts let it go, and the proof that going there loses nothing.

use crate::analysis::connectives::spine;
use crate::analysis::convex::{Extremes, interval};
use crate::analysis::polarity::{Claim, Polarity};
use crate::analysis::ranges::Ranges;
use crate::engines::transport::Transport;
use crate::engines::{Problem, Router};
use crate::error::{Error, Result};
use crate::tuning::END_WORK;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Lemma, Proof, Prover, Substitution};
use pfns_terms::LinearExt;
use rustc_hash::FxHashSet;

/// For each output, whether the conjuncts and the costs can only gain as it rises, or only as it falls, or neither.
pub(super) fn leanings(
    proof: &mut Proof,
    context: Lit,
    conjuncts: &[Lit],
    costs: &[Linear],
    outputs: &[TermId],
) -> Result<Vec<Option<bool>>> {
    let terms = &proof.terms;
    let summands = costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0);
    let polarity = Polarity::new(terms, context, conjuncts.iter().map(|lit| lit.term()).chain(summands), outputs);
    let mut goals: Vec<Claim> = conjuncts.iter().copied().map(Claim::Keeps).collect();
    goals.extend(costs.iter().flat_map(|cost| polarity.of_sum(cost, false)));
    let needed: FxHashSet<Claim> = polarity.plan(terms, &goals, |_| false).into_iter().collect();
    let needs = |output: TermId, rising: bool| match terms[output].sort() {
        Sort::Int => needed.contains(&Claim::moves(output, rising)),
        Sort::Bool => needed.contains(&Claim::Keeps(output.lit().xor(!rising))),
    };
    let leaning = |&output: &TermId| [false, true].into_iter().find(|&rising| !needs(output, !rising));
    let leanings = outputs.iter().map(leaning).collect();
    proof.meter.spend(10 * needed.len())?;
    Ok(leanings)
}

/// The greatest or the least value that an output's own conjuncts allow.
pub(super) struct End {
    pub output: TermId,
    /// Mentions no output.
    pub value: Value,
    pub own: Vec<Lit>,
    /// The output is not beyond the value.
    within: Lit,
    /// The context and the own conjuncts imply `within`, and each of those conjuncts at the value.
    lemmas: Vec<Lemma>,
}

impl End {
    /// `None` if there is no end that way, or none that is easy to show.
    pub fn find(
        proof: &mut Proof,
        context: Lit,
        own: &[Lit],
        output: TermId,
        rising: bool,
        router: &dyn Router,
    ) -> Result<Option<End>> {
        let formula = proof.terms.and(own.to_vec());
        let mut hints = Vec::new();
        let (value, within) = if proof.terms[output].sort() == Sort::Bool {
            let wanted = Value::Bool(proof.terms.constant(rising));
            let allowed = Substitution::new([(output, wanted)]).lit(&mut proof.terms, formula);
            (Value::Bool(allowed.xor(!rising)), proof.terms.implies(output.lit().xor(!rising), allowed))
        } else {
            let Some(end) =
                integer_end(proof, Problem::new(context, formula, vec![output]), rising, router, &mut hints)?
            else {
                return Ok(None);
            };
            let gap = Linear::term(output).minus(&end);
            (Value::Int(proof.terms.int(end)), proof.terms.atom(if rising { gap } else { gap.negated() }))
        };
        let mut substitution = Substitution::new([(output, value)]);
        let goals: Vec<Lit> = own.iter().map(|&lit| substitution.lit(&mut proof.terms, lit)).chain([within]).collect();
        // A Boolean's end does not rest on the context.
        let hypotheses = if matches!(value, Value::Bool(_)) { own.to_vec() } else { [own, &[context]].concat() };
        let mut prover = Prover::assuming(proof, &hypotheses);
        hints.iter().for_each(|hint| prover.add_lemma(proof, hint));
        let prove = |proof: &mut Proof| goals.iter().rev().map(|&goal| prover.prove(proof, &[], goal)).collect();
        let lemmas: Option<Option<Vec<Lemma>>> = proof.within::<_, pfns_prover::Error>(END_WORK, prove)?;
        Ok(lemmas.flatten().map(|lemmas| End { output, value, own: own.to_vec(), within, lemmas }))
    }
}

/// The end of an interval, or else the router's optimum. The router's lemmas about it join the `hints`.
fn integer_end(
    proof: &mut Proof,
    mut own: Problem,
    rising: bool,
    router: &dyn Router,
    hints: &mut Vec<Lemma>,
) -> Result<Option<Linear>> {
    let (lits, output) = (conjuncts(&proof.terms, own.formula), own.outputs[0]);
    let mut ranges = Ranges::new(&proof.terms, &[own.context]);
    let extremes = &mut Extremes { terms: &mut proof.terms, ranges: &mut ranges };
    if let Some(found) = interval(extremes, &lits, output) {
        return Ok(if rising { found.high } else { found.low });
    }
    let sign = if rising { Int::MINUS_ONE } else { Int::ONE };
    own.costs.push(Linear::term(output).times(&sign));
    match proof.within(END_WORK, |proof| router.solve(proof, &own)) {
        Ok(Some(mut solution)) => {
            let least = solution.optima.remove(0);
            hints.extend([least.bound, solution.complete]);
            Ok(Some(least.level.value.times(&sign)))
        }
        Ok(None) | Err(Error::Unbounded { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Some outputs, moved to their ends.
pub(super) struct Move {
    pub substitution: Substitution,
    /// The formula there.
    pub image: Lit,
    /// context ∧ formula ⇒ image.
    pub kept: Lemma,
    /// For each cost that changes: context ∧ formula ⇒ it is no greater there.
    pub lowered: Vec<Option<Lemma>>,
}

impl Move {
    /// The formula must have the ends' own conjuncts, and must otherwise lean their way, as must the costs.
    pub fn new(proof: &mut Proof, problem: &Problem, ends: &[&End]) -> Result<Move> {
        let Problem { context, formula, .. } = *problem;
        let (rival, gates) = ([context, formula], spine(&proof.terms, formula));
        let mut substitution = Substitution::new(ends.iter().map(|end| (end.output, end.value)));
        let image = substitution.lit(&mut proof.terms, formula);
        let moving: Vec<TermId> = ends.iter().map(|end| end.output).collect();
        let polarity = Polarity::new(&proof.terms, context, problem.summands().chain([formula.term()]), &moving);
        let within: Vec<Lit> = ends.iter().map(|end| end.within).collect();
        let mut transport = Transport::new(proof, &polarity, [Substitution::default(), substitution.clone()], &within);

        let own: FxHashSet<Lit> = ends.iter().flat_map(|end| end.own.iter().copied()).collect();
        let mut carried = Vec::new();
        for lit in conjuncts(&proof.terms, formula) {
            if polarity.is_open(lit.term()) && !own.contains(&lit) {
                carried.push(transport.keeps(proof, lit)?);
            }
        }
        let facts: Vec<&Lemma> = ends.iter().flat_map(|end| &end.lemmas).collect();
        let mut both = gates.clone();
        both.extend(gates.iter().map(|&gate| substitution.lit(&mut proof.terms, gate)));
        both.retain(|gate| matches!(proof.terms[gate.term()], Term::And(_)));
        let kept = proof.through(&both, &[&facts[..], &carried.iter().collect::<Vec<_>>()].concat(), &rival, image)?;

        let mut lowered = Vec::new();
        for cost in &problem.costs {
            if polarity.of_sum(cost, false).is_empty() {
                lowered.push(None);
                continue;
            }
            let [before, after] = transport.images(proof, cost);
            let (lemma, goal) = (transport.lowers(proof, cost)?, proof.terms.atom(after.minus(&before)));
            lowered.push(Some(proof.through(&gates, &[&facts[..], &[&lemma]].concat(), &rival, goal)?));
        }
        Ok(Move { substitution, image, kept, lowered })
    }
}
