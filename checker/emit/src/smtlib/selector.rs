//! The last way to keep a text linear: one function that holds many results, and Boolean parameters that select one.
//!
//! An SMT-LIB function has one value. So where many outputs share a wide network, as those of a sorter do, both a copy
//! for each output and a helper for each gate take quadratic space.

use super::expression::{Expressions, Node, NodeId};
use super::printer::{Binder, Printer};
use super::symbols::Symbols;
use pfns_kernel::Sort;
use pfns_terms::limits::Exceeded;

/// The function for all the results of one sort.
pub struct Selector {
    name: String,
    /// The inputs, then the bits of a result's position, the lowest first.
    parameters: Vec<Binder>,
    inputs: usize,
    /// Sorted.
    results: Vec<NodeId>,
    root: NodeId,
}

impl Selector {
    /// One for each sort that the results have.
    pub fn all(graph: &mut Expressions, results: &[NodeId], inputs: &[Binder], symbols: &Symbols) -> Vec<Selector> {
        let selector = |(number, sort)| {
            let mut results: Vec<NodeId> = results.iter().copied().filter(|&id| graph.sort(id) == sort).collect();
            results.sort_unstable();
            results.dedup();
            let (mut level, mut parameters) = (results.clone(), inputs.to_vec());
            while level.len() > 1 {
                let bit = graph.add(Node::Variable(parameters.len(), Sort::Bool));
                parameters.push((symbols.fresh('b', parameters.len() - inputs.len()), Sort::Bool));
                let choose = |pair: &[NodeId]| pair.get(1).map_or(pair[0], |&odd| graph.ite(bit, odd, pair[0]));
                level = level.chunks(2).map(choose).collect();
            }
            let name = symbols.fresh('s', number);
            Some(Selector { name, parameters, inputs: inputs.len(), results, root: *level.first()? })
        };
        [Sort::Int, Sort::Bool].into_iter().enumerate().filter_map(selector).collect()
    }

    pub fn define(&self, printer: &mut Printer, graph: &Expressions) -> Result<(), Exceeded> {
        printer.header(&self.name, &self.parameters, graph.sort(self.root))?;
        printer.body(self.root, &self.parameters)
    }

    /// The call that gives `result`, if it is one of this function's.
    pub fn call(&self, result: NodeId) -> Option<String> {
        let position = self.results.binary_search(&result).ok()?;
        let (inputs, bits) = self.parameters.split_at(self.inputs);
        let bits = (0..bits.len()).map(|bit| if position >> bit & 1 == 1 { "true" } else { "false" });
        let arguments: Vec<&str> = inputs.iter().map(|input| input.0.as_str()).chain(bits).collect();
        Some(if arguments.is_empty() { self.name.clone() } else { format!("({} {})", self.name, arguments.join(" ")) })
    }
}
