//! The graph of the circuit's function, as an existential formula of linear atoms.
//!
//! Each gate that is not linear gets a bound variable, and a condition that only the gate's value meets.

use super::expression::{Expressions, NODE_BYTES, Node, NodeId, Op};
use pfns_kernel::{Int, Sort};
use pfns_terms::budget::Budget;
use pfns_terms::limits::Exceeded;

/// The formula under the quantifier, and how many integers it binds.
///
/// Variables from `inputs` on stand for the outputs, which have the given `values`. The bound ones follow.
pub fn formula(
    graph: &mut Expressions,
    inputs: usize,
    values: &[NodeId],
    budget: &Budget,
) -> Result<(NodeId, usize), Exceeded> {
    let mut used = vec![false; graph.len()];
    values.iter().for_each(|value| used[value.index()] = true);
    for id in graph.ids().rev() {
        if used[id.index()] {
            graph[id].operands().iter().for_each(|operand| used[operand.index()] = true);
        }
    }
    let mut images: Vec<NodeId> = graph.ids().collect();
    let mut conditions = Vec::new();
    for id in graph.ids().filter(|id| used[id.index()]) {
        let &Node::Apply(op, ref operands) = &graph[id] else { continue };
        let operands: Vec<NodeId> = operands.iter().map(|operand| images[operand.index()]).collect();
        let before = graph.len();
        let is_linear = !matches!(op, Op::Ite | Op::Div | Op::Mod | Op::Abs | Op::Max | Op::E);
        images[id.index()] = if is_linear || graph.sort(id) == Sort::Bool {
            graph.apply(op, operands)
        } else {
            let bound = graph.add(Node::Variable(inputs + values.len() + conditions.len(), Sort::Int));
            let (value, condition) = define(graph, op, &operands, bound);
            conditions.push(condition);
            value
        };
        budget.keep((graph.len() - before) as u64 * NODE_BYTES)?;
    }
    let bound = conditions.len();
    for (index, value) in values.iter().enumerate() {
        let output = graph.add(Node::Variable(inputs + index, graph.sort(*value)));
        conditions.push(graph.apply(Op::Equal, [output, images[value.index()]]));
    }
    Ok((graph.join(Op::And, conditions), bound))
}

/// The gate's value in terms of `bound`, and the condition on `bound`.
fn define(graph: &mut Expressions, op: Op, operands: &[NodeId], bound: NodeId) -> (NodeId, NodeId) {
    let zero = graph.integer(&Int::ZERO);
    let (condition, a, b) = match (op, operands) {
        (Op::Div | Op::Mod, &[dividend, divisor]) => {
            let multiple = graph.apply(Op::Multiply, [divisor, bound]);
            let remainder = graph.apply(Op::Subtract, [dividend, multiple]);
            let range = [graph.apply(Op::AtMost, [zero, remainder]), graph.apply(Op::Less, [remainder, divisor])];
            return (if op == Op::Div { bound } else { remainder }, graph.apply(Op::And, range));
        }
        (Op::Max, &[a, b]) => (graph.apply(Op::AtMost, [b, a]), a, b),
        (Op::E, &[x, y]) => (graph.apply(Op::Equal, [x, zero]), y, zero),
        (Op::Abs, &[a]) => (graph.apply(Op::AtMost, [zero, a]), a, graph.apply(Op::Subtract, [a])),
        _ => (operands[0], operands[1], operands[2]),
    };
    let cases = [(condition, a), (graph.not(condition), b)].map(|(guard, value)| {
        let equation = graph.apply(Op::Equal, [bound, value]);
        graph.apply(Op::And, [guard, equation])
    });
    (bound, graph.apply(Op::Or, cases))
}
