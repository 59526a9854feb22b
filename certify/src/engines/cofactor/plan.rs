//! What to decide, and in which order.
//!
//! The graph is as wide as the ways in which the decisions so far can bear on the rest. So each next decision is the one
//! that leaves the fewest conjuncts and summands half decided.

use crate::analysis::connectives::disjuncts;
use crate::analysis::mentions::{Mentions, Sorted};
use crate::analysis::ranges::{Range, Ranges};
use crate::engines::Problem;
use crate::error::Result;
use crate::tuning::{FEW_VALUES, MOST_VALUES, SIEVED_VALUES, SOME_VALUES};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::logic::{Model, below, conjuncts};
use pfns_terms::{Builder, IntExt};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub decisions: Vec<Decision>,
    /// The outputs that are left to the leaves.
    pub rest: Vec<TermId>,
}

#[derive(Clone, Debug)]
pub(super) enum Decision {
    /// The value of an output.
    Value(Domain),
    /// Which option of a conjunct holds. It mentions one output, which has many values.
    Option { output: TermId, conjunct: Lit, options: Vec<Lit> },
}

/// The values that the formula allows an output.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    pub output: TermId,
    /// Of two that do equally well, the later one is taken.
    pub values: Vec<Value>,
    /// Follows from the context and the formula, and holds at exactly those values.
    pub holds: Lit,
}

impl Decision {
    fn output(&self) -> TermId {
        match self {
            Decision::Value(Domain { output, .. }) | Decision::Option { output, .. } => *output,
        }
    }
}

/// Whether there may be anything to decide.
pub(in crate::engines) fn applies(terms: &Builder, problem: &Problem) -> bool {
    if problem.outputs.iter().any(|&output| terms[output].sort() == Sort::Bool) {
        return true;
    }
    let mut ranges = Ranges::new(terms, &[problem.context, problem.formula]);
    let is_choice = |lit: &Lit| lit.is_negated() && matches!(terms[lit.term()], Term::And(_));
    problem.outputs.iter().any(|&output| count(&ranges.term(terms, output)).is_some_and(|count| count <= MOST_VALUES))
        || problem.outputs.len() > 1 && conjuncts(terms, problem.formula).iter().any(is_choice)
}

fn count(range: &Range) -> Option<usize> {
    usize::try_from((&(range.high.as_ref()? - range.low.as_ref()?) + &Int::ONE).small()?).ok()
}

/// A plan that decides only the outputs with very few values, and two that decide more, where they differ.
pub(super) fn candidates(proof: &mut Proof, problem: &Problem) -> Result<Vec<Plan>> {
    let mut survey = Survey::new(proof, problem)?;
    let domains: Vec<Option<Domain>> = problem.outputs.iter().map(|&y| survey.domain(&mut proof.terms, y)).collect();
    let mut plans: Vec<Plan> = Vec::new();
    for most in [FEW_VALUES, SOME_VALUES, MOST_VALUES] {
        let (mut decisions, mut rest) = (Vec::new(), Vec::new());
        for (&output, domain) in problem.outputs.iter().zip(&domains) {
            match domain {
                Some(domain) if domain.values.len() <= most => decisions.push(Decision::Value(domain.clone())),
                _ => {
                    decisions.extend(survey.choice(&proof.terms, output).filter(|_| problem.outputs.len() > 1));
                    rest.push(output);
                }
            }
        }
        if !decisions.is_empty() && plans.iter().all(|plan| plan.rest != rest) {
            proof.meter.spend(decisions.len() * (decisions.len() + survey.links.len()))?;
            plans.push(Plan { decisions: survey.order(decisions), rest });
        }
    }
    Ok(plans)
}

struct Survey {
    ranges: Ranges,
    sorted: Sorted,
    /// The outputs of each conjunct and summand that has several.
    links: Vec<Vec<TermId>>,
    /// How far an output can move a sum, at most.
    sway: FxHashMap<TermId, Int>,
}

impl Survey {
    fn new(proof: &mut Proof, problem: &Problem) -> Result<Survey> {
        let terms = &proof.terms;
        let mut ranges = Ranges::new(terms, &[problem.context, problem.formula]);
        let mut mentions = Mentions::new(&problem.outputs);
        let sorted = Sorted::new(terms, &mut mentions, problem.formula);
        let joints = sorted.shared.iter().map(|lit| lit.term()).chain(problem.summands());
        let links = joints.map(|id| mentions.of(terms, id).to_vec()).filter(|outputs| outputs.len() > 1).collect();

        let cone = below(terms, problem.summands().chain([problem.formula.term()]));
        let sums = cone.iter().filter_map(|&id| match &terms[id] {
            Term::Le(sum) | Term::Linear(sum) => Some(sum),
            _ => None,
        });
        let mut sway: FxHashMap<TermId, Int> = FxHashMap::default();
        for (id, coefficient) in sums.chain(&problem.costs).flat_map(|sum| &sum.terms) {
            let range = ranges.term(terms, *id);
            if let (&[only], Some(low), Some(high)) = (mentions.of(terms, *id), range.low, range.high) {
                let known = sway.entry(only).or_insert(Int::ZERO);
                *known = known.clone().max(&coefficient.abs() * &(&high - &low));
            }
        }
        proof.meter.spend(4 * cone.len())?;
        Ok(Survey { ranges, sorted, links, sway })
    }

    fn domain(&mut self, terms: &mut Builder, output: TermId) -> Option<Domain> {
        if terms[output].sort() == Sort::Bool {
            let values = [true, false].map(|value| Value::Bool(terms.constant(value))).into();
            return Some(Domain { output, values, holds: terms.constant(true) });
        }
        // A set or a congruence leaves few values of a wide range.
        let is_sieve = |lit: &Lit| {
            let mut variables =
                below(terms, [lit.term()]).into_iter().filter(|&id| matches!(terms[id], Term::Variable(_)));
            variables.all(|id| id == output) && terms.as_inequality(*lit).is_none_or(|sum| sum.terms.len() > 1)
        };
        let mut sieves: Vec<Lit> = self.sorted.own(output).iter().copied().filter(is_sieve).collect();
        let range =
            sieves.iter().fold(self.ranges.term(terms, output), |range, &lit| range.meet(&span(terms, lit, output)));
        let count =
            count(&range).filter(|&count| count <= if sieves.is_empty() { MOST_VALUES } else { SIEVED_VALUES })?;
        let (low, high) = (range.low?, range.high?);
        let passes = |value: &Int| {
            let mut model = Model::new([(output, value.clone())]);
            sieves.iter().all(|&lit| model.holds(terms, lit))
        };
        let values: Vec<Int> = (0..count as i64).rev().map(|at| &low + &Int::new(at)).filter(passes).collect();
        if values.is_empty() || values.len() > MOST_VALUES {
            return None;
        }
        let y = Linear::term(output);
        sieves.extend([terms.le(&Linear::constant(low), &y), terms.le(&y, &Linear::constant(high))]);
        let values = values.into_iter().map(|value| Value::Int(terms.int(Linear::constant(value)))).collect();
        Some(Domain { output, values, holds: terms.and(sieves) })
    }

    /// The first disjunction among an output's own conjuncts, as in "off, or at least the minimum".
    fn choice(&self, terms: &Builder, output: TermId) -> Option<Decision> {
        let mut mentions = Mentions::new(&[output]);
        self.sorted.own(output).iter().find_map(|&conjunct| {
            let options = disjuncts(terms, conjunct);
            let splits = options.iter().filter(|option| !mentions.of(terms, option.term()).is_empty()).count() > 1;
            (splits && options.len() <= FEW_VALUES).then_some(Decision::Option { output, conjunct, options })
        })
    }

    /// Among equals, the decision with the greatest sway comes first: it settles most, and its sums are the coarsest.
    fn order(&self, mut open: Vec<Decision>) -> Vec<Decision> {
        let mut links_of: FxHashMap<TermId, Vec<usize>> = open.iter().map(|d| (d.output(), Vec::new())).collect();
        let mut sizes = vec![0; self.links.len()];
        for (at, link) in self.links.iter().enumerate() {
            for output in link {
                if let Some(links) = links_of.get_mut(output) {
                    links.push(at);
                    sizes[at] += 1;
                }
            }
        }
        let (mut left, mut ordered) = (sizes.clone(), Vec::new());
        while !open.is_empty() {
            let rank = |&at: &usize| {
                let output = open[at].output();
                let links = &links_of[&output];
                let opened = links.iter().filter(|&&link| left[link] == sizes[link]).count() as i64;
                let closed = links.iter().filter(|&&link| left[link] == 1).count() as i64;
                let nearest = links.iter().filter(|&&link| left[link] < sizes[link]).map(|&link| left[link]).min();
                (opened - closed, nearest.unwrap_or(usize::MAX), Reverse(self.sway.get(&output)))
            };
            let next = open.remove((0..open.len()).min_by_key(rank).expect("a decision is open"));
            links_of[&next.output()].iter().for_each(|&link| left[link] -= 1);
            ordered.push(next);
        }
        ordered
    }
}

/// The range of `output` where one of the options of `lit` holds.
fn span(terms: &Builder, lit: Lit, output: TermId) -> Range {
    let ranges = disjuncts(terms, lit).into_iter().map(|option| Ranges::new(terms, &[option]).term(terms, output));
    ranges.reduce(|a, b| a.hull(&b)).unwrap_or_default()
}
