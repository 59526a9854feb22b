//! Greedy division. In an equation or a narrow band, an output whose weight exceeds all the rest is a quotient.
//!
//! The step restates the band as one definition for each such output, and a band for what is left.

use super::digit::{Dial, Digit, total, within};
use crate::analysis::ranges::Ranges;
use crate::engines::query::{Query, surface};
use crate::engines::restate::{CostLink, Restatement};
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_prover::logic::{conjuncts, dependents};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::time::Instant;

/// Two conjuncts that say 0 ≤ `amount` − Σ portions ≤ `slack`.
struct Band {
    sources: [Lit; 2],
    /// Mentions no output.
    amount: Linear,
    slack: Int,
    /// The heaviest first.
    digits: Vec<Digit>,
    /// How many of the first digits are outputs that outweigh all after them and the slack.
    determined: usize,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let (start, all) = (Instant::now(), conjuncts(&proof.terms, problem.formula));
    let Some(band) = Band::find(&proof.terms, problem, &all) else { return Ok(None) };
    let others: Vec<Lit> = all.iter().copied().filter(|lit| !band.sources.contains(lit)).collect();
    let (parts, lemmas) = band.restate(proof, problem)?;
    let inner = Problem { formula: proof.terms.and([&others[..], &parts].concat()), ..problem.clone() };
    let mut opaque: Vec<TermId> = others.iter().chain(&parts).map(|lit| lit.term()).collect();
    opaque.push(problem.context.term());
    let lemmas = Vec::from_iter(&lemmas);
    let restatement = Restatement {
        forward: Some(proof.deduce(&lemmas, &[problem.context, problem.formula], inner.formula, &opaque)?),
        backward: Some(proof.deduce(&lemmas, &[inner.formula], problem.formula, &opaque)?),
        costs: problem.costs.iter().map(|_| CostLink::default()).collect(),
        equations: Vec::new(),
    };
    proof.meter.solved("digits", band.determined, 1, start);
    let solution = router.solve(proof, &inner)?;
    restatement.lift(proof, problem, &inner, solution).map(Some)
}

impl Band {
    fn find(terms: &Builder, problem: &Problem, conjuncts: &[Lit]) -> Option<Band> {
        let (mut rows, mut open, mut ranges) = (FxHashMap::<Vec<(TermId, Int)>, (Lit, Int)>::default(), None, None);
        for &lit in conjuncts {
            let Some(row) = terms.as_inequality(lit).filter(|row| row.terms.len() > 1) else { continue };
            let Some((twin, constant)) = rows.get(&row.negated().terms) else {
                rows.insert(row.terms, (lit, row.constant));
                continue;
            };
            let open = open.get_or_insert_with(|| dependents(terms, problem.formula.term(), &problem.outputs));
            let (sources, slack) = ([lit, *twin], -&(&row.constant + constant));
            // Either row would do. The one with the heaviest output above the line gives the plain quotients.
            let heaviest = row.terms.iter().filter(|entry| open.contains(&entry.0)).max_by_key(|entry| entry.1.abs());
            let Some((_, coefficient)) = heaviest.filter(|_| !slack.is_negative()) else { continue };
            let row = if coefficient.is_positive() { row } else { terms.as_inequality(*twin)? };
            let ranges = ranges.get_or_insert_with(|| Ranges::new(terms, &bounds(terms, problem, conjuncts)));
            let summands = row.terms.iter().filter(|entry| open.contains(&entry.0));
            let mut digits: Vec<Digit> =
                summands.map(|(id, c)| Digit::new(terms, *id, c, &ranges.term(terms, *id))).collect();
            digits.sort_by(|a, b| b.weight.cmp(&a.weight));
            let determined = count_determined(&digits, &slack);
            if determined > 0 {
                return Some(Band { sources, amount: total(&digits).minus(&row), slack, digits, determined });
            }
        }
        None
    }

    /// The count of each determined digit.
    fn counts(&self, terms: &mut Builder) -> Vec<Linear> {
        let weights: Vec<&Int> = self.digits[..self.determined].iter().map(|digit| &digit.weight).collect();
        let (mut counts, mut rest) = (Vec::new(), self.amount.clone());
        if weights.windows(2).all(|pair| pair[0].mod_floor(pair[1]).is_zero()) {
            // A mixed radix: from the lightest digit up, each is a remainder.
            rest = terms.div(&rest, weights[weights.len() - 1]);
            for pair in weights.windows(2).rev() {
                let radix = pair[0].div_floor(pair[1]);
                counts.push(terms.modulo(&rest, &radix));
                rest = terms.div(&rest, &radix);
            }
            counts.push(rest);
            counts.reverse();
        } else {
            for weight in weights {
                counts.push(terms.div(&rest, weight));
                rest = terms.modulo(&rest, weight);
            }
        }
        counts
    }

    /// Conjuncts in place of the band, and lemmas from which each side follows from the other by propagation.
    fn restate(&self, proof: &mut Proof, problem: &Problem) -> Result<(Vec<Lit>, Vec<Lemma>)> {
        let (counts, tails) = (self.counts(&mut proof.terms), self.tails(proof, problem)?);
        let mut rest = self.amount.minus(&total(&self.digits));
        let mut band = within(&mut proof.terms, &rest, &self.slack);
        let mut lemmas = vec![Query::new([]).prove(proof, &self.sources, band)?];
        for source in self.sources {
            lemmas.push(Query::new([]).prove(proof, &[band], source)?);
        }
        let (mut parts, premises) = (Vec::new(), [problem.context, problem.formula]);
        for (at, (digit, count)) in self.digits.iter().zip(&counts).enumerate() {
            let definition = match &digit.dial {
                Dial::Switch(lit) => {
                    let is_set = proof.terms.le(&Linear::constant(Int::ONE), count);
                    let halves = vec![proof.terms.iff(*lit, is_set), within(&mut proof.terms, count, &Int::ONE)];
                    proof.terms.and(halves)
                }
                _ => proof.terms.eq(&digit.portion, &count.times(&digit.weight)),
            };
            rest = rest.plus(&digit.portion).add_scaled(&-&digit.weight, count);
            let next = within(&mut proof.terms, &rest, &self.slack);
            let mut opaque = surface(
                &proof.terms,
                [],
                self.digits[at + 1..].iter().map(|later| &later.portion).chain([&self.amount]),
            );
            opaque.extend(premises.map(Lit::term));
            lemmas.push(proof.entail(&[&tails[at + 1]], &[&premises[..], &[band]].concat(), definition, &opaque)?);
            let query = Query::new([]).open([&digit.portion]);
            lemmas.push(query.prove(proof, &[definition, band], next)?);
            lemmas.push(query.prove(proof, &[definition, next], band)?);
            parts.push(definition);
            band = next;
        }
        parts.push(band);
        Ok((parts, lemmas))
    }

    /// For each digit but the first, and after the last: the lemma that bounds the sum of the portions from there on.
    fn tails(&self, proof: &mut Proof, problem: &Problem) -> Result<Vec<Lemma>> {
        let (mut tails, mut most) = (vec![proof.truth()], Int::ZERO);
        let premises = [problem.context, problem.formula];
        for (at, digit) in self.digits.iter().enumerate().skip(1).rev() {
            let own = digit.most().expect("only the heaviest digit may be unbounded");
            let goal = within(&mut proof.terms, &digit.portion, &own);
            let needed = if matches!(digit.dial, Dial::Switch(_)) { &[] } else { &premises[..] };
            let bounded = proof.entail(&[], needed, goal, &[])?;
            most = &most + &own;
            let goal = within(&mut proof.terms, &total(&self.digits[at..]), &most);
            tails.push(Query::new([&bounded, &tails[tails.len() - 1]]).hide(premises).prove(proof, &premises, goal)?);
        }
        tails.push(proof.truth());
        tails.reverse();
        Ok(tails)
    }
}

/// The context, and the conjuncts that bound one term by a constant or by one other.
fn bounds(terms: &Builder, problem: &Problem, conjuncts: &[Lit]) -> Vec<Lit> {
    let short = conjuncts.iter().filter(|&&lit| terms.as_inequality(lit).is_some_and(|row| row.terms.len() <= 2));
    short.copied().chain([problem.context]).collect()
}

fn count_determined(digits: &[Digit], slack: &Int) -> usize {
    let Some(mut rest) = digits[1..].iter().try_fold(slack.clone(), |sum, digit| Some(&sum + &digit.most()?)) else {
        return 0;
    };
    for (at, digit) in digits.iter().enumerate() {
        if digit.weight <= rest || matches!(digit.dial, Dial::Gate) {
            return at;
        }
        rest = &rest - &digits.get(at + 1).and_then(Digit::most).unwrap_or(Int::ZERO);
    }
    digits.len()
}
