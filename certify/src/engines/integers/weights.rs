//! Outputs that matter only through one weighted sum, whose values fill a range: one integer and its digits.
//!
//! A proof has no variables but the spec's. So the integer is a gate that computes the sum, and the steps for one
//! integer treat that gate as their output. The digits are then greedy, from the heaviest down.

use super::digit::{Dial, Digit, total, within};
use super::given::{Relinked, relink};
use super::{bisection, breakpoints};
use crate::analysis::polarity::Polarity;
use crate::analysis::ranges::Ranges;
use crate::engines::lemmas::substitute;
use crate::engines::query::{Query, attempt};
use crate::engines::transport::Transport;
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{FEWEST_DIGITS, SIDE_QUERY_WORK};
use pfns_kernel::{Equation, Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{conjuncts, postorder};
use pfns_prover::{Lemma, Proof, Prover, Substitution, literals};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;
use std::time::Instant;

/// A digit for each output, with weights in lowest terms that fill the range from 0 to `most`.
struct Bank {
    /// The heaviest first. Their portions are the spec's summands, `unit` times as large as the weights say.
    digits: Vec<Digit>,
    unit: Int,
    most: Int,
    /// The conjuncts that bound single outputs.
    bounds: Lit,
}

/// The digits of a value.
struct Spelling {
    equations: Vec<Equation>,
    /// With the context and `realizable`, the equations give the number its value, and meet the bounds.
    lemmas: Vec<Lemma>,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let Some((bank, others)) = Bank::find(&mut proof.terms, problem) else { return Ok(None) };
    let terms = &mut proof.terms;
    let sum = bank.sum(terms);
    let wire = terms.int(sum);
    let number = terms.raw(Term::Max(wire, wire));

    // One summand is the number less the others. With that put in, the others must cancel.
    let Some(pivot) = bank.digits.iter().find(|digit| digit.portion.terms[0].1.abs().is_one()) else { return Ok(None) };
    let gap = Linear::term(number).times(&bank.unit).minus(&total(&bank.digits));
    let image = terms.int(Linear::term(pivot.term).add_scaled(&pivot.portion.terms[0].1, &gap));
    let mut substitution = Substitution::new([(pivot.term, Value::Int(image))]);
    let (template, in_range) = (substitution.lit(terms, others), within(terms, &Linear::term(number), &bank.most));
    let costs = substitute(terms, &mut substitution, &problem.costs);
    let inner =
        Problem { formula: terms.and(vec![template, in_range]), outputs: vec![number], costs, ..problem.clone() };
    if postorder(terms, inner.roots(), |id| id == number, |_| false).iter().any(|id| problem.outputs.contains(id)) {
        return Ok(None);
    }
    let parts = proof.meter.parts.len();
    let solution = match bisection::step(proof, &inner, router)? {
        Some(solution) => Some(solution),
        None => breakpoints::solve(proof, &inner, 0)?,
    };
    proof.meter.parts.truncate(parts);
    let Some(solution) = solution else { return Ok(None) };
    let Some(Spelling { equations, mut lemmas }) = bank.spell(proof, problem.context, &solution)? else {
        return Ok(None);
    };

    let same = proof.terms.eq(&gap, &Linear::constant(Int::ZERO));
    lemmas.extend(bank.facts(proof, number, same, in_range)?);
    let polarity = Polarity::new(&proof.terms, problem.context, problem.roots(), &[pivot.term]);
    for ends in [[Substitution::default(), substitution.clone()], [substitution, Substitution::default()]] {
        let mut transport = Transport::new(proof, &polarity, ends, &[same]);
        lemmas.push(transport.keeps(proof, others)?);
        for cost in &problem.costs {
            lemmas.push(transport.lowers(proof, cost)?);
        }
    }
    let (realizable, least) =
        (solution.realizable, solution.optima.iter().map(|least| least.level.value.clone()).collect());
    let links = Query::new(&lemmas).hide([same, in_range]);
    let lifted = relink(proof, problem, &solution, Relinked { equations, realizable, least }, links)?;
    proof.meter.solved("weights", problem.outputs.len(), 1, start);
    Ok(Some(lifted))
}

impl Bank {
    /// The bank of the first sum over all the outputs, and the conjuncts that are not its bounds.
    fn find(terms: &mut Builder, problem: &Problem) -> Option<(Bank, Lit)> {
        let outputs = &problem.outputs;
        let all = postorder(terms, problem.roots().filter(|_| outputs.len() >= FEWEST_DIGITS), |_| false, |_| false);
        let sums = all
            .iter()
            .filter_map(|&id| if let Term::Le(sum) | Term::Linear(sum) = &terms[id] { Some(sum) } else { None });
        let output_of = |id: TermId| if let Term::Ite(condition, ..) = terms[id] { condition.term() } else { id };
        let is_output: FxHashSet<TermId> = outputs.iter().copied().collect();
        let summands = |sum: &Linear| -> Vec<(TermId, Int)> {
            sum.terms.iter().filter(|entry| is_output.contains(&output_of(entry.0))).cloned().collect()
        };
        let summands = sums.chain(&problem.costs).map(summands).find(|summands| summands.len() > 1)?;
        let covered: FxHashSet<TermId> = summands.iter().map(|entry| output_of(entry.0)).collect();
        if summands.len() != outputs.len() || covered.len() != outputs.len() {
            return None;
        }
        let is_bound = |lit: &Lit| {
            terms.as_inequality(*lit).is_some_and(|row| matches!(&row.terms[..], [(id, _)] if is_output.contains(id)))
        };
        let (bounds, others): (Vec<Lit>, Vec<Lit>) = conjuncts(terms, problem.formula).into_iter().partition(is_bound);
        let mut ranges = Ranges::new(terms, &bounds);
        let (content, mut digits) = (Linear { terms: summands.clone(), constant: Int::ZERO }.content(), Vec::new());
        for (id, coefficient) in &summands {
            let range = ranges.term(terms, *id);
            let digit = Digit::new(terms, *id, &coefficient.div_floor(&content), &range);
            digits.extend((range.low <= range.high && !matches!(digit.dial, Dial::Gate)).then_some(digit));
        }
        digits.sort_by(|a, b| b.weight.cmp(&a.weight));
        let (unit, mut most) = (digits.iter().fold(Int::ZERO, |unit, digit| unit.gcd(&digit.weight)), Int::ZERO);
        for digit in digits.iter_mut().rev() {
            digit.weight = digit.weight.div_floor(&unit);
            most = &most + &digit.most().filter(|_| digit.weight <= &most + &Int::ONE)?;
        }
        (digits.len() == outputs.len())
            .then(|| (Bank { digits, unit, most, bounds: terms.and(bounds) }, terms.and(others)))
    }

    /// A digit's count, in terms of its output.
    fn count(terms: &mut Builder, digit: &Digit) -> Linear {
        match &digit.dial {
            Dial::Switch(lit) => terms.ite(*lit, Linear::constant(Int::ONE), Linear::constant(Int::ZERO)),
            Dial::Integer { origin, sign } => Linear::term(digit.term).offset(&-origin).times(sign),
            Dial::Gate => unreachable!("a bank has none"),
        }
    }

    /// Σ weight · count.
    fn sum(&self, terms: &mut Builder) -> Linear {
        let digits = self.digits.iter();
        digits.fold(Linear::constant(Int::ZERO), |sum, digit| sum.add_scaled(&digit.weight, &Bank::count(terms, digit)))
    }

    /// The lemmas that the spec's sum is `unit` times the number, which is `same`; and that the bounds keep it in range.
    fn facts(&self, proof: &mut Proof, number: TermId, same: Lit, in_range: Lit) -> Result<[Lemma; 2]> {
        let (mut equal, mut bounded) = (Vec::new(), Vec::new());
        for digit in &self.digits {
            let count = Bank::count(&mut proof.terms, digit);
            let query = Query::new([]).open([&count, &digit.portion]);
            let goal = proof.terms.eq(&digit.portion, &count.times(&(&digit.weight * &self.unit)));
            equal.push(query.prove(proof, &[], goal)?);
            let goal = within(&mut proof.terms, &count, digit.span.as_ref().expect("a bank's digits are bounded"));
            bounded.push(query.prove(proof, &[self.bounds], goal)?);
        }
        let same = Query::new(&equal).open_gates([number]).prove(proof, &[], same)?;
        Ok([same, Query::new(&bounded).open_gates([number]).prove(proof, &[self.bounds], in_range)?])
    }

    /// The digits of the value that a solution gives the number, unless the prover fails to see that it is in range.
    fn spell(&self, proof: &mut Proof, context: Lit, solution: &Solution) -> Result<Option<Spelling>> {
        let (stated, known) = (solution.equations[0], [context, solution.realizable]);
        let (mut rest, mut most) = (proof.terms.form(stated.value.term().0), self.most.clone());
        let mut fits = within(&mut proof.terms, &rest, &most);
        let Some(first) = attempt(proof, SIDE_QUERY_WORK, Prover::new([]), &[], &known, fits)? else { return Ok(None) };
        let (mut equations, mut lemmas) = (Vec::new(), vec![first]);
        for digit in &self.digits {
            let (terms, span) = (&mut proof.terms, digit.span.clone().expect("a bank's digits are bounded"));
            let (output, value, next, gates) = match &digit.dial {
                Dial::Switch(lit) => {
                    let is_set = terms.le(&Linear::constant(digit.weight.clone()), &rest);
                    let next = terms.ite(is_set, rest.clone().offset(&-&digit.weight), rest.clone());
                    (lit.term(), Value::Bool(is_set.xor(lit.is_negated())), next.clone(), vec![next])
                }
                Dial::Integer { origin, sign } => {
                    let quotient = terms.div(&rest, &digit.weight);
                    let count = match most.div_floor(&digit.weight) > span {
                        true => terms.min(quotient.clone(), Linear::constant(span.clone())),
                        false => quotient.clone(),
                    };
                    let value = Value::Int(terms.int(count.times(sign).offset(origin)));
                    (digit.term, value, rest.add_scaled(&-&digit.weight, &count), vec![quotient, count])
                }
                Dial::Gate => unreachable!("a bank has none"),
            };
            most = &most - &(&span * &digit.weight);
            let (count, next_fits) = (Bank::count(terms, digit), within(terms, &next, &most));
            let halves = vec![terms.eq(&rest.minus(&next), &count.times(&digit.weight)), within(terms, &count, &span)];
            let (taken, equation) = (terms.and(halves), proof.equation(output, value));
            let query = Query::new([]).open(&gates).open([&count]);
            lemmas.push(query.prove(proof, &[fits], next_fits)?);
            lemmas.push(query.prove(proof, &[&equation.literals[..], &[fits]].concat(), taken)?);
            equations.push(equation);
            (rest, fits) = (next, next_fits);
        }
        let premises: Vec<Lit> = literals(&equations).chain(known).collect();
        let query = Query::new(&lemmas).open_gates([stated.variable]).hide(premises.iter().copied());
        let goals = stated.literals.into_iter().chain([self.bounds]);
        let lemmas = goals.map(|goal| query.prove(proof, &premises, goal)).collect::<Result<_>>()?;
        Ok(Some(Spelling { equations, lemmas }))
    }
}
