//! The circuit while it is swept: which terms are in use, which are settled, and what a replacement would save.

use crate::minimize::plan::Circuit;
use crate::minimize::size::Size;
use crate::tuning::FREED_GATES;
use pfns_kernel::{Lit, Sort, Term, TermId};
use pfns_prover::logic::{operands, postorder};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;

#[derive(Default)]
pub(super) struct Node {
    /// The longest path to a variable or a constant.
    pub depth: usize,
    /// 1 + the position of the last output that it reads, or 0.
    pub rank: usize,
    /// How often roots and gates in use mention it.
    pub users: usize,
    /// Whether it has been kept or replaced. Its care is then fixed, so it can gain no user.
    pub is_settled: bool,
    /// The conditions of its uses so far.
    conditions: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: FxHashMap<TermId, Node>,
    ranks: FxHashMap<TermId, usize>,
    /// The terms that have a use and are not settled, the deepest first.
    queue: BinaryHeap<(usize, TermId)>,
    /// The circuit's Boolean and integer terms, the shallowest first.
    booleans: Vec<TermId>,
    integers: Vec<TermId>,
    /// No settled term is shallower.
    watermark: usize,
}

impl std::ops::Index<TermId> for Graph {
    type Output = Node;
    fn index(&self, id: TermId) -> &Node {
        &self.nodes[&id]
    }
}

impl Graph {
    /// `all` has the terms of the circuit, and may have more.
    pub fn new(terms: &Builder, circuit: &Circuit, all: &[TermId]) -> Graph {
        let ranks = circuit.outputs.iter().map(|output| output.0).zip(1..).collect();
        let mut graph = Graph { ranks, watermark: usize::MAX, ..Graph::default() };
        graph.admit(terms, all.iter().copied());
        circuit.roots().for_each(|root| _ = graph.retain(terms, root.term().0));
        let mut sorted = all.to_vec();
        sorted.sort_by_cached_key(|&id| graph[id].depth);
        (graph.booleans, graph.integers) = sorted.into_iter().partition(|&id| terms[id].sort() == Sort::Bool);
        graph
    }

    fn node(&mut self, id: TermId) -> &mut Node {
        self.nodes.entry(id).or_default()
    }

    /// Gives a node to each term at and below `roots`.
    fn admit(&mut self, terms: &Builder, roots: impl IntoIterator<Item = TermId>) {
        for id in postorder(terms, roots, |id| self.nodes.contains_key(&id), |_| false) {
            let depth = operands(terms, id).map(|operand| self[operand].depth + 1).max().unwrap_or(0);
            let rank = operands(terms, id).map(|operand| self[operand].rank).chain(self.ranks.get(&id).copied()).max();
            self.nodes.insert(id, Node { depth, rank: rank.unwrap_or(0), ..Node::default() });
        }
    }

    pub fn is_in_use(&self, id: TermId) -> bool {
        self.nodes.get(&id).is_some_and(|node| node.users > 0)
    }

    /// Notes that the value of a gate is needed where `condition` holds.
    pub fn demand(&mut self, id: TermId, condition: Lit) {
        let node = self.node(id);
        node.conditions.push(condition);
        if let (1, depth @ 1..) = (node.conditions.len(), node.depth) {
            self.queue.push((depth, id));
        }
    }

    /// Settles a gate all of whose users are settled. Gives it, and the conditions of its uses.
    pub fn settle_next(&mut self) -> Option<(TermId, Vec<Lit>)> {
        let (depth, id) = self.queue.pop()?;
        self.watermark = self.watermark.min(depth);
        let node = self.node(id);
        node.is_settled = true;
        Some((id, std::mem::take(&mut node.conditions)))
    }

    /// The terms of a sort that are in use and could stand in for `target`, the shallowest first.
    pub fn stand_ins(&self, sort: Sort, target: TermId) -> impl Iterator<Item = TermId> + '_ {
        let &Node { depth, rank, .. } = &self[target];
        let listed = if sort == Sort::Bool { &self.booleans } else { &self.integers };
        let nodes = listed.iter().map(|id| (*id, &self[*id])).take_while(move |(_, node)| node.depth <= depth);
        let is_free = |node: &Node| node.depth == 0 || node.users > 0 && !node.is_settled;
        nodes.filter(move |(_, node)| is_free(node) && node.rank <= rank).map(|(id, _)| id)
    }

    /// Counts one more user of a term. Gives the size of what thereby comes into use.
    fn retain(&mut self, terms: &Builder, root: TermId) -> Size {
        let (mut pending, mut added) = (vec![root], Size::default());
        while let Some(id) = pending.pop() {
            self.node(id).users += 1;
            if self[id].users == 1 {
                added += Size::of_gate(terms, id);
                pending.extend(operands(terms, id));
            }
        }
        added
    }

    /// Counts one user fewer of each of `pending`, and so on below what falls out of use, for at most `limit` gates.
    /// Gives the size of that, and the terms that lost a user.
    fn release(&mut self, terms: &Builder, mut pending: Vec<TermId>, limit: usize) -> (Size, Vec<TermId>) {
        let (mut freed, mut released) = (Size::default(), Vec::new());
        while let Some(id) = pending.pop().filter(|_| freed.gates < limit) {
            self.node(id).users -= 1;
            released.push(id);
            if self[id].users == 0 {
                freed += Size::of_gate(terms, id);
                pending.extend(operands(terms, id));
            }
        }
        (freed, released)
    }

    /// Whether `other` may replace the gate that was settled last, and the circuit would then be smaller.
    pub fn would_gain(&mut self, terms: &Builder, target: TermId, other: TermId) -> bool {
        self.admit(terms, [other]);
        let above_watermark = postorder(terms, [other], |id| self[id].depth < self.watermark, |_| false);
        if self[other].rank > self[target].rank || above_watermark.iter().any(|&id| self[id].is_settled) {
            return false;
        }
        let added = self.retain(terms, other);
        let (mut freed, released) = self.release(terms, operands(terms, target).collect(), FREED_GATES);
        released.into_iter().for_each(|id| self.node(id).users += 1);
        self.release(terms, vec![other], usize::MAX);
        freed += Size::of_gate(terms, target);
        // Of two ways to write the same, a reader prefers a maximum or a minimum.
        let reads_better = matches!((&terms[target], &terms[other]), (Term::Ite(..), Term::Max(..) | Term::Min(..)));
        added.is_below(freed)
            || added == freed && reads_better
            || added.gates + 1 < freed.gates && added.weight() < freed.weight()
    }

    /// Moves the users of `target` to `other`. Gives the number of gates saved.
    pub fn replace(&mut self, terms: &Builder, target: TermId, other: TermId) -> usize {
        let added = self.retain(terms, other);
        self.node(other).users += std::mem::take(&mut self.node(target).users) - 1;
        let (freed, _) = self.release(terms, operands(terms, target).collect(), usize::MAX);
        (freed.gates + 1).saturating_sub(added.gates)
    }
}
