//! Sums as people write them: with `mod`, and with the negative terms on the other side.

use super::gates::Gates;
use super::layout::Layout;
use crate::smtlib::shapes::form;
use pfns_kernel::{Int, Linear, Term, TermId, Value};
use pfns_terms::notation::Level;
use pfns_terms::{IntExt, LinearExt};
use std::collections::BTreeMap;

/// The size in words of a coefficient in which a remainder is still looked for.
const LARGE_COEFFICIENT: u64 = 2048;

/// A term, or with a divisor its remainder.
pub(super) type Summand<'a> = (TermId, Option<&'a Int>);

/// Σ coefficient · summand + constant.
#[derive(Clone)]
pub(super) struct Sum<'a> {
    pub summands: Vec<(Int, Summand<'a>)>,
    pub constant: Int,
}

impl<'a> Sum<'a> {
    pub fn layout(&self) -> Layout {
        let (positive, negative): (Vec<_>, Vec<_>) = self.summands.iter().partition(|entry| entry.0.is_positive());
        let leads = self.summands.is_empty() || positive.is_empty() && self.constant.is_positive();
        let mut layout = Layout::new(match &self.summands[..] {
            [] if !self.constant.is_negative() => Level::Atom,
            _ => Level::Sum,
        });
        if leads {
            layout = layout.text(self.constant.to_string());
        }
        for (coefficient, (term, divisor)) in positive.into_iter().chain(negative) {
            let first = layout.pieces.is_empty();
            let sign = [[" + ", " - "], ["", "-"]][usize::from(first)][usize::from(coefficient.is_negative())];
            let factor = if coefficient.abs().is_one() { String::new() } else { format!("{}*", coefficient.abs()) };
            let tight = sign == "-" || !factor.is_empty();
            layout = layout.text(sign).text(factor);
            layout = match (divisor, tight) {
                (None, _) => layout.hole(Value::Int(*term), if tight { Level::Atom } else { Level::Product }),
                (Some(divisor), false) => layout.hole(Value::Int(*term), Level::Atom).text(format!(" mod {divisor}")),
                (Some(divisor), true) => {
                    layout.text("(").hole(Value::Int(*term), Level::Atom).text(format!(" mod {divisor})"))
                }
            };
        }
        if leads || self.constant.is_zero() {
            return layout;
        }
        layout.text(if self.constant.is_negative() { " - " } else { " + " }).text(self.constant.abs().to_string())
    }

    pub fn negated(&self) -> Sum<'a> {
        Sum { summands: self.summands.iter().map(|entry| (-&entry.0, entry.1)).collect(), constant: -&self.constant }
    }

    /// The sum as left − right, with no negative coefficient, and the constant on the right.
    pub fn sides(self) -> (Sum<'a>, Sum<'a>) {
        let (left, right) = self.summands.into_iter().partition(|entry| entry.0.is_positive());
        (Sum { summands: left, constant: Int::ZERO }, Sum { summands: right, constant: self.constant }.negated())
    }

    pub fn ends_negative(&self) -> bool {
        self.summands.last().is_some_and(|last| last.0.is_negative())
    }

    /// Turns the bound e + `step` into the strict bound e, and gives whether it did.
    pub fn make_strict(&mut self, step: i64) -> bool {
        let strict = !self.summands.is_empty() && self.constant == Int::new(step);
        if strict {
            self.constant = Int::ZERO;
        }
        strict
    }
}

impl<'a> Gates<'a> {
    /// Finds remainders: k·t − k·d·(t div d) is k·(t mod d).
    pub fn sum(&self, sum: &Linear) -> Sum<'a> {
        let mut rest: BTreeMap<TermId, Int> = sum.terms.iter().cloned().collect();
        let mut found = Sum { summands: Vec::new(), constant: sum.constant.clone() };
        while let Some((id, coefficient)) = rest.pop_last() {
            let remainder = self.take_remainder(id, &coefficient, &mut rest, &mut found.constant);
            found.summands.push(remainder.unwrap_or((coefficient, (id, None))));
        }
        found.summands.reverse();
        found
    }

    fn take_remainder(
        &self,
        quotient: TermId,
        coefficient: &Int,
        rest: &mut BTreeMap<TermId, Int>,
        constant: &mut Int,
    ) -> Option<(Int, Summand<'a>)> {
        let Term::Div(dividend, divisor) = &self.terms[quotient.index()] else { return None };
        let length = if let Term::Linear(sum) = &self.terms[dividend.index()] { sum.terms.len() } else { 1 };
        let affordable = length <= rest.len() && self.is_open(*dividend) && coefficient.words() <= LARGE_COEFFICIENT;
        if !affordable || coefficient.words() < divisor.words() || !coefficient.mod_floor(divisor).is_zero() {
            return None;
        }
        let factor = -&coefficient.div_floor(divisor);
        let taken = form(self.terms, *dividend).times(&factor);
        let smaller = |(id, part): &(TermId, Int)| {
            rest.get(id)
                .map(|old| (*id, old - part, old))
                .filter(|new| new.1.abs() < new.2.abs())
                .map(|new| (new.0, new.1))
        };
        for (id, left) in taken.terms.iter().map(smaller).collect::<Option<Vec<_>>>()? {
            match left.is_zero() {
                true => rest.remove(&id),
                false => rest.insert(id, left),
            };
        }
        *constant = &*constant - &taken.constant;
        Some((factor, (*dividend, Some(divisor))))
    }
}
