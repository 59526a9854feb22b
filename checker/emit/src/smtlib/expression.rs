//! SMT-LIB expressions as one graph, in which equal expressions share a node and operands come first.

use hashbrown::HashTable;
use pfns_kernel::{Int, Sort};
use pfns_terms::IntExt;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// About what a node takes in memory, with what the printer keeps for it.
pub const NODE_BYTES: u64 = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    True,
    False,
    Not,
    And,
    Or,
    Implies,
    Xor,
    Equal,
    Distinct,
    AtMost,
    Less,
    Ite,
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Abs,
    /// The paper's maximum gate.
    Max,
    /// The paper's gate E(x, y), which is y if x = 0, and else 0.
    E,
}

impl Op {
    pub fn symbol(self) -> &'static str {
        match self {
            Op::True => "true",
            Op::False => "false",
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Implies => "=>",
            Op::Xor => "xor",
            Op::Equal => "=",
            Op::Distinct => "distinct",
            Op::AtMost => "<=",
            Op::Less => "<",
            Op::Ite => "ite",
            Op::Add => "+",
            Op::Subtract => "-",
            Op::Multiply => "*",
            Op::Div => "div",
            Op::Mod => "mod",
            Op::Abs => "abs",
            Op::Max => "max",
            Op::E => "E",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A parameter or a bound variable, by its position.
    Variable(usize, Sort),
    /// Never negative.
    Numeral(Int),
    Apply(Op, Vec<NodeId>),
}

impl Node {
    pub fn operands(&self) -> &[NodeId] {
        if let Node::Apply(_, operands) = self { operands } else { &[] }
    }
}

#[derive(Default)]
pub struct Expressions {
    nodes: Vec<(Node, Sort)>,
    index: HashTable<NodeId>,
}

impl std::ops::Index<NodeId> for Expressions {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()].0
    }
}

impl Expressions {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn sort(&self, id: NodeId) -> Sort {
        self.nodes[id.index()].1
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        let sort = match &node {
            Node::Variable(_, sort) => *sort,
            Node::Apply(Op::Ite, operands) => self.sort(operands[1]),
            Node::Apply(Op::Add | Op::Subtract | Op::Multiply | Op::Div | Op::Mod | Op::Abs | Op::Max | Op::E, _)
            | Node::Numeral(_) => Sort::Int,
            Node::Apply(..) => Sort::Bool,
        };
        let Expressions { nodes, index } = self;
        let hash = FxBuildHasher.hash_one(&node);
        if let Some(&id) = index.find(hash, |id| nodes[id.index()].0 == node) {
            return id;
        }
        let id = NodeId(nodes.len() as u32);
        nodes.push((node, sort));
        index.insert_unique(hash, id, |id| FxBuildHasher.hash_one(&nodes[id.index()].0));
        id
    }

    pub fn apply(&mut self, op: Op, operands: impl Into<Vec<NodeId>>) -> NodeId {
        self.add(Node::Apply(op, operands.into()))
    }

    pub fn integer(&mut self, value: &Int) -> NodeId {
        let numeral = self.add(Node::Numeral(value.abs()));
        if value.is_negative() { self.apply(Op::Subtract, [numeral]) } else { numeral }
    }

    /// `and`, `or` or `+` of any number of operands.
    pub fn join(&mut self, op: Op, operands: Vec<NodeId>) -> NodeId {
        match (op, &operands[..]) {
            (_, &[only]) => only,
            (Op::And, []) => self.apply(Op::True, []),
            (Op::Or, []) => self.apply(Op::False, []),
            (_, []) => self.integer(&Int::ZERO),
            _ => self.apply(op, operands),
        }
    }

    /// The p of `(not p)`.
    pub fn negated(&self, id: NodeId) -> Option<NodeId> {
        if let Node::Apply(Op::Not, operands) = &self[id] { Some(operands[0]) } else { None }
    }

    pub fn not(&mut self, id: NodeId) -> NodeId {
        match &self[id] {
            Node::Apply(Op::Not, operands) => operands[0],
            Node::Apply(Op::True, _) => self.apply(Op::False, []),
            Node::Apply(Op::False, _) => self.apply(Op::True, []),
            _ => self.apply(Op::Not, [id]),
        }
    }

    pub fn not_if(&mut self, negate: bool, id: NodeId) -> NodeId {
        if negate { self.not(id) } else { id }
    }

    pub fn ite(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> NodeId {
        match self.negated(condition) {
            Some(condition) => self.apply(Op::Ite, [condition, b, a]),
            None => self.apply(Op::Ite, [condition, a, b]),
        }
    }
}
