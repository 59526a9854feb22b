//! Prints expressions as `define-fun`s, with a `let` for each node that a function uses twice.

use super::expression::{Expressions, Node, NodeId, Op};
use super::helpers::Helpers;
use super::symbols::Symbols;
use pfns_kernel::Sort;
use pfns_terms::budget::Budget;
use pfns_terms::limits::Exceeded;

/// An expression this deep is given a name, which keeps lines short and a reader's stack small.
const DEPTH: u32 = 48;

/// A variable as it is printed.
pub type Binder = (String, Sort);

/// What is known of a node within the function being printed.
#[derive(Clone, Copy, Default)]
struct Layout {
    uses: u32,
    /// Of its text, where named operands count as leaves.
    depth: u32,
    /// How many `let`s must be open for its text.
    level: u32,
    /// 0, or the number in its name.
    name: u32,
}

pub struct Printer<'a> {
    graph: &'a Expressions,
    symbols: &'a Symbols,
    helpers: &'a Helpers,
    budget: &'a Budget,
    layout: Vec<Layout>,
    pub text: String,
}

impl<'a> Printer<'a> {
    pub fn new(graph: &'a Expressions, symbols: &'a Symbols, helpers: &'a Helpers, budget: &'a Budget) -> Printer<'a> {
        Printer { graph, symbols, helpers, budget, layout: vec![Layout::default(); graph.len()], text: String::new() }
    }

    pub fn put(&mut self, pieces: &[&str]) -> Result<(), Exceeded> {
        for piece in pieces {
            self.budget.keep(piece.len() as u64)?;
            self.text.push_str(piece);
        }
        Ok(())
    }

    /// `((x Int) (p Bool))`.
    pub fn binders<'b>(&mut self, binders: impl IntoIterator<Item = &'b Binder>) -> Result<(), Exceeded> {
        self.put(&["("])?;
        for (index, (name, sort)) in binders.into_iter().enumerate() {
            self.put(&[if index == 0 { "(" } else { " (" }, name, " ", sort_name(*sort), ")"])?;
        }
        self.put(&[")"])
    }

    /// A definition, up to its body.
    pub fn header<'b>(
        &mut self,
        name: &str,
        parameters: impl IntoIterator<Item = &'b Binder>,
        sort: Sort,
    ) -> Result<(), Exceeded> {
        self.put(&["(define-fun ", name, " "])?;
        self.binders(parameters)?;
        self.put(&[" ", sort_name(sort)])
    }

    /// The definitions of the helpers, each before its first use.
    pub fn define_helpers(&mut self, variables: &[Binder]) -> Result<(), Exceeded> {
        for (&id, reads) in self.helpers {
            self.header(&self.symbols.fresh('f', id.index()), &variables[reads.clone()], self.graph.sort(id))?;
            self.lets(id, Some(id), variables)?;
        }
        Ok(())
    }

    /// The rest of a definition.
    pub fn body(&mut self, root: NodeId, variables: &[Binder]) -> Result<(), Exceeded> {
        self.lets(root, None, variables)
    }

    /// Whether the node is printed as a call, within the helper `inside`.
    fn is_call(&self, id: NodeId, inside: Option<NodeId>) -> bool {
        Some(id) != inside && self.helpers.contains_key(&id)
    }

    fn operands(&self, id: NodeId, inside: Option<NodeId>) -> &'a [NodeId] {
        if self.is_call(id, inside) { &[] } else { self.graph[id].operands() }
    }

    /// Whether a name would be no shorter than the node.
    fn is_short(&self, id: NodeId) -> bool {
        let is_small = |id: NodeId| matches!(&self.graph[id], Node::Numeral(value) if value.small().is_some());
        match &self.graph[id] {
            Node::Variable(..) => true,
            Node::Numeral(_) => is_small(id),
            Node::Apply(Op::Subtract, operands) => operands.len() == 1 && is_small(operands[0]),
            Node::Apply(_, operands) => operands.is_empty(),
        }
    }

    /// Prints `root` and a closing parenthesis. Named nodes that do not need each other share one `let`.
    fn lets(&mut self, root: NodeId, inside: Option<NodeId>, variables: &[Binder]) -> Result<(), Exceeded> {
        let mut nodes = vec![root];
        let mut next = 0;
        while let Some(&id) = nodes.get(next) {
            next += 1;
            for &operand in self.operands(id, inside) {
                self.layout[operand.index()].uses += 1;
                if self.layout[operand.index()].uses == 1 {
                    nodes.push(operand);
                }
            }
        }
        nodes.sort_unstable();
        let mut named = Vec::new();
        for &id in &nodes {
            let mut layout = self.layout[id.index()];
            for operand in self.operands(id, inside).iter().map(|operand| self.layout[operand.index()]) {
                layout.level = layout.level.max(operand.level + u32::from(operand.name > 0));
                layout.depth = layout.depth.max(if operand.name > 0 { 1 } else { operand.depth + 1 });
            }
            if id != root && (layout.uses > 1 || layout.depth >= DEPTH) && !self.is_short(id) {
                named.push((layout.level, id));
                layout.name = 1;
            }
            self.layout[id.index()] = layout;
        }
        named.sort_unstable();
        (1..).zip(&named).for_each(|(name, (_, id))| self.layout[id.index()].name = name);

        for group in named.chunk_by(|a, b| a.0 == b.0) {
            for (index, &(_, id)) in group.iter().enumerate() {
                self.put(&[if index == 0 { "\n  (let ((" } else { "\n        (" }, &self.name(id), " "])?;
                self.expression(id, inside, variables)?;
                self.put(&[")"])?;
            }
            self.put(&[")"])?;
        }
        self.put(&["\n  "])?;
        self.expression(root, inside, variables)?;
        self.put(&[&")".repeat(self.layout[root.index()].level as usize + 1), "\n"])?;
        nodes.iter().for_each(|id| self.layout[id.index()] = Layout::default());
        Ok(())
    }

    fn name(&self, id: NodeId) -> String {
        self.symbols.fresh('t', self.layout[id.index()].name as usize)
    }

    /// The text of one node, down to its named operands.
    fn expression(&mut self, top: NodeId, inside: Option<NodeId>, variables: &[Binder]) -> Result<(), Exceeded> {
        // `None` closes a parenthesis.
        let mut stack = vec![Some(top)];
        while let Some(item) = stack.pop() {
            let Some(id) = item else {
                self.put(&[")"])?;
                continue;
            };
            if id != top {
                self.put(&[" "])?;
            }
            match &self.graph[id] {
                _ if id != top && self.layout[id.index()].name > 0 => self.put(&[&self.name(id)])?,
                _ if self.is_call(id, inside) => self.call(id, variables)?,
                Node::Variable(index, _) => self.put(&[&variables[*index].0])?,
                Node::Numeral(value) => {
                    self.budget.spend(value.words().saturating_mul(value.words()))?;
                    self.put(&[&value.to_string()])?;
                }
                Node::Apply(op, operands) if operands.is_empty() => self.put(&[op.symbol()])?,
                Node::Apply(op, operands) => {
                    let prefix = if matches!(op, Op::Max | Op::E) { self.symbols.prefix() } else { "" };
                    self.put(&["(", prefix, op.symbol()])?;
                    stack.push(None);
                    stack.extend(operands.iter().rev().copied().map(Some));
                }
            }
        }
        Ok(())
    }

    fn call(&mut self, helper: NodeId, variables: &[Binder]) -> Result<(), Exceeded> {
        let (name, arguments) = (self.symbols.fresh('f', helper.index()), &variables[self.helpers[&helper].clone()]);
        if arguments.is_empty() {
            return self.put(&[&name]);
        }
        self.put(&["(", &name])?;
        arguments.iter().try_for_each(|(name, _)| self.put(&[" ", name]))?;
        self.put(&[")"])
    }
}

fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Int => "Int",
        Sort::Bool => "Bool",
    }
}
