//! Finds, without search, why a theorem may be worthless: no input meets its assumptions, or a range is empty.
//!
//! Every clause of a verified proof is true everywhere. So one that only denies assumptions shows that they never hold.

use crate::Checked;
use crate::conjunction::{implied, parts};
use crate::ranges::{Bound, bound};
use crate::{declared_ranges, names};
use pfns_kernel::{Certificate, Int, Lit, Role, Statement, Step, Term};
use std::fmt;

/// A reason to doubt that a spec says what was meant. It displays as a warning; the caller adds `warning: `.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vacuity {
    /// The assumptions are the constant false.
    False,
    /// The assumptions bound an input from both sides, and leave it no value.
    EmptyInput(EmptyRange),
    /// A step of the proof denies the assumptions.
    Refuted,
    /// An output's range has no value.
    EmptyOutput(EmptyRange),
}

/// Bounds of a variable, the lower above the upper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EmptyRange {
    /// The variable, safe to print.
    name: String,
    low: Int,
    high: Int,
}

impl Vacuity {
    /// The plainest reason that the theorem has, if any.
    pub fn of(theorem: Checked) -> Option<Vacuity> {
        let Certificate { terms, statement, steps, .. } = theorem.certificate();
        let assumed = implied(terms, statement.assumptions);
        let is_false = |lit: &Lit| lit.is_negated() && terms[lit.term().index()] == Term::And(Vec::new());
        if assumed.iter().any(is_false) {
            return Some(Vacuity::False);
        }
        (empty_input(terms, statement).map(Vacuity::EmptyInput))
            .or_else(|| is_denied(&assumed, steps).then_some(Vacuity::Refuted))
            .or_else(|| empty_output(terms, statement).map(Vacuity::EmptyOutput))
    }

    /// Whether no input meets the assumptions.
    pub fn excludes_every_input(&self) -> bool {
        !matches!(self, Vacuity::EmptyOutput(_))
    }
}

impl EmptyRange {
    fn new(statement: &Statement, variable: usize, low: Int, high: Int) -> Option<EmptyRange> {
        (low > high).then(|| EmptyRange { name: names::show_variables(statement).swap_remove(variable), low, high })
    }
}

fn empty_input(terms: &[Term], statement: &Statement) -> Option<EmptyRange> {
    let mut ranges = declared_ranges(terms, statement).into_iter().enumerate();
    ranges.find_map(|(variable, (low, high))| EmptyRange::new(statement, variable, low?, high?))
}

/// Only a pair of bounds counts, as a declaration gives it. Requirements that clash otherwise just make a spec partial.
fn empty_output(terms: &[Term], statement: &Statement) -> Option<EmptyRange> {
    parts(terms, statement.requirements).into_iter().find_map(|part| {
        let Term::And(pair) = &terms[part.term().index()] else { return None };
        let (&[a, b], false) = (&pair[..], part.is_negated()) else { return None };
        let mut bounds = [bound(terms, a)?, bound(terms, b)?];
        bounds.sort();
        let [(id, Bound::AtLeast(low)), (other, Bound::AtMost(high))] = bounds else { return None };
        let is_output = id == other && statement.variables.get(id.index())?.role == Role::Output;
        is_output.then(|| EmptyRange::new(statement, id.index(), low, high))?
    })
}

/// Whether a step derives that one of the `assumed` is false.
fn is_denied(assumed: &[Lit], steps: &[Step]) -> bool {
    let mut is_assumed = vec![false; assumed.iter().map(|lit| lit.0 as usize + 1).max().unwrap_or(0)];
    assumed.iter().for_each(|lit| is_assumed[lit.0 as usize] = true);
    let denies = |lit: Lit| is_assumed.get((!lit).0 as usize) == Some(&true);
    steps.iter().any(|step| match step {
        Step::Resolve(clause, _) => clause.iter().all(|&lit| denies(lit)),
        Step::Cut(clause) => clause.iter().all(|entry| denies(entry.0)),
        _ => false,
    })
}

impl fmt::Display for EmptyRange {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the range {}..{} of {} is empty", self.low, self.high, self.name)
    }
}

impl fmt::Display for Vacuity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const WORTHLESS: &str = "the assumptions can never hold, so any circuit meets this spec";
        match self {
            Vacuity::False | Vacuity::Refuted => f.write_str(WORTHLESS),
            Vacuity::EmptyInput(range) => write!(f, "{WORTHLESS}: {range}"),
            Vacuity::EmptyOutput(range) => write!(f, "no outputs meet this spec: {range}"),
        }
    }
}
