//! Sums that are nearly linear in one integer y: it occurs only on its own and in quotients of linear terms.

use pfns_kernel::{Int, Linear, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};

/// A sum as a part that follows a line, and a rest.
#[derive(Clone, Debug)]
pub(crate) struct Trend {
    /// The summands that are y, quotients in y, or free of unknowns; and the constant.
    pub part: Linear,
    /// The other summands.
    pub rest: Linear,
    /// `scale` · `part` lies from `line` to `line` + `spread`.
    pub scale: Int,
    pub line: Linear,
    pub spread: Int,
    /// The coefficient of y in `line`.
    pub slope: Int,
}

impl Trend {
    /// `is_open` says which terms mention an unknown, be it `y` or another.
    pub fn new(terms: &Builder, sum: &Linear, y: TermId, is_open: impl Fn(TermId) -> bool) -> Trend {
        let is_plain = |id: TermId| id == y || !is_open(id);
        let mut quotients: Vec<(&Int, Linear, &Int)> = Vec::new();
        let [mut plain, mut rest] = [sum.constant.clone(), Int::ZERO].map(Linear::constant);
        for entry in &sum.terms {
            match &terms[entry.0] {
                _ if is_plain(entry.0) => plain.terms.push(entry.clone()),
                Term::Div(dividend, divisor) if terms.form(*dividend).terms.iter().all(|inner| is_plain(inner.0)) => {
                    quotients.push((&entry.1, terms.form(*dividend), divisor));
                }
                _ => rest.terms.push(entry.clone()),
            }
        }
        let scale = quotients.iter().fold(Int::ONE, |scale, (_, _, divisor)| scale.lcm(divisor));
        let (mut line, mut spread) = (plain.times(&scale), Int::ZERO);
        for (coefficient, dividend, divisor) in quotients {
            // divisor · quotient is the dividend less a remainder.
            let factor = coefficient * &scale.div_floor(divisor);
            let loss = &factor * &(divisor - &Int::ONE);
            line = line.add_scaled(&factor, &dividend).offset(&-&loss.clone().max(Int::ZERO));
            spread = &spread + &loss.abs();
        }
        Trend { part: sum.minus(&rest), rest, scale, slope: line.coefficient(y), line, spread }
    }
}
