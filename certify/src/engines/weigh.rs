//! Makes one cost of several, as the digits of a mixed radix.
//!
//! If each later cost cⱼ lies in a range of wⱼ values from lⱼ, the lexicographic order is the order of Sₙ, where S₁ = c₁
//! and Sⱼ = wⱼ·Sⱼ₋₁ + (cⱼ − lⱼ). The least costs are the digits of the least Sₙ. They appear in the proof only.

use super::query::Query;
use super::{Least, Level, Problem, Solution};
use crate::analysis::mentions::Mentions;
use crate::analysis::ranges::Ranges;
use crate::error::{Error, Result};
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::{Lemma, Proof, Prover};
use pfns_terms::{Builder, LinearExt};

/// A cost after the first.
struct Digit {
    /// The cost less its least possible value and its addends without outputs.
    excess: Linear,
    /// The excess is below this.
    radix: Int,
}

/// Has `solve` solve the problem with its costs made one. `None` if it does not, or a later cost has no range.
pub(super) fn with_one_cost(
    proof: &mut Proof,
    problem: &Problem,
    solve: impl FnOnce(&mut Proof, &Problem) -> Result<Option<Solution>>,
) -> Result<Option<Solution>> {
    let Some(digits) = digits(&proof.terms, problem) else { return Ok(None) };
    let total = digits.iter().fold(problem.costs[0].clone(), |sum, digit| digit.excess.add_scaled(&digit.radix, &sum));
    let Some(mut solution) = solve(proof, &Problem { costs: vec![total], ..problem.clone() })? else { return Ok(None) };
    let whole = solution.optima.remove(0);

    // The least value of each Sⱼ, the last first.
    let mut prefixes = vec![whole.level.value.clone()];
    for digit in digits.iter().rev() {
        prefixes.push(proof.terms.div(&prefixes[prefixes.len() - 1], &digit.radix));
    }
    prefixes.reverse();
    let mut values = vec![prefixes[0].clone()];
    for ((digit, cost), pair) in digits.iter().zip(&problem.costs[1..]).zip(prefixes.windows(2)) {
        values.push(cost.minus(&digit.excess).plus(&pair[1].add_scaled(&-&digit.radix, &pair[0])));
    }

    let mut facts = prove_ranges(proof, problem, &digits)?;
    facts.extend([whole.attained, whole.bound, solution.sound.clone()]);
    let (premises, mut rival) = (solution.premises(problem.context), vec![problem.context, problem.formula]);
    let quotients = prefixes.iter().filter(|&prefix| *prefix != whole.level.value);
    for (cost, value) in problem.costs.iter().zip(values) {
        let level = Level::new(&mut proof.terms, cost, value);
        let query = Query::new(&facts).open(quotients.clone()).hide(premises.iter().copied().chain([problem.formula]));
        let (attained, bound) =
            (query.prove(proof, &premises, level.as_good)?, query.prove(proof, &rival, level.no_better)?);
        rival.push(level.as_good);
        facts.extend([attained.clone(), bound.clone()]);
        solution.optima.push(Least { level, attained, bound });
    }
    Ok(Some(solution))
}

fn digits(terms: &Builder, problem: &Problem) -> Option<Vec<Digit>> {
    let mut ranges = Ranges::new(terms, &[problem.context, problem.formula]);
    let mut mentions = Mentions::new(&problem.outputs);
    let digit = |cost: &Linear| {
        let open = mentions.open_part(terms, cost);
        let range = ranges.sum(terms, &open);
        let (low, high) = (range.low?, range.high?);
        (low <= high).then(|| Digit { radix: &(&high - &low) + &Int::ONE, excess: open.offset(&-&low) })
    };
    problem.costs[1..].iter().map(digit).collect()
}

/// For each digit, the two lemmas that the context and the formula keep it within its radix.
fn prove_ranges(proof: &mut Proof, problem: &Problem, digits: &[Digit]) -> Result<Vec<Lemma>> {
    let (mut prover, mut lemmas) = (Prover::assuming(proof, &[problem.context, problem.formula]), Vec::new());
    for Digit { excess, radix } in digits {
        let ends: [Lit; 2] =
            [excess.negated(), excess.clone().offset(&(&Int::ONE - radix))].map(|sum| proof.terms.atom(sum));
        for end in ends {
            lemmas.push(prover.prove(proof, &[], end)?.ok_or_else(|| Error::Internal("a range does not hold".into()))?);
        }
    }
    Ok(lemmas)
}
