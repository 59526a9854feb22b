//! Arranges the sums of a graph: what several have in common is added once, and none is long or compared beyond 64 bits.

use super::division::wide_nonpositive;
use super::gates::{Gate, Node, Range, interval, needed};
use super::graph::Graph;
use super::tuning::ADDENDS;
use pfns_kernel::{Int, Linear, TermId};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeMap;

type Addend = (TermId, Int);

/// `sum` ≤ 0 as a comparison of two sums with positive coefficients, so that `x < y` subtracts nothing.
pub(super) struct Sides {
    pub left: Linear,
    pub right: Linear,
    pub is_strict: bool,
}

impl Sides {
    pub fn of(sum: &Linear) -> Sides {
        let side = |sum: &Linear| {
            let terms = sum.terms.iter().filter(|entry| entry.1.is_positive()).cloned().collect();
            Linear { terms, constant: Int::ZERO }
        };
        let mut sides = Sides { left: side(sum), right: side(&sum.negated()), is_strict: false };
        if sides.left.terms.is_empty() {
            sides.left.constant = sum.constant.clone();
        } else if sides.right.terms.is_empty() || !sum.constant.is_positive() {
            sides.right.constant = -&sum.constant;
        } else {
            (sides.left.constant, sides.is_strict) = (&sum.constant - &Int::ONE, true);
        }
        sides
    }

    /// A range that holds every value on the way to either side.
    pub fn span(&self, nodes: &[Node]) -> Range {
        let span = |side: &Linear| span(nodes, side).hull(&interval(nodes, side));
        span(&self.left).hull(&span(&self.right))
    }
}

/// The parts of a sum in the order of adding, with `None` for the constant. That leads if no term is positive.
pub(super) fn addends(sum: &Linear) -> Vec<(Option<TermId>, Int)> {
    let terms = sum.terms.iter().map(|(id, factor)| (Some(*id), factor.clone()));
    let (mut parts, negative): (Vec<_>, Vec<_>) = terms.partition(|part| part.1.is_positive());
    if parts.is_empty() || !sum.constant.is_zero() {
        parts.push((None, sum.constant.clone()));
    }
    parts.extend(negative);
    parts
}

/// A range that holds every operand, product and partial sum on the way to a sum, though not the sum itself.
pub(super) fn span(nodes: &[Node], sum: &Linear) -> Range {
    let mut total = Range::new(0, 0);
    let mut span = total.clone();
    for (position, (id, factor)) in addends(sum).into_iter().enumerate() {
        let operand = id.map_or(Range::new(1, 1), |id| nodes[id.index()].range.clone());
        let written = if position == 0 { factor.clone() } else { factor.abs() };
        span = span.hull(&total).hull(&operand).hull(&Range::point(&written)).hull(&operand.times(&written));
        total = total.plus(&operand.times(&factor));
    }
    span
}

/// Rewrites the sums that `roots` need.
pub(super) fn arrange(graph: &mut Graph, roots: &[TermId]) {
    narrow_comparisons(graph, roots);
    share(graph, roots);
    for id in needed(&graph.nodes, roots) {
        let (Gate::Sum(sum) | Gate::Le(sum) | Gate::Wrapped(sum)) = graph.gate(id).clone() else { continue };
        let sum = factored(graph, sum);
        shorten(graph, id, sum);
    }
}

fn is_plain(graph: &Graph, comparison: &Linear) -> bool {
    Sides::of(comparison).span(&graph.nodes).within(&Range::WORD)
}

/// Leaves only comparisons whose sides fit.
fn narrow_comparisons(graph: &mut Graph, roots: &[TermId]) {
    for id in needed(&graph.nodes, roots) {
        if let Gate::Le(sum) = graph.gate(id).clone()
            && !is_plain(graph, &sum)
        {
            let lit = wide_nonpositive(graph, sum);
            graph.nodes[id.index()].gate = Gate::And(vec![lit]);
        }
    }
}

/// Gives a gate another sum of the same value, unless it is the gate itself or spoils a comparison.
fn rewrite(graph: &mut Graph, id: TermId, sum: Linear) {
    let is_allowed = sum.coefficient(id).is_zero() && (!matches!(graph.gate(id), Gate::Le(_)) || is_plain(graph, &sum));
    if let Gate::Sum(old) | Gate::Le(old) | Gate::Wrapped(old) = &mut graph.nodes[id.index()].gate
        && is_allowed
    {
        *old = sum;
    }
}

fn total(addends: impl IntoIterator<Item = Addend>, constant: Int) -> Linear {
    let terms = addends.into_iter().collect();
    Linear::sum(&[(&Int::ONE, &Linear { terms, constant: Int::ZERO })], constant)
}

/// A new gate for part of a sum, if that fits. A shared gate could come to depend on the sum that it is a part of.
fn part(graph: &mut Graph, addends: impl IntoIterator<Item = Addend>) -> Option<TermId> {
    let sum = total(addends, Int::ZERO);
    let range = graph.range(&sum);
    range.within(&Range::WORD).then(|| graph.fresh(Gate::Sum(sum), range))
}

/// A beginning that some sums have, up to their sign, when each lists its most common terms first.
#[derive(Default)]
struct Prefix {
    sums: usize,
    gate: Option<TermId>,
}

/// Gives each prefix at which sums part a gate. The running totals of a greedy choice thus take one addition each.
fn share(graph: &mut Graph, roots: &[TermId]) {
    let sum_of = |id: TermId| match graph.gate(id) {
        Gate::Sum(sum) | Gate::Le(sum) if sum.terms.len() > 1 => Some((id, sum.clone())),
        _ => None,
    };
    let mut sums: Vec<(TermId, Linear)> = needed(&graph.nodes, roots).into_iter().filter_map(sum_of).collect();
    let mut uses: FxHashMap<TermId, usize> = FxHashMap::default();
    sums.iter().flat_map(|(_, sum)| &sum.terms).for_each(|entry| *uses.entry(entry.0).or_default() += 1);

    let mut prefixes = vec![Prefix::default()];
    let mut longer: FxHashMap<(usize, Addend), usize> = FxHashMap::default();
    let mut paths = Vec::new();
    for (id, sum) in &mut sums {
        let is_field = |id: TermId| matches!(graph.gate(id), Gate::Field(_));
        sum.terms.sort_by_key(|entry| (Reverse(uses[&entry.0]), is_field(entry.0), entry.0));
        let sign = if sum.terms[0].1.is_negative() { Int::MINUS_ONE } else { Int::ONE };
        // A comparison of two values takes no addition, and so has none to share.
        let is_free = sum.terms.len() == 2 && matches!(graph.gate(*id), Gate::Le(_));
        let mut path = vec![0];
        for (term, factor) in sum.terms.iter().filter(|_| !is_free) {
            let next = *longer.entry((path[path.len() - 1], (*term, factor * &sign))).or_insert(prefixes.len());
            prefixes.resize_with(prefixes.len().max(next + 1), Prefix::default);
            prefixes[next].sums += 1;
            path.push(next);
        }
        paths.push((sign, path));
    }
    for ((id, sum), (sign, path)) in sums.into_iter().zip(paths) {
        let (mut pending, is_comparison): (Vec<Addend>, _) = (Vec::new(), matches!(graph.gate(id), Gate::Le(_)));
        for (length, (term, factor)) in (1..path.len()).zip(&sum.terms) {
            pending.push((*term, factor * &sign));
            let going_on = path.get(length + 1).map_or(0, |&next| prefixes[next].sums);
            let prefix = &mut prefixes[path[length]];
            // The last of a run of totals is made like the others, so that one loop can do them all.
            let ends_run = is_comparison && pending.len() == 2 && length > 2 && length + 1 == sum.terms.len();
            if length > 1 && prefix.sums > going_on.max(1) || ends_run {
                prefix.gate = prefix.gate.or_else(|| part(graph, pending.clone()));
                pending = prefix.gate.map_or(pending, |gate| vec![(gate, Int::ONE)]);
            }
        }
        if !pending.is_empty() {
            rewrite(graph, id, total(pending, Int::ZERO).times(&sign).offset(&sum.constant));
        }
    }
}

/// The same sum with one product for all the terms that have one coefficient, up to its sign.
fn factored(graph: &mut Graph, sum: Linear) -> Linear {
    let mut groups: BTreeMap<Int, Vec<Addend>> = BTreeMap::new();
    sum.terms.into_iter().for_each(|entry| groups.entry(entry.1.abs()).or_default().push(entry));
    let mut addends = Vec::new();
    for (magnitude, group) in groups {
        let factor = group[0].1.clone();
        let is_worth_it = (2..=ADDENDS).contains(&group.len()) && !magnitude.is_one();
        let divided = group.iter().map(|(id, own)| (*id, if *own == factor { Int::ONE } else { Int::MINUS_ONE }));
        let gate = if is_worth_it { part(graph, divided) } else { None };
        addends.extend(gate.map_or(group, |gate| vec![(gate, factor)]));
    }
    total(addends, sum.constant)
}

/// Gives a gate this sum. A long one becomes a chain of running totals, which wrap around if one may not fit.
fn shorten(graph: &mut Graph, id: TermId, sum: Linear) {
    if sum.terms.len() <= ADDENDS {
        return rewrite(graph, id, sum);
    }
    let mut running = Linear::constant(sum.constant.clone());
    let mut wraps = false;
    for addend in &sum.terms {
        let next = running.plus(&total([addend.clone()], Int::ZERO));
        let range = interval(&graph.nodes, &next);
        wraps |= !range.within(&Range::WORD);
        let gate =
            if wraps { graph.fresh(Gate::Wrapped(next), Range::WORD) } else { graph.fresh(Gate::Sum(next), range) };
        running = Linear::term(gate);
    }
    match graph.gate(id) {
        Gate::Le(_) if wraps => {
            let Sides { left, right, is_strict } = Sides::of(&sum);
            let [left, right] = [left, right].map(|side| long_side(graph, side));
            rewrite(graph, id, left.minus(&right).offset(&Int::new(is_strict.into())));
        }
        Gate::Sum(_) if wraps => graph.nodes[id.index()].gate = Gate::Wrapped(running),
        _ => rewrite(graph, id, running),
    }
}

/// One side of a comparison as a gate of its own, if it fits.
fn long_side(graph: &mut Graph, side: Linear) -> Linear {
    let range = interval(&graph.nodes, &side);
    if side.terms.is_empty() || !range.within(&Range::WORD) {
        return side;
    }
    let id = graph.fresh(Gate::Sum(side.clone()), range);
    shorten(graph, id, side);
    Linear::term(id)
}
