//! Linear combinations as machine operations, arranged so that few of them can overflow.

use super::program::{Flag, Operation, Program, RegisterId, Word};
use pfns_kernel::Int;
use pfns_terms::IntExt;
use std::collections::BTreeMap;

/// Σ coefficient · register + constant.
pub(super) struct Sum {
    coefficients: BTreeMap<RegisterId, Int>,
    constant: Int,
}

impl Default for Sum {
    fn default() -> Sum {
        Sum { coefficients: BTreeMap::new(), constant: Int::ZERO }
    }
}

impl Sum {
    /// Adds `factor` times `word`.
    pub fn add(&mut self, word: Word, factor: &Int) {
        match word {
            Word::Constant(value) => self.constant = &self.constant + &(factor * &Int::new(value)),
            Word::Register(id) => {
                let total = self.coefficients.remove(&id).map_or_else(|| factor.clone(), |old| &old + factor);
                self.coefficients.extend((!total.is_zero()).then_some((id, total)));
            }
        }
    }

    /// The sum as P − N + constant, where P and N have positive coefficients only.
    fn split(self) -> (Sum, Sum, Int) {
        let (mut positive, mut negative) = (Sum::default(), Sum::default());
        for (id, coefficient) in self.coefficients {
            let side = if coefficient.is_positive() { &mut positive } else { &mut negative };
            side.coefficients.insert(id, coefficient.abs());
        }
        (positive, negative, self.constant)
    }

    /// Computes the sum: the additions, the subtractions, and the constant, which leads if nothing else is added.
    pub fn value(self, program: &mut Program) -> Word {
        let (positive, negative, constant) = self.split();
        let leads = positive.coefficients.is_empty();
        let mut total = if leads { literal(program, &constant) } else { Word::Constant(0) };
        for (side, combine) in [(positive, Operation::Add as fn(_, _) -> _), (negative, Operation::Subtract)] {
            for (id, factor) in side.coefficients {
                let product = multiply(program, Word::Register(id), &factor);
                total = program.word(combine(total, product));
            }
        }
        let last = match (-&constant).small() {
            _ if leads => return total,
            Some(magnitude @ 1..) => Operation::Subtract(total, Word::Constant(magnitude)),
            _ => Operation::Add(total, literal(program, &constant)),
        };
        program.word(last)
    }

    /// Whether the sum is at most 0. It compares P with N and never subtracts them, so `x < y` needs no check.
    pub fn at_most_zero(self, program: &mut Program) -> Flag {
        match self.exact_range(program) {
            Some((_, high)) if !high.is_positive() => return Flag::Constant(true),
            Some((low, _)) if low.is_positive() => return Flag::Constant(false),
            _ => {}
        }
        let (mut left, mut right, constant) = self.split();
        let mut compare: fn(_, _) -> _ = Operation::AtMost;
        if left.coefficients.is_empty() {
            left.constant = constant;
        } else if right.coefficients.is_empty() || !constant.is_positive() {
            right.constant = -&constant;
        } else {
            (left.constant, compare) = (&constant - &Int::ONE, Operation::Less);
        }
        let comparison = compare(left.value(program), right.value(program));
        program.test(comparison)
    }

    /// Bounds on the sum that rest on no overflow check.
    fn exact_range(&self, program: &Program) -> Option<(Int, Int)> {
        let start = (self.constant.clone(), self.constant.clone());
        self.coefficients.iter().try_fold(start, |(low, high), (&id, coefficient)| {
            let (a, b) = program.range(Word::Register(id));
            let (a, b) = (coefficient * &Int::new(a), coefficient * &Int::new(b));
            (!program.is_fallible(Word::Register(id))).then(|| (&low + (&a).min(&b), &high + (&a).max(&b)))
        })
    }
}

/// `word` times a positive factor.
fn multiply(program: &mut Program, word: Word, factor: &Int) -> Word {
    program.word(factor.small().map_or(Operation::MultiplyWide(word), |factor| Operation::Multiply(word, factor)))
}

/// A constant; one beyond 64 bits is an overflow.
fn literal(program: &mut Program, value: &Int) -> Word {
    value.small().map_or_else(|| program.word(Operation::MultiplyWide(Word::Constant(1))), Word::Constant)
}
