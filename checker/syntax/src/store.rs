//! The values of the expressions read so far, and the account of what they have cost.

use super::error::{Result, SpecError};
use super::quantifiers::{Shape, ShapeId};
use super::source::{Source, Span};
use super::sums::{Sum, SumId};
use pfns_kernel::{Linear, Lit, Role, Sort, TermId, Value};
use pfns_terms::Builder;
use pfns_terms::limits::{Limit, Limits};

/// Work charged for each entry that is kept, so that the work limit bounds memory too.
pub(super) const KEPT: u64 = 128;

/// What an expression stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Int(SumId),
    /// A literal, and how it was written if that matters.
    Bool(Lit, Option<ShapeId>),
}

impl Meaning {
    pub fn sort(self) -> Sort {
        if let Meaning::Int(_) = self { Sort::Int } else { Sort::Bool }
    }
}

/// An expression that has been read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub meaning: Meaning,
    pub span: Span,
}

/// A variable of the text.
pub(super) struct Declared {
    pub name: String,
    pub term: TermId,
    /// `None` for a bound variable, until its quantifier is found in the statement.
    pub role: Option<Role>,
    pub bound: bool,
    pub parameters: Vec<(String, TermId)>,
}

pub(super) struct Store<'a> {
    pub source: &'a Source<'a>,
    pub limits: &'a Limits,
    pub builder: &'a mut Builder,
    pub variables: Vec<Declared>,
    pub sums: Vec<Sum>,
    pub shapes: Vec<Shape>,
    /// The expression being evaluated, on which errors are blamed.
    pub at: Span,
    /// The terms that the builder came with.
    given: usize,
    work: u64,
}

impl<'a> Store<'a> {
    pub fn new(source: &'a Source<'a>, limits: &'a Limits, builder: &'a mut Builder) -> Store<'a> {
        let (variables, sums, shapes, given) = (Vec::new(), Vec::new(), Vec::new(), builder.terms().len());
        Store { source, limits, builder, variables, sums, shapes, at: Span::default(), given, work: 0 }
    }

    pub fn check(&self, limit: Limit, count: u64) -> Result<()> {
        self.limits.check(limit, count).map_err(|exceeded| self.source.error(self.at, exceeded))
    }

    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        self.check(Limit::Work, self.work)?;
        self.check(Limit::Terms, (self.builder.terms().len() - self.given) as u64)
    }

    /// A new variable. One without a role is bound by a quantifier.
    pub fn declare(&mut self, name: &str, sort: Sort, role: Option<Role>) -> Result<Meaning> {
        self.spend(4 * KEPT + 8 * name.len() as u64)?;
        let term = self.builder.variable(sort);
        self.variables.push(Declared { name: name.into(), term, role, bound: role.is_none(), parameters: Vec::new() });
        self.variable(term)
    }

    /// The meaning of a variable that the builder holds.
    pub fn variable(&mut self, term: TermId) -> Result<Meaning> {
        match self.builder[term].sort() {
            Sort::Int => self.keep(Linear::term(term)),
            Sort::Bool => Ok(Meaning::Bool(term.lit(), None)),
        }
    }

    pub fn truth(&self, value: bool) -> Meaning {
        Meaning::Bool(self.builder.constant(value), None)
    }

    /// A position in the builder, equal for equal meanings.
    pub fn value(&mut self, operand: &Operand) -> Result<Value> {
        match operand.meaning {
            Meaning::Bool(lit, _) => Ok(Value::Bool(lit)),
            Meaning::Int(_) => Ok(Value::Int(self.term(operand)?)),
        }
    }

    /// The declared input that an operand is.
    pub fn input(&mut self, operand: &Operand) -> Result<Option<TermId>> {
        let term = match self.value(operand)? {
            Value::Bool(lit) if lit.is_negated() || self.quantifier(operand).is_some() => return Ok(None),
            value => value.term().0,
        };
        let found = self.variables.binary_search_by_key(&term, |variable| variable.term);
        Ok(found.is_ok_and(|at| self.variables[at].role == Some(Role::Input)).then_some(term))
    }

    pub fn wrong_sort(&self, operand: &Operand) -> SpecError {
        match operand.meaning {
            Meaning::Int(_) => self.source.blame(operand.span, "is an integer, where a Boolean is expected"),
            Meaning::Bool(..) => self.source.blame(operand.span, "is a Boolean, where an integer is expected"),
        }
    }

    pub fn expect(&self, operand: &Operand, sort: Sort) -> Result<()> {
        if operand.meaning.sort() == sort { Ok(()) } else { Err(self.wrong_sort(operand)) }
    }

    pub fn lit(&self, operand: &Operand) -> Result<Lit> {
        if let Meaning::Bool(lit, _) = operand.meaning { Ok(lit) } else { Err(self.wrong_sort(operand)) }
    }
}
