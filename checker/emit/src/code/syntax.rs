//! The statements and expressions that both languages spell. Every conversion is written out.

use super::gates::Range;
use pfns_kernel::Int;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Type {
    Bool,
    U8,
    I8,
    U16,
    I16,
    I32,
    U32,
    I64,
    /// Only for arithmetic modulo 2⁶⁴. Converted to another type, its value has a sign again.
    U64,
}

impl Type {
    /// The smallest type for a member or an entry of a table.
    pub fn storing(range: &Range) -> Type {
        let small = [Type::U8, Type::I8, Type::U16, Type::I16].into_iter().find(|kind| range.within(&kind.range()));
        small.unwrap_or_else(|| Type::computing(range))
    }

    /// The smallest type for arithmetic. C widens anything below 32 bits, and narrowing it again takes instructions.
    pub fn computing(range: &Range) -> Type {
        [Type::I32, Type::U32, Type::I64].into_iter().find(|kind| range.within(&kind.range())).unwrap_or(Type::U64)
    }

    pub fn bytes(self) -> usize {
        match self {
            Type::Bool | Type::U8 | Type::I8 => 1,
            Type::U16 | Type::I16 => 2,
            Type::I32 | Type::U32 => 4,
            Type::I64 | Type::U64 => 8,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Type::I8 | Type::I16 | Type::I32 | Type::I64)
    }

    pub fn range(self) -> Range {
        let bits = 8 * self.bytes();
        match self {
            Type::Bool => Range::FLAG,
            Type::I64 | Type::U64 => Range::WORD,
            _ if self.is_signed() => Range::new(-1 << (bits - 1), (1 << (bits - 1)) - 1),
            _ => Range::new(0, (1 << bits) - 1),
        }
    }
}

/// Why a call gives no outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Refusal {
    Unrealizable = 1,
    OutsideAssumptions = 2,
    Overflow = 3,
}

/// A struct of the interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Record {
    State,
    Inputs,
    Outputs,
}

/// Division rounds toward zero. Both operands of `Both` are computed, so it needs no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftRight,
    Mask,
    Merge,
    Less,
    AtMost,
    Greater,
    Both,
    Or,
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::ShiftRight => ">>",
            Operator::Mask | Operator::Both => "&",
            Operator::Merge => "|",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            Operator::Or => "||",
        }
    }

    /// Whether a left operand with the operator `inner` reads well without parentheses.
    pub fn continues(self, inner: Operator) -> bool {
        use Operator::*;
        matches!((self, inner), (Add | Subtract, Add | Subtract) | (Both, Both) | (Merge, Merge))
    }
}

/// A local variable, or a local array of this length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub number: usize,
    pub kind: Type,
    pub length: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Expr {
    /// In the pattern of a step: the operand at this position, as this type.
    Operand(usize, Type),
    Number(Int, Type),
    Variable(Variable),
    /// The turn of the loop, from 0, as an `I32`.
    Turn,
    /// A member with any constant indices.
    Member(Record, String),
    /// The table at this position.
    Table(usize),
    Element(Box<Expr>, Box<Expr>),
    Cast(Type, Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// An operation on two values of this type.
    Binary(Operator, Type, Box<Expr>, Box<Expr>),
    Choose(Box<Expr>, Box<Expr>, Box<Expr>),
}

impl Expr {
    pub fn with(self, operator: Operator, kind: Type, right: Expr) -> Expr {
        Expr::Binary(operator, kind, Box::new(self), Box::new(right))
    }

    pub fn choose(self, a: Expr, b: Expr) -> Expr {
        Expr::Choose(Box::new(self), Box::new(a), Box::new(b))
    }

    pub fn at(self, index: Expr) -> Expr {
        Expr::Element(Box::new(self), Box::new(index))
    }

    pub fn negated_if(self, is_negated: bool) -> Expr {
        if is_negated { Expr::Not(Box::new(self)) } else { self }
    }

    pub fn cast(self, from: Type, to: Type) -> Expr {
        if from == to { self } else { Expr::Cast(to, Box::new(self)) }
    }

    /// A pattern with its operands filled in. Patterns are a few levels deep.
    pub fn filled(&self, operand: &impl Fn(usize, Type) -> Expr) -> Expr {
        let fill = |inner: &Expr| Box::new(inner.filled(operand));
        match self {
            Expr::Operand(position, kind) => operand(*position, *kind),
            Expr::Element(array, index) => Expr::Element(fill(array), fill(index)),
            Expr::Cast(kind, inner) => Expr::Cast(*kind, fill(inner)),
            Expr::Not(inner) => Expr::Not(fill(inner)),
            Expr::Negate(inner) => Expr::Negate(fill(inner)),
            Expr::Binary(operator, kind, a, b) => Expr::Binary(*operator, *kind, fill(a), fill(b)),
            Expr::Choose(condition, a, b) => Expr::Choose(fill(condition), fill(a), fill(b)),
            _ => self.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    /// A variable that keeps its value. An array has a value for each element.
    Constant(Variable, Vec<Expr>),
    /// A variable that is assigned later, and its first value. An array has none.
    Declare(Variable, Option<Expr>),
    Assign(Expr, Expr),
    If(Expr, Vec<Statement>),
    /// A loop with this many turns. Loops do not nest.
    Repeat(usize, Vec<Statement>),
    Refuse(Refusal),
}

/// Constant tables. Equal ones share a position.
#[derive(Default)]
pub(super) struct Tables(pub Vec<(Type, Rc<[Int]>)>);

impl Tables {
    /// An entry, as the type `kind`.
    pub fn entry(&mut self, rows: Rc<[Int]>, index: Expr, kind: Type) -> Expr {
        let position = self.0.iter().position(|table| table.1 == rows).unwrap_or_else(|| {
            self.0.push((Type::storing(&Range::around(rows.iter().cloned())), rows));
            self.0.len() - 1
        });
        Expr::Table(position).at(index).cast(self.0[position].0, kind)
    }
}
