//! Integers that are a choice among constants, so that a product or an index can be taken case by case.
//!
//! The cases of a variable cover its declared range only. That is enough: the range is a conjunct of the assumptions or
//! of the requirements, so outside it that side is false, whatever value the cases give.

use super::{Elaborator, KEPT, Operand};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::LinearExt;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The constants that a variable is declared to range over.
#[derive(Clone)]
pub(crate) enum Domain {
    /// With both ends.
    Range(Int, Int),
    /// In rising order, each once.
    Set(Rc<[Int]>),
}

impl Domain {
    /// How many values there are, or `u64::MAX`.
    pub fn size(&self) -> u64 {
        match self {
            Domain::Range(low, high) if low > high => 0,
            Domain::Range(low, high) => (high - low).small().map_or(u64::MAX, |width| width.unsigned_abs() + 1),
            Domain::Set(members) => members.len() as u64,
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Int> {
        (0..self.size()).map(move |position| match self {
            Domain::Range(low, _) => low + &Int::new(position as i64),
            Domain::Set(members) => members[position as usize].clone(),
        })
    }
}

/// The domain of each variable that has one.
pub(crate) type Domains = FxHashMap<TermId, Domain>;

/// One step of a choice. It names earlier steps by their positions, and the last step is the whole.
pub(crate) enum Case {
    Constant(Int),
    If { condition: Lit, then: usize, otherwise: usize },
}

/// An integer as a choice among constants.
pub(crate) struct Choice {
    pub cases: Vec<Case>,
    /// The variables whose declared values the cases go through.
    pub variables: Vec<TermId>,
}

/// A linear form as the first of `guarded` whose condition holds, or else `otherwise`.
struct Split {
    guarded: Vec<(Lit, Linear)>,
    otherwise: Linear,
}

impl Elaborator<'_> {
    /// An integer as a choice among constants, if it is one in which no variable has more than `most` values.
    pub fn choice(&mut self, operand: &Operand, domains: &Domains, most: u64) -> Result<Option<Choice>> {
        let (mut cases, mut variables) = (Vec::new(), Vec::new());
        let mut positions: FxHashMap<Linear, usize> = FxHashMap::default();
        // A form is split when it is first met, and gets its case once its branches have theirs.
        let mut pending: Vec<(Linear, Option<Split>)> = vec![(self.linear(operand)?, None)];
        while let Some((form, split)) = pending.pop() {
            if positions.contains_key(&form) {
                continue;
            }
            if let Some(Split { guarded, otherwise }) = split {
                let mut otherwise = positions[&otherwise];
                for (condition, branch) in guarded.into_iter().rev() {
                    cases.push(Case::If { condition, then: positions[&branch], otherwise });
                    otherwise = cases.len() - 1;
                }
                positions.insert(form, otherwise);
            } else if let Some(constant) = form.as_constant() {
                cases.push(Case::Constant(constant.clone()));
                positions.insert(form, cases.len() - 1);
            } else {
                let Some(split) = self.split(&form, domains, most)? else { return Ok(None) };
                variables.extend(form.terms.iter().map(|entry| entry.0).filter(|term| domains.contains_key(term)));
                let branches = split.guarded.iter().map(|entry| &entry.1).chain([&split.otherwise]);
                let branches: Vec<_> = branches.rev().map(|branch| (branch.clone(), None)).collect();
                pending.push((form, Some(split)));
                pending.extend(branches);
            }
        }
        Ok(Some(Choice { cases, variables }))
    }

    /// Splits a·t + b, where t is an if-then-else or a variable with a domain, or else a remainder.
    fn split(&mut self, form: &Linear, domains: &Domains, most: u64) -> Result<Option<Split>> {
        let [(term, ref factor)] = form.terms[..] else {
            let Some((low, high)) = self.builder.remainder_range(form) else { return Ok(None) };
            return self.split_by_value(form, &Domain::Range(low, high), most, Linear::clone);
        };
        let replaced = |by: &Linear| by.times(factor).offset(&form.constant);
        if let Term::Ite(condition, a, b) = self.builder[term] {
            let (then, otherwise) = (replaced(&self.builder.form(a)), replaced(&self.builder.form(b)));
            self.pay_for_case(&then)?;
            self.pay_for_case(&otherwise)?;
            return Ok(Some(Split { guarded: vec![(condition, then)], otherwise }));
        }
        domains.get(&term).map_or(Ok(None), |domain| self.split_by_value(&Linear::term(term), domain, most, replaced))
    }

    /// `if tested = first then branch(first) else …`, where the last value needs no test.
    fn split_by_value(
        &mut self,
        tested: &Linear,
        domain: &Domain,
        most: u64,
        branch: impl Fn(&Linear) -> Linear,
    ) -> Result<Option<Split>> {
        if domain.size() > most {
            return Ok(None);
        }
        let mut guarded = Vec::new();
        for value in domain.values().map(Linear::constant) {
            let (difference, branch) = (tested.minus(&value), branch(&value));
            self.pay_for_case(&branch)?;
            self.pay_for_case(&difference)?;
            self.pay_for_gcd(&difference, None)?;
            guarded.push((self.builder.eq(tested, &value), branch));
        }
        Ok(guarded.pop().map(|(_, otherwise)| Split { guarded, otherwise }))
    }

    fn pay_for_case(&mut self, form: &Linear) -> Result<()> {
        form.terms.iter().map(|entry| &entry.1).chain([&form.constant]).try_for_each(|n| self.check_digits(n))?;
        self.spend(2 * KEPT * form.words())
    }
}
