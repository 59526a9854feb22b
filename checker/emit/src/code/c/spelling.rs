//! Statements and expressions in C99.

use crate::code::identifiers::identifier;
use crate::code::syntax::{Expr, Record, Refusal, Statement, Type, Variable};
use crate::code::text::{block, digits, leads, list};
use pfns_kernel::Int;

/// The start of each name of a file, in both cases.
pub(super) struct Prefix {
    pub name: String,
    pub upper: String,
}

pub(super) fn type_name(kind: Type) -> String {
    match kind {
        Type::Bool => "bool".into(),
        _ => format!("{}int{}_t", if kind.is_signed() { "" } else { "u" }, 8 * kind.bytes()),
    }
}

/// The parameter that points to a struct.
pub(super) fn parameter(record: Record) -> &'static str {
    match record {
        Record::State => "state",
        Record::Inputs => "in",
        Record::Outputs => "out",
    }
}

/// A decimal constant has a type that is wide enough, but the least value of a type has no decimal spelling.
pub(super) fn number(value: &Int, kind: Type) -> String {
    match kind {
        Type::I32 | Type::I64 if *value == kind.range().low => format!("INT{}_MIN", 8 * kind.bytes()),
        Type::U8 | Type::U16 | Type::U32 | Type::U64 => digits(value, kind) + "U",
        _ => digits(value, kind),
    }
}

fn declarator(variable: &Variable) -> String {
    let length = variable.length.map(|length| format!("[{length}]")).unwrap_or_default();
    format!("{} t{}{length}", type_name(variable.kind), variable.number)
}

impl Prefix {
    pub fn new(prefix: &str) -> Prefix {
        let name = identifier(prefix).trim_end_matches('_').to_owned();
        Prefix { upper: name.to_ascii_uppercase(), name }
    }

    pub fn status(&self, refusal: Option<Refusal>) -> String {
        let word = match refusal {
            None => "OK",
            Some(Refusal::Unrealizable) => "UNREALIZABLE",
            Some(Refusal::OutsideAssumptions) => "OUTSIDE_ASSUMPTIONS",
            Some(Refusal::Overflow) => "OVERFLOW",
        };
        format!("{}_{word}", self.upper)
    }

    pub fn statements(&self, statements: &[Statement]) -> Vec<String> {
        statements.iter().flat_map(|statement| self.statement(statement)).collect()
    }

    fn statement(&self, statement: &Statement) -> Vec<String> {
        vec![match statement {
            Statement::Constant(array, values) if array.length.is_some() => {
                return list(format!("const {} = {{", declarator(array)), values.iter().map(expression), "};");
            }
            Statement::Constant(variable, value) => {
                format!("const {} = {};", declarator(variable), expression(&value[0]))
            }
            Statement::Declare(variable, Some(value)) => format!("{} = {};", declarator(variable), expression(value)),
            Statement::Declare(array, None) => format!("{};", declarator(array)),
            Statement::Assign(place, value) => format!("{} = {};", expression(place), expression(value)),
            Statement::If(test, inner) => return block(format!("if ({})", expression(test)), self.statements(inner)),
            Statement::Repeat(turns, inner) => {
                return block(format!("for (int32_t i = 0; i < {turns}; i++)"), self.statements(inner));
            }
            Statement::Refuse(refusal) => format!("return {};", self.status(Some(*refusal))),
        }]
    }
}

fn expression(expr: &Expr) -> String {
    match expr {
        Expr::Operand(..) => unreachable!("a pattern is filled before it is spelled"),
        Expr::Number(value, kind) => number(value, *kind),
        Expr::Variable(variable) => format!("t{}", variable.number),
        Expr::Turn => "i".into(),
        Expr::Member(record, path) => format!("{}->{path}", parameter(*record)),
        Expr::Table(position) => format!("table{position}"),
        Expr::Element(array, index) => format!("{}[{}]", expression(array), expression(index)),
        Expr::Cast(kind, inner) => format!("({}){}", type_name(*kind), operand(inner)),
        Expr::Not(inner) => format!("!{}", operand(inner)),
        Expr::Negate(inner) => format!("-{}", operand(inner)),
        Expr::Binary(operator, _, a, b) => {
            let left = if leads(a, *operator) { expression(a) } else { operand(a) };
            format!("{left} {} {}", operator.sign(), operand(b))
        }
        Expr::Choose(test, a, b) => format!("{} ? {} : {}", operand(test), operand(a), operand(b)),
    }
}

fn operand(expr: &Expr) -> String {
    match expr {
        Expr::Binary(..) | Expr::Choose(..) => format!("({})", expression(expr)),
        _ => expression(expr),
    }
}
