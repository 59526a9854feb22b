//! A program with its names resolved, its types known, and every conversion written out.

use super::fault::Location;
use super::types::{Integer, Rank, Type};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FunctionId(pub usize);

#[derive(Default)]
pub(super) struct Program {
    /// Nothing recurses, so each variable of each function exists once.
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// The constants outside functions, and the `static` ones inside.
    pub constants: Vec<Definition>,
}

pub(super) struct Variable {
    pub ty: Type,
    /// False for a constant whose value is in some other file.
    pub is_defined: bool,
    /// Whether it outlasts the call.
    pub is_lasting: bool,
}

pub(super) struct Function {
    pub name: Rc<str>,
    pub at: Location,
    pub is_static: bool,
    pub returns: Type,
    pub parameters: Vec<Parameter>,
    pub body: Option<Body>,
}

#[derive(Clone)]
pub(super) struct Parameter {
    /// Empty if it has none.
    pub name: Rc<str>,
    pub at: Location,
    /// An array has become a pointer.
    pub ty: Type,
    /// The length that it was declared with, if it was an array.
    pub length: Option<usize>,
    pub is_restricted: bool,
}

pub(super) struct Body {
    pub parameters: Vec<VariableId>,
    pub result: VariableId,
    pub statements: Vec<Statement>,
    /// The closing brace.
    pub end: Location,
}

pub(super) struct Definition {
    pub variable: VariableId,
    pub at: Location,
    /// Values, each with the cell at which it starts. All other cells are zero. Without any, all are unset.
    pub values: Option<Vec<(usize, Expression)>>,
}

pub(super) enum Statement {
    Expression(Expression),
    Define(Definition),
    Block(Vec<Statement>),
    If(Expression, Box<Statement>, Box<Statement>),
    Loop(Box<Loop>),
    Switch(Expression, Vec<Arm>),
    Break,
    Continue,
    Return(Option<Expression>),
}

pub(super) struct Loop {
    /// Tells it from the other loops.
    pub number: usize,
    pub at: Location,
    /// False for `do`.
    pub tests_first: bool,
    pub test: Option<Expression>,
    pub body: Statement,
    pub step: Option<Expression>,
}

/// A label of a `switch`, and what stands between it and the next.
pub(super) struct Arm {
    /// `None` for `default`.
    pub case: Option<i128>,
    pub statements: Vec<Statement>,
}

pub(super) struct Expression {
    pub kind: Kind,
    pub ty: Type,
    pub at: Location,
    /// The levels below it.
    pub height: usize,
}

pub(super) enum Kind {
    // These five designate objects.
    Variable(VariableId),
    /// A compound literal.
    Literal(Definition),
    /// What a pointer points to.
    Pointee(Box<Expression>),
    /// A pointer and an index.
    Element(Box<Expression>, Box<Expression>),
    /// A struct that is an object, and an offset in cells.
    Member(Box<Expression>, usize),

    Constant(i128),
    Null,
    Load(Box<Expression>),
    Address(Box<Expression>),
    /// The address of an array's first element.
    Decay(Box<Expression>),
    /// Like `Member`, for a struct that is only a value.
    Part(Box<Expression>, usize),
    /// To this expression's type: between integers, from a pointer to `bool`, or to `void`.
    Convert(Box<Expression>),
    /// Both operands have one type, except in a shift.
    Binary(Operator, Box<Expression>, Box<Expression>),
    /// The first is a `bool`.
    Conditional(Box<Expression>, Box<Expression>, Box<Expression>),
    Comma(Box<Expression>, Box<Expression>),
    Assign(Box<Expression>, Box<Expression>),
    Update(Box<Update>),
    Call(FunctionId, Vec<Expression>),
    Assert(Box<Expression>),
}

/// A compound assignment, `++` or `--`.
pub(super) struct Update {
    pub target: Expression,
    pub operator: Operator,
    /// The type in which it is computed.
    pub within: Integer,
    pub operand: Expression,
    pub yields_old: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Operator {
    pub fn is_shift(self) -> bool {
        matches!(self, Operator::ShiftLeft | Operator::ShiftRight)
    }

    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Less | AtMost | Greater | AtLeast | Equal | Unequal)
    }
}

impl Kind {
    pub fn operands(&self) -> Vec<&Expression> {
        match self {
            Kind::Variable(_) | Kind::Constant(_) | Kind::Null => Vec::new(),
            Kind::Literal(literal) => literal.values.iter().flatten().map(|(_, value)| value).collect(),
            Kind::Call(_, arguments) => arguments.iter().collect(),
            Kind::Update(update) => vec![&update.target, &update.operand],
            Kind::Conditional(a, b, c) => vec![a, b, c],
            Kind::Element(a, b) | Kind::Binary(_, a, b) | Kind::Comma(a, b) | Kind::Assign(a, b) => vec![a, b],
            Kind::Pointee(a) | Kind::Member(a, _) | Kind::Part(a, _) | Kind::Load(a) => vec![a],
            Kind::Address(a) | Kind::Decay(a) | Kind::Convert(a) | Kind::Assert(a) => vec![a],
        }
    }
}

impl Expression {
    pub fn new(kind: Kind, ty: impl Into<Type>, at: Location) -> Expression {
        let height = kind.operands().iter().map(|operand| operand.height + 1).max().unwrap_or(0);
        Expression { kind, ty: ty.into(), at, height }
    }

    pub fn is_object(&self) -> bool {
        matches!(
            self.kind,
            Kind::Variable(_) | Kind::Literal(_) | Kind::Pointee(_) | Kind::Element(..) | Kind::Member(..)
        )
    }

    /// Whether it is an integer constant expression.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            Kind::Constant(_) => true,
            Kind::Convert(a) => self.ty.integer().is_some() && a.is_constant(),
            Kind::Binary(_, a, b) => a.is_constant() && b.is_constant(),
            Kind::Conditional(a, b, c) => a.is_constant() && b.is_constant() && c.is_constant(),
            _ => false,
        }
    }
}

impl Function {
    /// Whether it is declared as the library's `abs`, `labs` or `llabs`.
    pub fn is_abs(&self) -> bool {
        let rank = match &*self.name {
            "abs" => Rank::Int,
            "labs" => Rank::Long,
            "llabs" => Rank::LongLong,
            _ => return false,
        };
        let own = Some(Integer { rank, is_signed: true });
        self.returns.integer() == own && matches!(&self.parameters[..], [only] if only.ty.integer() == own)
    }
}
