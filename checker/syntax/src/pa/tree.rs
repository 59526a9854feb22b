//! The syntax tree of a `.pa` spec. Its nodes stand in one array, so that nothing recurses to walk or to drop it.

use super::lexer::Kind;
use crate::elaborator::Operator;
use crate::source::Span;
use pfns_kernel::{Role, Sort};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeId(u32);

/// What an expression is, and so what its children are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Number,
    Truth(bool),
    Name,
    /// The name of the function in a call.
    Callee,
    /// A name that a function, a generator or a quantifier binds.
    Binder,
    /// `(e)`
    Group,
    Apply(Operator),
    /// Addends; those whose link is `-` are subtracted.
    Sum,
    /// `a << b` or `a >> b`, by the link of `b`.
    Shift,
    /// Operands, each after the first with a relation as its link.
    Comparison,
    /// The same, and then the modulus.
    Congruence,
    /// `low..high`
    Range,
    /// `{list}`
    Set,
    /// `e in range`, or in a set.
    In,
    /// `[list]`
    Table,
    /// An array, and one or more indices.
    Index,
    /// A callee, and a list.
    Call,
    /// A list without brackets.
    List,
    /// An item of a list: a body, and then its clauses. `for` is a binder and a range or a set; `if` is a condition.
    Generator,
    /// Binders, perhaps their range or set, and then the body.
    Quantifier {
        is_universal: bool,
        sort: pfns_kernel::Sort,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub form: Form,
    /// The last token before it. Within a sum, a shift or a comparison, that is the operator.
    pub link: Kind,
    pub span: Span,
    children: Range<u32>,
}

/// Each node comes after those below it.
#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    children: Vec<NodeId>,
}

impl std::ops::Index<NodeId> for Tree {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Tree {
    pub fn add(&mut self, form: Form, link: Kind, span: Span, children: &[NodeId]) -> NodeId {
        let first = self.children.len() as u32;
        self.children.extend(children);
        self.nodes.push(Node { form, link, span, children: first..self.children.len() as u32 });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        let Range { start, end } = self[id].children;
        &self.children[start as usize..end as usize]
    }

    /// The nodes of one form.
    pub fn all(&self, form: Form) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len() as u32).map(NodeId).filter(move |&id| self[id].form == form)
    }

    /// The node whose last child this is.
    pub fn ended_by(&self, child: NodeId) -> Option<NodeId> {
        let next = NodeId(child.0 + 1);
        ((next.0 as usize) < self.nodes.len() && self.children(next).last() == Some(&child)).then_some(next)
    }

    /// `root`, and all the nodes below it.
    pub fn below(&self, root: NodeId) -> &[Node] {
        let mut first = root;
        while let Some(&child) = self.children(first).first() {
            first = child;
        }
        &self.nodes[first.0 as usize..=root.0 as usize]
    }
}

/// A statement. Each name in it is given by its place.
pub(super) enum Statement {
    Declare(Declaration),
    State { declaration: Declaration, initial: NodeId },
    Next { target: NodeId, value: NodeId },
    Let { name: Span, value: NodeId },
    Function { name: Span, parameters: Vec<NodeId>, body: NodeId },
    Assume(NodeId),
    Require(NodeId),
    Objectives { maximize: bool, list: NodeId },
    Example(Example),
}

/// `input a, b[4] : int in 0..9`
pub(super) struct Declaration {
    pub role: Role,
    pub variables: Vec<Declarator>,
    pub sort: Sort,
    pub domain: Option<NodeId>,
}

/// A variable, an array with its sizes, or a SyGuS function with the input for each parameter.
pub(super) struct Declarator {
    pub name: Span,
    /// From the name to the last size.
    pub span: Span,
    pub sizes: Vec<NodeId>,
    pub parameters: Vec<(String, NodeId)>,
}

/// `example a = 1, b = [2, 3]: condition`
pub(super) struct Example {
    pub span: Span,
    /// Comparisons of two operands by `=`.
    pub settings: Vec<NodeId>,
    pub condition: Option<NodeId>,
}
