//! Arranges the Boolean gates of a graph in forms that take fewer instructions.

use super::gates::{Gate, Range, needed};
use super::graph::Graph;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashSet;

/// Rewrites the gates that `roots` need.
pub(super) fn arrange(graph: &mut Graph, roots: &[TermId]) {
    let order = needed(&graph.nodes, roots);
    let other_readers = order.iter().filter(|&&id| Band::of(graph, id).is_none());
    let kept: FxHashSet<TermId> =
        other_readers.flat_map(|&id| graph.gate(id).operands()).chain(roots.iter().copied()).collect();
    for id in order {
        if let Some(band) = Band::of(graph, id).filter(|band| !kept.contains(&band.absolute)) {
            graph.nodes[id.index()].gate = band.ends(graph);
        } else if let Some(gate) = last_link(graph, id) {
            graph.nodes[id.index()].gate = gate;
        }
    }
}

/// The test |`value`| ≤ `radius`.
struct Band {
    absolute: TermId,
    value: TermId,
    radius: Int,
}

impl Band {
    fn of(graph: &Graph, id: TermId) -> Option<Band> {
        let Gate::Le(sum) = graph.gate(id) else { return None };
        let [(absolute, factor)] = &sum.terms[..] else { return None };
        let Gate::Abs(value) = graph.gate(*absolute) else { return None };
        factor.is_one().then(|| Band { absolute: *absolute, value: *value, radius: -&sum.constant })
    }

    /// A test of both ends, which compilers make one comparison without a sign.
    fn ends(&self, graph: &mut Graph) -> Gate {
        let value = Linear::term(self.value);
        Gate::And([value.negated(), value].map(|side| graph.nonpositive(&side.offset(&-&self.radius))).into())
    }
}

/// A conjunction of a chain and two inputs, with the chain made one link longer first. Then one loop can do all of a
/// priority order, whose last link has no other reader.
fn last_link(graph: &mut Graph, id: TermId) -> Option<Gate> {
    let Gate::And(lits) = graph.gate(id) else { return None };
    let [first, second, chain] = lits[..] else { return None };
    let Gate::And(link) = graph.gate(chain.term()) else { return None };
    let [last, _] = link[..] else { return None };
    let is_input = |lit: Lit| matches!(graph.gate(lit.term()), Gate::Field(_));
    if chain.is_negated()
        || ![first, second, last].into_iter().all(is_input)
        || first.is_negated() == second.is_negated()
    {
        return None;
    }
    let (next, other) = if first.is_negated() == last.is_negated() { (first, second) } else { (second, first) };
    Some(Gate::And(vec![other, graph.fresh(Gate::And(vec![next, chain]), Range::FLAG).lit()]))
}
