//! An integer as a linear form over the inputs and the gates.

use super::range::{Range, as_constant, constant, int};
use crate::c::types::Integer;
use pfns_kernel::Linear;
use pfns_terms::LinearExt;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(in crate::c) struct Number {
    /// Its value, exactly.
    pub form: Linear,
    /// A guess.
    pub range: Range,
    /// Whether it was made by operations on bits, and is best kept as bits. No value depends on this.
    pub is_word: bool,
    pub origin: Option<Rc<Origin>>,
}

/// Says that a number is the value of the type `into` that is congruent to `number`.
#[derive(Debug)]
pub(in crate::c) struct Origin {
    pub number: Number,
    pub into: Integer,
}

impl Number {
    pub fn new(form: Linear, range: Range) -> Number {
        let range = as_constant(&form).map_or(range, Range::point);
        Number { form, range, is_word: false, origin: None }
    }

    pub fn constant(value: i128) -> Number {
        Number::new(constant(value), Range::ALL)
    }

    pub fn as_constant(&self) -> Option<i128> {
        as_constant(&self.form)
    }

    pub fn plus(&self, other: &Number) -> Number {
        Number::new(self.form.plus(&other.form), self.range.plus(other.range))
    }

    pub fn minus(&self, other: &Number) -> Number {
        self.plus(&other.times(-1))
    }

    pub fn times(&self, factor: i128) -> Number {
        Number { is_word: self.is_word, ..Number::new(self.form.times(&int(factor)), self.range.times(factor)) }
    }

    /// The same, with a better guess.
    pub fn inside(self, range: Range) -> Number {
        if self.as_constant().is_some() { self } else { Number { range: range.meet(self.range), ..self } }
    }

    /// A number that is congruent to this modulo 2 to the `bits`, with a wrap-around left out if there is one.
    pub fn unwrapped(&self, bits: u32) -> &Number {
        self.origin.as_ref().filter(|origin| origin.into.bits() >= bits).map_or(self, |origin| &origin.number)
    }
}
