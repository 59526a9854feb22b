//! The one elaborator under all front ends: it checks sorts and limits, builds the terms, and collects the statement.
//!
//! A front end parses its text and resolves its names, with [`Scopes`]. It hands each expression over from the leaves
//! up, and gets a [`Meaning`] back; it never builds a term. It then says what is assumed, required and optimized, and
//! [`Elaborator::finish`] makes the spec.
//!
//! | File | Job |
//! | --- | --- |
//! | `scopes` | Which declaration a name stands for |
//! | `variables` | Inputs, outputs and bound variables, and their order and names in the statement |
//! | `operators`, `cardinality`, `sums` | What each operator means, and integer values |
//! | `choice` | Integers that are a choice among constants |
//! | `quantifiers`, `outputs` | Which bound variables become outputs |
//! | `blocks` | The quantifiers that stay in the statement |
//! | `state` | Memories, with their first and next values |
//! | `statement`, `canonical` | The parts of the statement, and the numbering of its terms |
//! | `detached` | Terms that are no part of the statement |
//! | `warnings` | What makes a well-formed statement suspect |

mod blocks;
mod canonical;
mod cardinality;
mod choice;
mod detached;
mod operators;
mod outputs;
mod quantifiers;
mod scopes;
mod state;
mod statement;
mod sums;
mod variables;
mod warnings;

pub(crate) use cardinality::Cardinality;
pub(crate) use choice::{Case, Choice, Domain, Domains};
pub(crate) use detached::Detached;
pub(crate) use operators::{Operator, Relation};
pub(crate) use quantifiers::{Connective, ShapeId};
pub(crate) use scopes::{Caller, Horizon, Mark, Scopes};

use crate::error::{Result, SpecError, Warning};
use crate::source::{Source, Span};
use pfns_kernel::{Lit, Sort, Value};
use pfns_terms::Builder;
use pfns_terms::limits::{Limit, Limits};
use quantifiers::Shape;
use statement::Draft;
use std::{cell::Cell, rc::Rc};
use sums::{Sum, SumId};
use variables::Declared;

/// Work charged for each entry that is kept, so that the work limit bounds memory too.
pub(crate) const KEPT: u64 = 128;

/// What an expression stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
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
pub(crate) struct Operand {
    pub meaning: Meaning,
    pub span: Span,
}

/// The values of the expressions read so far, the statement that they make, and the account of what they have cost.
pub(crate) struct Elaborator<'a> {
    pub source: &'a Source<'a>,
    pub limits: &'a Limits,
    pub builder: &'a mut Builder,
    pub variables: Vec<Declared>,
    /// The expression being evaluated, on which errors are blamed.
    pub at: Span,
    /// Whether each quantifier becomes a block.
    pub makes_blocks: bool,
    /// Set once a quantifier is met. It outlives a reading that fails.
    pub has_quantifier: Rc<Cell<bool>>,
    quantified: blocks::Quantified,
    opened: outputs::Opened,
    sums: Vec<Sum>,
    shapes: Vec<Shape>,
    draft: Draft,
    warnings: Vec<Warning>,
    /// The terms that the builder came with.
    given: usize,
    work: u64,
}

impl<'a> Elaborator<'a> {
    pub fn new(source: &'a Source<'a>, limits: &'a Limits, builder: &'a mut Builder) -> Elaborator<'a> {
        Elaborator {
            source,
            limits,
            given: builder.terms().len(),
            builder,
            variables: Vec::new(),
            at: Span::default(),
            makes_blocks: false,
            has_quantifier: Rc::default(),
            quantified: Default::default(),
            opened: Default::default(),
            sums: Vec::new(),
            shapes: Vec::new(),
            draft: Draft::default(),
            warnings: Vec::new(),
            work: 0,
        }
    }

    /// Refuses a `count` above `limit`.
    pub fn check(&self, limit: Limit, count: u64) -> Result<()> {
        self.limits.check(limit, count).map_err(|exceeded| self.source.error(self.at, exceeded))
    }

    /// Counts work, and checks it and the number of terms against their limits.
    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        self.check(Limit::Work, self.work)?;
        self.check(Limit::Terms, (self.builder.terms().len() - self.given) as u64)
    }

    /// The work counted so far.
    pub fn work(&self) -> u64 {
        self.work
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
