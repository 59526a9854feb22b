//! Quotients and remainders in as few bits as will do, and comparisons of sums that have more than 64.

use super::gates::{Gate, Range};
use super::graph::Graph;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{IntExt, LinearExt};

const HALF_WORD: Range = Range::new(0, u32::MAX as i64);
/// A wide comparison drops this much in a round. Any number of products of two such digits add up within 64 bits.
const DIGIT: Int = Int::new(1 << 16);

/// ⌊`sum` / `divisor`⌋ for a positive divisor, unless that needs a value beyond 64 bits.
pub(super) fn quotient(graph: &mut Graph, sum: &Linear, divisor: &Int) -> Option<Linear> {
    let range = graph.range(sum);
    let is_narrow = |range: Range| Range::point(&(&range.width() + divisor)).within(&HALF_WORD);
    let is_shift = divisor.small().is_some_and(|divisor| divisor.count_ones() == 1);
    if let Some(few) = few_quotients(graph, sum, divisor) {
        return Some(few);
    }
    divisor.small()?;
    if !range.within(&Range::WORD) {
        let (whole, rest) = split(graph, sum, divisor);
        return graph.fits(&rest).then(|| whole.plus(&plain_quotient(graph, &rest, divisor)));
    }
    // Two divisions of 32 bits take less than one of 64 on a small processor.
    if let [(id, _)] = sum.terms[..]
        && !is_shift
        && !is_narrow(range)
        && graph.nodes[id.index()].range.width() <= HALF_WORD.high
        && let (whole, rest) = split(graph, sum, divisor)
        && is_narrow(graph.range(&rest))
    {
        return Some(whole.plus(&plain_quotient(graph, &rest, divisor)));
    }
    Some(plain_quotient(graph, sum, divisor))
}

/// A quotient that has one value, or two, which a comparison tells apart.
fn few_quotients(graph: &mut Graph, sum: &Linear, divisor: &Int) -> Option<Linear> {
    let range = graph.range(sum);
    let (low, high) = (range.low.div_floor(divisor), range.high.div_floor(divisor));
    if &high - &low > Int::ONE {
        return None;
    }
    let is_high = graph.nonpositive(&sum.negated().offset(&(&high * divisor)));
    let step = graph.ite(is_high, &Linear::constant(&high - &low), &Linear::constant(Int::ZERO));
    Some(step.offset(&low))
}

/// The quotient of a sum that fits. Multiples of the divisor are added where that saves the sign, or 32 bits.
fn plain_quotient(graph: &mut Graph, sum: &Linear, divisor: &Int) -> Linear {
    if let Some(few) = few_quotients(graph, sum, divisor) {
        return few;
    }
    if divisor.is_one() {
        return sum.clone();
    }
    let range = graph.range(sum);
    let least = range.low.div_floor(divisor);
    let moved = sum.clone().offset(&-&(&least * divisor));
    let helps = if range.low.is_negative() {
        graph.fits(&moved)
    } else {
        !range.within(&HALF_WORD) && graph.range(&moved).within(&HALF_WORD)
    };
    let (dividend, taken) = if helps { (graph.word(&moved), least) } else { (graph.word(sum), Int::ZERO) };
    let Range { low, high } = &graph.nodes[dividend.index()].range;
    let range = Range { low: low.div_floor(divisor), high: high.div_floor(divisor) };
    graph.term(Gate::Div(dividend, divisor.clone()), range).offset(&taken)
}

/// `sum` as `divisor` · whole + rest, where each term of the rest is below the square of the divisor.
fn split(graph: &mut Graph, sum: &Linear, divisor: &Int) -> (Linear, Linear) {
    let mut wholes = Vec::new();
    let mut rests = Vec::new();
    for (id, factor) in &sum.terms {
        let multiple = if factor.is_negative() { factor.div_ceil(divisor) } else { factor.div_floor(divisor) };
        let (left, term) = (factor - &(&multiple * divisor), Linear::term(*id));
        wholes.push((multiple, term.clone()));
        if left.is_zero() || graph.range(&term).within(&Range { low: -divisor, high: divisor.clone() }) {
            rests.push((left, term));
        } else {
            let part = plain_quotient(graph, &term, divisor);
            rests.push((left.clone(), remainder(graph, *id, &part, divisor)));
            wholes.push((left, part));
        }
    }
    let total = |parts: &[(Int, Linear)], constant: Int| {
        Linear::sum(&parts.iter().map(|(factor, part)| (factor, part)).collect::<Vec<_>>(), constant)
    };
    (total(&wholes, sum.constant.div_floor(divisor)), total(&rests, sum.constant.mod_floor(divisor)))
}

/// What `quotient` leaves of a gate, as one gate.
fn remainder(graph: &mut Graph, id: TermId, quotient: &Linear, divisor: &Int) -> Linear {
    let dividend = match quotient.terms.first().map(|first| graph.gate(first.0)) {
        Some(Gate::Div(moved, _)) => *moved,
        _ => id,
    };
    graph.term(Gate::Mod(dividend, divisor.clone()), Range { low: Int::ZERO, high: divisor - &Int::ONE })
}

/// The same sum with each x − k·⌊x / k⌋ as one remainder, whose range is known and which cannot overflow.
pub(super) fn with_remainders(graph: &mut Graph, mut sum: Linear) -> Linear {
    let is_quotient = |id: &TermId| matches!(graph.gate(*id), Gate::Div(..));
    let quotients: Vec<TermId> = sum.terms.iter().rev().map(|entry| entry.0).filter(is_quotient).collect();
    for id in quotients {
        let Gate::Div(dividend, divisor) = graph.gate(id).clone() else { continue };
        let coefficient = sum.coefficient(id);
        if coefficient.is_zero() || !coefficient.mod_floor(&divisor).is_zero() {
            continue;
        }
        let factor = -&coefficient.div_floor(&divisor);
        let spelled = if let Gate::Sum(form) = graph.gate(dividend) { Some(form.clone()) } else { None };
        let occurs = |form: &Linear| form.terms.iter().all(|(id, own)| sum.coefficient(*id) == &factor * own);
        if let Some(form) = spelled.into_iter().chain([Linear::term(dividend)]).find(occurs) {
            let remainder = remainder(graph, dividend, &Linear::term(id), &divisor);
            sum = sum.without(id).add_scaled(&factor, &remainder.minus(&form));
        }
    }
    with_digits(graph, sum)
}

/// The same sum with each ⌊x / j⌋ − k·⌊x / (j·k)⌋ as the remainder of the first quotient.
fn with_digits(graph: &mut Graph, mut sum: Linear) -> Linear {
    let quotient = |(id, _): &(TermId, Int)| match graph.gate(*id) {
        Gate::Div(dividend, divisor) => Some((*dividend, divisor.clone(), *id)),
        _ => None,
    };
    let mut quotients: Vec<(TermId, Int, TermId)> = sum.terms.iter().filter_map(quotient).collect();
    quotients.sort();
    for pair in quotients.windows(2) {
        let ((dividend, fine, first), (other, coarse, second)) = (&pair[0], &pair[1]);
        let (radix, factor) = (coarse.div_floor(fine), sum.coefficient(*first));
        let is_digit =
            dividend == other && &radix * fine == *coarse && sum.coefficient(*second) == -&(&factor * &radix);
        if is_digit && !factor.is_zero() {
            let range = Range { low: Int::ZERO, high: &radix - &Int::ONE };
            let digit = graph.term(Gate::Mod(*first, radix), range);
            sum = sum.without(*first).without(*second).add_scaled(&factor, &digit);
        }
    }
    sum
}

/// Whether a sum of any size is at most 0, from sums that fit: s ≤ 0 exactly if ⌊(s − 1) / k⌋ + 1 ≤ 0.
pub(super) fn wide_nonpositive(graph: &mut Graph, mut sum: Linear) -> Lit {
    while !graph.fits(&sum) {
        let (whole, rest) = split(graph, &sum.offset(&Int::MINUS_ONE), &DIGIT);
        sum = whole.plus(&plain_quotient(graph, &rest, &DIGIT)).offset(&Int::ONE);
    }
    let value = Linear::term(graph.word(&sum));
    graph.nonpositive(&value)
}
