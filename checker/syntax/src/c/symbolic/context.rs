//! The terms so far, the path, and the obligations.

use super::guesses::{CLOSE, Guesses};
use super::number::Number;
use super::path::{Path, Step};
use super::range::{Range, constant};
use crate::c::fault::{Fault, Location, Result};
use crate::c::findings::ObligationKind;
use pfns_kernel::{Linear, Lit, TermId};
use pfns_terms::Builder;
use pfns_terms::budget::Budget;
use pfns_terms::limits::{Limit, Limits};
use rustc_hash::FxHashSet;

const GUESS: &str = "a value is outside the range that was presumed for it";

/// An obligation, before its place is looked up.
pub(in crate::c) struct Claim {
    pub lit: Lit,
    pub kind: ObligationKind,
    pub at: Location,
    pub cause: &'static str,
}

pub(in crate::c) struct Symbolic<'a> {
    pub builder: Builder,
    pub path: Path,
    /// The operation that is being executed.
    pub at: Location,
    /// Whether that is in the test of a loop, where a good guess may end the unrolling.
    pub is_in_loop_test: bool,
    /// Whether the reading has failed for a factor or a divisor with too many values.
    pub is_nonlinear: bool,
    pub claims: Vec<Claim>,
    pub warnings: Vec<Fault>,
    pub limits: &'a Limits,
    budget: &'a Budget,
    claimed: FxHashSet<Lit>,
    pub(super) guesses: Guesses,
}

impl<'a> Symbolic<'a> {
    /// `builder` holds the variables.
    pub fn new(builder: Builder, limits: &'a Limits, budget: &'a Budget) -> Symbolic<'a> {
        let truth = builder.constant(true);
        Symbolic {
            guesses: Guesses::new(builder.terms().len()),
            builder,
            path: vec![Step { lit: truth, whole: truth }],
            at: Location::default(),
            is_in_loop_test: false,
            is_nonlinear: false,
            claims: Vec::new(),
            warnings: Vec::new(),
            limits,
            budget,
            claimed: FxHashSet::from_iter([truth]),
        }
    }

    pub fn spend(&self, work: usize) -> Result<()> {
        self.budget.spend(work as u64 + self.guesses.work.take()).map_err(|exceeded| self.at.fault(exceeded))?;
        self.at.check(self.limits, Limit::Terms, self.builder.terms().len())
    }

    pub fn input(&mut self, variable: TermId, range: Range) -> Number {
        self.guesses.bound_input(variable, range);
        Number::new(Linear::term(variable), range)
    }

    /// The condition on which the present place is reached.
    pub fn reached(&self) -> Lit {
        self.path[self.path.len() - 1].whole
    }

    pub fn is_dead(&self) -> bool {
        self.builder.as_constant(self.reached()) == Some(false)
    }

    /// Goes on only where `lit` holds.
    pub fn enter(&mut self, lit: Lit) {
        let whole = self.builder.and(vec![self.reached(), lit]);
        if whole != self.reached() {
            self.path.push(Step { lit, whole });
            self.guesses.learn(&self.builder, &self.path);
        }
    }

    /// Goes on nowhere.
    pub fn leave(&mut self) {
        self.enter(self.builder.constant(false));
    }

    /// Obliges `lit` to hold wherever this place is reached. If it cannot, what follows does not matter.
    pub fn claim(&mut self, lit: Lit, kind: ObligationKind, cause: &'static str) {
        let guarded = self.builder.implies(self.reached(), lit);
        if self.claimed.insert(guarded) {
            self.claims.push(Claim { lit: guarded, kind, at: self.at, cause });
        }
        if self.builder.as_constant(lit) == Some(false) {
            self.leave();
        }
    }

    /// The behaviour is undefined unless `lit` holds.
    pub fn require(&mut self, lit: Lit, cause: &'static str) {
        self.claim(lit, ObligationKind::Undefined, cause);
    }

    pub fn presume(&mut self, lit: Lit) {
        self.claim(lit, ObligationKind::Presumption, GUESS);
    }

    /// That `number` is in `range`.
    pub fn between(&mut self, number: &Number, range: Range) -> Lit {
        let mut bounds = Vec::new();
        if range.low > Range::ALL.low {
            bounds.push(self.builder.le(&constant(range.low), &number.form));
        }
        if range.high < Range::ALL.high {
            bounds.push(self.builder.le(&number.form, &constant(range.high)));
        }
        self.builder.and(bounds)
    }

    pub(super) fn presume_between(&mut self, number: &Number, range: Range) {
        let lit = self.between(number, range);
        self.presume(lit);
    }

    /// `number`, which is undefined outside `range`.
    pub fn require_between(&mut self, number: Number, range: Range, cause: &'static str) -> Number {
        let lit = self.between(&number, range);
        self.require(lit, cause);
        if self.is_dead() { Number::constant(range.low) } else { number.inside(range) }
    }

    pub(super) fn guess_on(&mut self, number: &Number, path: Option<&[Step]>, effort: u32) -> Range {
        self.guesses.catch_up(&self.builder);
        let range = self.guesses.range(&self.builder, &number.form, path.unwrap_or(&self.path), effort);
        range.meet(number.range)
    }

    pub(super) fn guess(&mut self, number: &Number) -> Range {
        self.guess_on(number, None, 0)
    }

    /// A guess that takes more effort if the first is not within `wanted`.
    pub(super) fn guess_for(&mut self, number: &Number, wanted: Range) -> Range {
        let range = self.guess(number);
        if wanted.covers(range) { range } else { self.guess_on(number, None, CLOSE) }
    }

    /// The same number with the best guess here, if that is within `range`, which is then presumed.
    pub(super) fn within(&mut self, number: &Number, range: Range) -> Option<Number> {
        let guess = self.guess_for(number, range);
        range.covers(guess).then(|| {
            self.presume_between(number, range);
            number.clone().inside(guess)
        })
    }

    /// The same number, with the guess that this path gives.
    pub fn refined(&mut self, number: Number) -> Number {
        let range = self.guess(&number);
        number.inside(range)
    }
}
