//! Division in a normal form, so that quotients that differ by a linear term share one gate.

use crate::lattice::nearest;
use pfns_kernel::{Int, Linear, Term};
use pfns_terms::{Builder, IntExt, LinearExt};

/// ⌊`sum` / `divisor`⌋, for a positive divisor.
///
/// The gate's dividend has coefficients of least size, the last of them positive, and a constant below the divisor.
pub fn floor(terms: &mut Builder, sum: &Linear, divisor: &Int) -> Linear {
    // Rounding towards 0 on a tie keeps x div 2 and −x div 2 as they are.
    let whole = |c: &Int| if c.is_negative() { nearest(c, divisor) } else { -&nearest(&-c, divisor) };
    let outside = sum.terms.iter().map(|(id, c)| (*id, whole(c))).filter(|entry| !entry.1.is_zero()).collect();
    let outside = Linear { terms: outside, constant: sum.constant.div_floor(divisor) };
    let inside = sum.add_scaled(&-divisor, &outside);
    let quotient = match &inside.terms[..] {
        // ⌊−t / k⌋ = −⌊(t + k − 1) / k⌋.
        [.., (_, last)] if last.is_negative() => {
            terms.div(&inside.negated().offset(&(divisor - &Int::ONE)), divisor).negated()
        }
        // ⌊(⌊t / j⌋ + c) / k⌋ = ⌊(t + c·j) / (j·k)⌋.
        [(id, c)] if c.is_one() && !inside.constant.is_zero() && matches!(terms[*id], Term::Div(..)) => {
            let Term::Div(dividend, inner) = terms[*id].clone() else { unreachable!("it was just matched") };
            terms.div(&terms.form(dividend).offset(&(&inside.constant * &inner)), &(&inner * divisor))
        }
        _ => terms.div(&inside, divisor),
    };
    outside.plus(&quotient)
}

/// ⌈`sum` / `divisor`⌉, for a positive divisor.
pub fn ceiling(terms: &mut Builder, sum: &Linear, divisor: &Int) -> Linear {
    floor(terms, &sum.negated(), divisor).negated()
}
