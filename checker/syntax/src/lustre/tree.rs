//! A program as it is written. Nothing in it nests: an expression is a list of steps for a stack machine.

use crate::elaborator::Operator;
use crate::source::Span;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    JKind,
    Kind2,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// Things of different spaces may share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Value,
    Type,
    Node,
    Contract,
}

/// What a step does with the values of the steps before it.
pub(super) enum Action<'a> {
    Number,
    Truth(bool),
    Name(Name<'a>),
    /// `::contract::mode`.
    Mode(Vec<Name<'a>>),
    Apply(Operator),
    Pre,
    Arrow,
    Tuple,
    Call(Name<'a>),
    /// A type, and the field that each operand gives.
    Record(Name<'a>, Vec<Name<'a>>),
    Field(Name<'a>),
    WithField(Name<'a>),
    Array,
    /// `element ^ length`.
    Repeat,
    Element,
    WithElement,
    /// `whole[name := part]`, where the name is a field or an index.
    WithNamed(Name<'a>),
}

pub(super) struct Step<'a> {
    pub action: Action<'a>,
    pub operands: usize,
    pub span: Span,
}

pub(super) struct Expression<'a> {
    /// Operands come before their operator.
    pub steps: Vec<Step<'a>>,
    pub span: Span,
}

pub(super) enum Base<'a> {
    Bool,
    Int,
    /// An end that is written `*` is missing.
    Subrange(Option<Expression<'a>>, Option<Expression<'a>>),
    Named(Name<'a>),
}

pub(super) struct TypeText<'a> {
    pub base: Base<'a>,
    /// The lengths of the arrays around the base, the innermost first.
    pub lengths: Vec<Expression<'a>>,
    pub span: Span,
}

/// A parameter, a local or a field.
pub(super) struct Variable<'a> {
    pub name: Name<'a>,
    pub declared: Rc<TypeText<'a>>,
    /// Whether it is marked `const`.
    pub is_constant: bool,
}

pub(super) enum TypeDefinition<'a> {
    Alias(TypeText<'a>),
    Record(Vec<Variable<'a>>),
    Enum(Vec<Name<'a>>),
}

pub(super) struct Constant<'a> {
    pub name: Name<'a>,
    pub declared: Option<TypeText<'a>>,
    pub value: Expression<'a>,
}

pub(super) struct Equation<'a> {
    pub targets: Vec<Name<'a>>,
    pub value: Expression<'a>,
    pub span: Span,
}

/// A formula that is assumed or required.
pub(super) struct Claim<'a> {
    pub formula: Expression<'a>,
    /// With its label.
    pub span: Span,
}

pub(super) struct Mode<'a> {
    pub name: Name<'a>,
    pub requires: Vec<Claim<'a>>,
    pub ensures: Vec<Claim<'a>>,
}

pub(super) struct Import<'a> {
    pub contract: Name<'a>,
    pub inputs: Vec<Expression<'a>>,
    pub outputs: Vec<Expression<'a>>,
}

/// The inside of a node or of a contract.
#[derive(Default)]
pub(super) struct Body<'a> {
    pub constants: Vec<Constant<'a>>,
    pub locals: Vec<Variable<'a>>,
    pub equations: Vec<Equation<'a>>,
    /// Each `assert` or `assume`.
    pub assumptions: Vec<Claim<'a>>,
    /// Each `--%PROPERTY`, `check` or `guarantee`.
    pub requirements: Vec<Claim<'a>>,
    pub modes: Vec<Mode<'a>>,
    pub imports: Vec<Import<'a>>,
    /// Where `--%MAIN` stands.
    pub main: Option<Span>,
    /// The names after `--%REALIZABLE`.
    pub environment: Option<Vec<Name<'a>>>,
}

/// A node, a function, or a contract that stands alone.
pub(super) struct Node<'a> {
    pub name: Name<'a>,
    pub inputs: Vec<Variable<'a>>,
    pub outputs: Vec<Variable<'a>>,
    pub body: Option<Body<'a>>,
    pub contract: Option<Body<'a>>,
    /// From its name to its end.
    pub span: Span,
}

pub(super) enum Definition<'a> {
    Type(Name<'a>, TypeDefinition<'a>),
    Constant(Constant<'a>),
    Node(Node<'a>),
    Contract(Node<'a>),
}

pub(super) struct Item<'a> {
    pub definition: Definition<'a>,
    /// The names that it uses.
    pub mentions: Vec<(Space, &'a str)>,
}

impl<'a> Item<'a> {
    pub fn name(&self) -> (Space, Name<'a>) {
        match &self.definition {
            Definition::Type(name, _) => (Space::Type, *name),
            Definition::Constant(constant) => (Space::Value, constant.name),
            Definition::Node(node) => (Space::Node, node.name),
            Definition::Contract(node) => (Space::Contract, node.name),
        }
    }
}

pub(super) struct Program<'a> {
    pub dialect: Dialect,
    pub items: Vec<Item<'a>>,
}
