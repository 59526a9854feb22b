//! Chooses the nodes that get a `define-fun` of their own.
//!
//! A `let` shares a node within one function only. Between functions, a node is either written again or made a helper.
//! A helper costs its parameters at each call, and a solver expands its whole body there, so repeating is better until
//! the text would grow by more than a small factor.

use super::expression::{Expressions, Node, NodeId};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// In order of preference: a node becomes a helper once more than so many functions need it.
const THRESHOLDS: [usize; 5] = [usize::MAX, 64, 16, 4, 1];
/// In order of preference: the factors by which the text may exceed the graph.
const GROWTH: [usize; 2] = [4, 16];
/// A text of so many symbols is short, whatever the graph.
const SHORT: usize = 1000;

/// Each helper, and the parameters that it takes.
pub type Helpers = BTreeMap<NodeId, Range<usize>>;

/// `None` if no choice keeps the text small.
pub fn choose(graph: &Expressions, roots: &[NodeId], parameters: usize) -> Option<Helpers> {
    let mut reads: Vec<Range<usize>> = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let below = graph[id].operands().iter().map(|operand| reads[operand.index()].clone());
        let hull = below.filter(|range| !range.is_empty()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        reads.push(if let Node::Variable(index, _) = graph[id] { index..index + 1 } else { hull.unwrap_or(0..0) });
    }
    let size: usize = graph.ids().map(|id| 1 + graph[id].operands().len()).sum();
    let size = SHORT + size + roots.len().saturating_mul(parameters);
    let mut choices = GROWTH.into_iter().flat_map(|growth| THRESHOLDS.map(|threshold| (threshold, growth)));
    choices.find_map(|(threshold, growth)| plan(graph, roots, &reads, threshold, size.saturating_mul(growth)))
}

/// The helpers at one threshold, unless the text would have more than `allowed` symbols.
fn plan(
    graph: &Expressions,
    roots: &[NodeId],
    reads: &[Range<usize>],
    threshold: usize,
    mut allowed: usize,
) -> Option<Helpers> {
    // For each node, the sets of functions that reach it. A function is known by its root.
    let mut reached: Vec<Vec<Rc<[NodeId]>>> = vec![Vec::new(); graph.len()];
    roots.iter().for_each(|&root| reached[root.index()].push(Rc::new([root])));
    let mut helpers = Helpers::new();
    for id in graph.ids().rev() {
        let operands = graph[id].operands();
        let mut users: Vec<NodeId> = std::mem::take(&mut reached[id.index()]).concat();
        if users.is_empty() || operands.is_empty() {
            continue;
        }
        users.sort_unstable();
        users.dedup();
        let reads = reads[id.index()].clone();
        let is_flat = operands.len() <= 2 && operands.iter().all(|&operand| graph[operand].operands().is_empty());
        if users.len() > threshold && !is_flat {
            allowed = allowed.checked_sub((users.len() + 1) * (reads.len() + 1))?;
            helpers.insert(id, reads);
            users = vec![id];
        }
        allowed = allowed.checked_sub(users.len() * (operands.len() + 1))?;
        let users: Rc<[NodeId]> = users.into();
        for &operand in operands.iter().filter(|&&operand| !graph[operand].operands().is_empty()) {
            reached[operand.index()].push(users.clone());
        }
    }
    Some(helpers)
}
