//! A *bank*: outputs that matter only through one weighted sum. With its weights in lowest terms, that is its *number*.

use super::digit::{Dial, Digit, total, within};
use crate::analysis::polarity::Polarity;
use crate::analysis::ranges::Ranges;
use crate::engines::Problem;
use crate::engines::lemmas::substitute;
use crate::engines::query::Query;
use crate::engines::transport::Transport;
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::FEWEST_DIGITS;
use pfns_kernel::{Equation, Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{below, conjuncts, operands, postorder};
use pfns_prover::{Lemma, Proof, Substitution};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Clone)]
pub(super) struct Bank {
    /// The heaviest first. Their portions are the spec's summands, `unit` times as large as the weights say.
    pub digits: Vec<Digit>,
    unit: Int,
    /// The greatest number.
    pub most: Int,
    /// The conjuncts that bound single digits.
    pub bounds: Lit,
    /// The other conjuncts.
    others: Lit,
}

/// A problem with a term for the number in place of a bank's digits.
pub(super) struct Template {
    pub problem: Problem,
    /// That term equals the number.
    pub tied: Lit,
    pub in_range: Lit,
    /// The spec's sum is `unit` times that term.
    same: Lit,
    pivot: TermId,
    substitution: Substitution,
}

/// One digit of an amount, taken greedily.
pub(super) struct Take {
    pub equation: Equation,
    /// The amount before and after.
    pub rest: [Linear; 2],
    /// The digit takes the difference, and is within its bounds.
    pub taken: Lit,
    /// The sums whose gates compute it.
    pub gates: Vec<Linear>,
}

/// The output that a summand reads, if it could be a digit.
fn output_of(terms: &Builder, id: TermId) -> TermId {
    if let Term::Ite(condition, ..) = terms[id] { condition.term() } else { id }
}

impl Bank {
    /// The largest set of outputs that occur in just the same sums, and nowhere else but in their own bounds.
    pub fn find(terms: &mut Builder, problem: &Problem) -> Option<Bank> {
        if problem.outputs.len() < FEWEST_DIGITS {
            return None;
        }
        let outputs: FxHashSet<TermId> = problem.outputs.iter().copied().collect();
        let bounded = |lit: Lit| terms.as_inequality(lit).filter(|row| row.terms.len() == 1).map(|row| row.terms[0].0);
        let all = conjuncts(terms, problem.formula);
        let roots =
            all.iter().filter(|&&lit| bounded(lit).is_none_or(|id| !outputs.contains(&id))).map(|lit| lit.term());
        let (mut sums, mut elsewhere): (Vec<&Linear>, FxHashSet<TermId>) =
            (problem.costs.iter().collect(), roots.clone().collect());
        for id in
            below(terms, roots.chain(sums.iter().flat_map(|sum| &sum.terms).map(|entry| entry.0).collect::<Vec<_>>()))
        {
            match &terms[id] {
                Term::Le(sum) | Term::Linear(sum) => sums.push(sum),
                Term::Ite(_, a, b) => elsewhere.extend([*a, *b]),
                _ => elsewhere.extend(operands(terms, id).map(|operand| output_of(terms, operand))),
            }
        }
        let mut places = BTreeMap::<TermId, Vec<usize>>::new();
        for (at, id) in sums.iter().enumerate().flat_map(|(at, sum)| sum.terms.iter().map(move |entry| (at, entry.0))) {
            if outputs.contains(&output_of(terms, id)) && !elsewhere.contains(&output_of(terms, id)) {
                places.entry(id).or_default().push(at);
            }
        }
        let mut groups = BTreeMap::<Vec<usize>, Vec<(TermId, Int)>>::new();
        for (id, places) in places {
            let coefficient = sums[places[0]].coefficient(id);
            groups.entry(places).or_default().push((id, coefficient));
        }
        let summands = groups.into_values().max_by_key(Vec::len).filter(|group| group.len() >= FEWEST_DIGITS)?;
        let sum = Linear { terms: summands, constant: Int::ZERO };
        let (bounds, others) = all
            .iter()
            .partition(|&&lit| bounded(lit).is_some_and(|id| outputs.contains(&id) && !sum.coefficient(id).is_zero()));
        let (bounds, others) = (terms.and(bounds), terms.and(others));
        Bank::new(terms, &divided(&sum, &sum.content()), bounds, others)
    }

    fn new(terms: &Builder, sum: &Linear, bounds: Lit, others: Lit) -> Option<Bank> {
        let (mut ranges, mut digits, mut seen) = (Ranges::new(terms, &[bounds]), Vec::new(), FxHashSet::default());
        for (id, coefficient) in &sum.terms {
            let range = ranges.term(terms, *id);
            let digit = Digit::new(terms, *id, coefficient, &range);
            let is_digit = range.low <= range.high && digit.span.is_some() && !matches!(digit.dial, Dial::Gate);
            digits.push(Some(digit).filter(|_| is_digit && seen.insert(output_of(terms, *id)))?);
        }
        digits.sort_by(|a, b| b.weight.cmp(&a.weight));
        let unit = digits.iter().fold(Int::ZERO, |unit, digit| unit.gcd(&digit.weight));
        digits.iter_mut().for_each(|digit| digit.weight = digit.weight.div_floor(&unit));
        let most = digits.iter().filter_map(Digit::most).fold(Int::ZERO, |sum, most| &sum + &most);
        Some(Bank { digits, unit, most, bounds, others })
    }

    /// Whether each digit's weight and the greatest sum of the lighter ones are `related`.
    pub fn has_weights(&self, related: impl Fn(&Int, &Int) -> bool) -> bool {
        let mut lighter = self.most.clone();
        self.digits.iter().all(|digit| {
            lighter = &lighter - &(&digit.weight * digit.bounded_span());
            related(&digit.weight, &lighter)
        })
    }

    /// The same outputs, each counted from its other end. Its number is `most` less this one's. It has no template.
    pub fn mirrored(&self) -> Bank {
        let mirror = |digit: &Digit| {
            let dial = match &digit.dial {
                Dial::Switch(lit) => Dial::Switch(!*lit),
                Dial::Integer { origin, sign } => {
                    Dial::Integer { origin: origin + &(sign * digit.bounded_span()), sign: -sign }
                }
                Dial::Gate => Dial::Gate,
            };
            Digit { dial, ..digit.clone() }
        };
        Bank { digits: self.digits.iter().map(mirror).collect(), ..self.clone() }
    }

    /// Σ weight · count, over the digits from `first` on.
    pub fn number(&self, terms: &mut Builder, first: usize) -> Linear {
        let digits = self.digits[first..].iter();
        digits.fold(Linear::constant(Int::ZERO), |sum, digit| sum.add_scaled(&digit.weight, &digit.count(terms)))
    }

    /// The problem with `number` for an output, unless the digits matter in some other way too.
    pub fn template(&self, terms: &mut Builder, problem: &Problem, number: TermId) -> Option<Template> {
        // One summand is the number less the others. With that put in, the others must cancel.
        let pivot = self.digits.iter().find(|digit| digit.portion.terms[0].1.abs().is_one())?;
        let gap = Linear::term(number).times(&self.unit).minus(&total(&self.digits));
        let image = terms.int(Linear::term(pivot.term).add_scaled(&pivot.portion.terms[0].1, &gap));
        let mut substitution = Substitution::new([(pivot.term, Value::Int(image))]);
        let (rest, in_range) = (substitution.lit(terms, self.others), within(terms, &Linear::term(number), &self.most));
        let costs = substitute(terms, &mut substitution, &problem.costs);
        let own: FxHashSet<TermId> = self.digits.iter().map(|digit| output_of(terms, digit.term)).collect();
        let outputs = problem.outputs.iter().copied().filter(|output| !own.contains(output)).chain([number]).collect();
        let problem = Problem { formula: terms.and(vec![rest, in_range]), outputs, costs, ..problem.clone() };
        if postorder(terms, problem.roots(), |id| id == number, |_| false).iter().any(|id| own.contains(id)) {
            return None;
        }
        let sum = self.number(terms, 0);
        let (tied, same) = (terms.eq(&Linear::term(number), &sum), terms.eq(&gap, &Linear::constant(Int::ZERO)));
        Some(Template { problem, tied, in_range, same, pivot: pivot.term, substitution })
    }

    /// Lemmas by which, where the template is `tied`, the problem is the template and the bounds, at the same costs.
    pub fn links(&self, proof: &mut Proof, problem: &Problem, template: &Template) -> Result<Vec<Lemma>> {
        let Template { tied, in_range, same, pivot, substitution, .. } = template;
        let (mut equal, bounded) = (Vec::new(), self.tails(proof)?.remove(0));
        for digit in &self.digits {
            let count = digit.count(&mut proof.terms);
            let goal = proof.terms.eq(&digit.portion, &count.times(&(&digit.weight * &self.unit)));
            equal.push(Query::new([]).open([&count, &digit.portion]).prove(proof, &[], goal)?);
        }
        let mut lemmas = vec![Query::new(&equal).prove(proof, &[*tied], *same)?];
        lemmas.push(Query::new([&bounded]).prove(proof, &[*tied, self.bounds], *in_range)?);
        let polarity = Polarity::new(&proof.terms, problem.context, problem.roots(), &[*pivot]);
        let (mut forward, mut backward) =
            (vec![problem.context, problem.formula, *tied], vec![problem.context, template.problem.formula]);
        for ends in [[Substitution::default(), substitution.clone()], [substitution.clone(), Substitution::default()]] {
            let mut transport = Transport::new(proof, &polarity, ends, &[*same]);
            lemmas.push(transport.keeps(proof, self.others)?);
            for cost in &problem.costs {
                lemmas.push(transport.lowers(proof, cost)?);
            }
        }
        backward.extend([*tied, self.bounds]);
        let opaque = [problem.context, *tied, *same].map(Lit::term);
        let known = Vec::from_iter(&lemmas);
        let mut ends = vec![proof.deduce(&known, &forward, template.problem.formula, &opaque)?];
        forward.truncate(2);
        ends.push(proof.deduce(&known, &backward, problem.formula, &opaque)?);
        ends.push(proof.deduce(&[], &forward, self.bounds, &opaque)?);
        ends.push(proof.deduce(&[], &[template.problem.formula], *in_range, &opaque)?);
        Ok([lemmas, ends].concat())
    }

    /// For each digit, and after the last: the lemma that the bounds keep the number from there on within its range.
    pub fn tails(&self, proof: &mut Proof) -> Result<Vec<Lemma>> {
        let (mut tails, mut most) = (vec![proof.truth()], Int::ZERO);
        for (at, digit) in self.digits.iter().enumerate().rev() {
            most = &most + &(&digit.weight * digit.bounded_span());
            let (count, tail) = (digit.count(&mut proof.terms), self.number(&mut proof.terms, at));
            let goal = within(&mut proof.terms, &tail, &most);
            tails.push(Query::new(tails.last()).open([&count]).prove(proof, &[self.bounds], goal)?);
        }
        tails.reverse();
        Ok(tails)
    }

    /// From the heaviest down, each digit takes what it can of `amount`. That is known to `fit`, or else only to be at least 0.
    pub fn greedy(&self, proof: &mut Proof, amount: &Linear, fits: bool) -> Vec<Take> {
        let (mut rest, mut most, mut takes) = (amount.clone(), self.most.clone(), Vec::new());
        for digit in &self.digits {
            let (terms, span) = (&mut proof.terms, digit.bounded_span());
            let (output, value, next, mut gates) = match &digit.dial {
                Dial::Switch(lit) => {
                    let is_set = terms.le(&Linear::constant(digit.weight.clone()), &rest);
                    let next = terms.ite(is_set, rest.clone().offset(&-&digit.weight), rest.clone());
                    (lit.term(), Value::Bool(is_set.xor(lit.is_negated())), next.clone(), vec![next])
                }
                Dial::Integer { origin, sign } => {
                    let quotient = terms.div(&rest, &digit.weight);
                    let count = match fits && most.div_floor(&digit.weight) <= *span {
                        true => quotient.clone(),
                        false => terms.min(quotient.clone(), Linear::constant(span.clone())),
                    };
                    let value = Value::Int(terms.int(count.times(sign).offset(origin)));
                    (digit.term, value, rest.add_scaled(&-&digit.weight, &count), vec![quotient, count])
                }
                Dial::Gate => unreachable!("a bank has none"),
            };
            most = &most - &(span * &digit.weight);
            let count = digit.count(terms);
            let halves = vec![terms.eq(&rest.minus(&next), &count.times(&digit.weight)), within(terms, &count, span)];
            gates.push(count);
            takes.push(Take {
                taken: terms.and(halves),
                equation: proof.equation(output, value),
                rest: [rest, next.clone()],
                gates,
            });
            rest = next;
        }
        takes
    }
}
