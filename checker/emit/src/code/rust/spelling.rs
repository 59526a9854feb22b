//! Statements and expressions in Rust.

use crate::code::syntax::{Expr, Operator, Record, Refusal, Statement, Type, Variable};
use crate::code::text::{block, digits, leads, list};
use pfns_kernel::Int;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) fn type_name(kind: Type) -> String {
    match kind {
        Type::Bool => "bool".into(),
        _ => format!("{}{}", if kind.is_signed() { "i" } else { "u" }, 8 * kind.bytes()),
    }
}

/// The ends of the widest type go by name, since the compiler warns of a comparison with either as a literal.
pub(super) fn number(value: &Int, kind: Type) -> String {
    match (kind, value.small()) {
        (Type::I64, Some(i64::MIN)) => "i64::MIN".into(),
        (Type::I64, Some(i64::MAX)) => "i64::MAX".into(),
        (Type::U64, _) => digits(value, kind) + "_u64",
        _ => digits(value, kind),
    }
}

pub(super) fn error(refusal: Refusal) -> String {
    format!("Err(Error::{refusal:?})")
}

fn zero(variable: &Variable) -> String {
    let zero = number(&Int::ZERO, variable.kind);
    variable.length.map_or(zero.clone(), |length| format!("[{zero}; {length}]"))
}

fn declarator(variable: &Variable) -> String {
    let kind = type_name(variable.kind);
    format!("t{}: {}", variable.number, variable.length.map_or(kind.clone(), |length| format!("[{kind}; {length}]")))
}

/// The variables of a function that is split into parts, as entries of one array for each type.
#[derive(Default)]
pub(super) struct Scratch {
    pub lengths: BTreeMap<Type, usize>,
    offsets: FxHashMap<Variable, usize>,
}

impl Scratch {
    /// The array of a variable, and its first position there.
    fn slot(&mut self, variable: &Variable) -> (String, usize) {
        let length = self.lengths.entry(variable.kind).or_default();
        let offset = *self.offsets.entry(*variable).or_insert(*length);
        *length = (offset + variable.length.unwrap_or(1)).max(*length);
        (format!("scratch.{}s", type_name(variable.kind)), offset)
    }
}

/// Spells variables with `let`, or in the scratch if it has one.
#[derive(Default)]
pub(super) struct Speller {
    pub scratch: Option<Scratch>,
}

impl Speller {
    pub fn statements(&mut self, statements: &[Statement]) -> Vec<String> {
        statements.iter().flat_map(|statement| self.statement(statement)).collect()
    }

    pub fn statement(&mut self, statement: &Statement) -> Vec<String> {
        let is_split = self.scratch.is_some();
        vec![match statement {
            Statement::Constant(variable, values) if is_split => {
                let place = |at: i64| match variable.length {
                    Some(_) => Expr::Variable(*variable).at(Expr::Number(Int::new(at), Type::I32)),
                    None => Expr::Variable(*variable),
                };
                return (0..).zip(values).map(|(at, value)| self.assignment(&place(at), value)).collect();
            }
            Statement::Constant(array, values) if array.length.is_some() => {
                return list(format!("let {} = [", declarator(array)), values.iter().map(|v| self.expression(v)), "];");
            }
            Statement::Constant(variable, value) => {
                format!("let {} = {};", declarator(variable), self.expression(&value[0]))
            }
            Statement::Declare(variable, value) if is_split => {
                return value.iter().map(|value| self.assignment(&Expr::Variable(*variable), value)).collect();
            }
            Statement::Declare(variable, value) => {
                let value = value.as_ref().map_or_else(|| zero(variable), |value| self.expression(value));
                format!("let mut {} = {value};", declarator(variable))
            }
            Statement::Assign(place, value) => self.assignment(place, value),
            Statement::If(test, inner) => {
                return block(format!("if {}", self.expression(test)), self.statements(inner));
            }
            Statement::Repeat(turns, inner) => {
                return block(format!("for i in 0..{turns}_i32"), self.statements(inner));
            }
            Statement::Refuse(refusal) => format!("return {};", error(*refusal)),
        }]
    }

    fn assignment(&mut self, place: &Expr, value: &Expr) -> String {
        format!("{} = {};", self.expression(place), self.expression(value))
    }

    fn expression(&mut self, expr: &Expr) -> String {
        match expr {
            Expr::Operand(..) => unreachable!("a pattern is filled before it is spelled"),
            Expr::Number(value, kind) => number(value, *kind),
            Expr::Variable(variable) => match self.scratch.as_mut().map(|scratch| scratch.slot(variable)) {
                Some((array, offset)) => format!("{array}[{offset}]"),
                None => format!("t{}", variable.number),
            },
            Expr::Turn => "i".into(),
            Expr::Member(Record::State, path) => format!("state.{path}"),
            Expr::Member(Record::Inputs, path) => format!("inputs.{path}"),
            Expr::Member(Record::Outputs, path) => format!("outputs.{path}"),
            Expr::Table(position) => format!("TABLE_{position}"),
            Expr::Element(array, index) => self.element(array, index),
            Expr::Cast(kind, inner) => format!("{} as {}", self.operand(inner), type_name(*kind)),
            Expr::Not(inner) => format!("!{}", self.operand(inner)),
            Expr::Negate(inner) => format!("-{}", self.operand(inner)),
            Expr::Binary(operator, kind, a, b) => match wrapping(*operator, *kind) {
                Some(method) => format!("{}.{method}({})", self.operand(a), self.expression(b)),
                None => {
                    let left = if leads(a, *operator) { self.expression(a) } else { self.operand(a) };
                    format!("{left} {} {}", operator.sign(), self.operand(b))
                }
            },
            Expr::Choose(test, a, b) => {
                format!("if {} {{ {} }} else {{ {} }}", self.expression(test), self.expression(a), self.expression(b))
            }
        }
    }

    fn element(&mut self, array: &Expr, index: &Expr) -> String {
        let index =
            if let Expr::Number(at, _) = index { at.to_string() } else { format!("{} as usize", self.operand(index)) };
        match (array, &mut self.scratch) {
            (Expr::Variable(variable), Some(scratch)) => {
                let (array, offset) = scratch.slot(variable);
                format!("{array}[{offset} + {index}]")
            }
            _ => format!("{}[{index}]", self.expression(array)),
        }
    }

    fn operand(&mut self, expr: &Expr) -> String {
        match expr {
            Expr::Binary(operator, kind, ..) if wrapping(*operator, *kind).is_some() => self.expression(expr),
            Expr::Binary(..) | Expr::Choose(..) | Expr::Cast(..) => format!("({})", self.expression(expr)),
            _ => self.expression(expr),
        }
    }
}

/// The method for an operation that may wrap around.
fn wrapping(operator: Operator, kind: Type) -> Option<&'static str> {
    match (operator, kind) {
        (Operator::Add, Type::U64) => Some("wrapping_add"),
        (Operator::Subtract, Type::U64) => Some("wrapping_sub"),
        (Operator::Multiply, Type::U64) => Some("wrapping_mul"),
        _ => None,
    }
}
