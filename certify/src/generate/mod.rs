//! Families of specs that grow with a parameter: the paper's examples, and benchmarks in its normal form.
//!
//! ```
//! use pfns_certify::generate::{Family, family};
//! use pfns_check::spec::Format;
//!
//! let text = family(Family::Psi, 8, Format::Pa)?;
//! assert!(text.contains("y = 0 (mod 256)"));
//! # Ok::<(), pfns_certify::generate::GenerateError>(())
//! ```

mod families;
mod qdimacs;
mod remainders;
mod sketch;

use pfns_check::spec::Format;
use std::ops::RangeInclusive;

/// A family with one spec for each size n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// μ_n: a divisor of x from 2 to 2^n − 1. Every circuit for it has exponential size.
    Mu,
    /// Ψ_n: the next multiple of 2^n. It is in PSyNF, and needs 2^n cases in PSySyNF.
    Psi,
    /// The paper's schedule of n jobs on two machines.
    Schedule,
    /// One tame output that avoids n intervals.
    Holes,
    /// n outputs in PSyNF, each after the one before.
    Chain,
}

impl Family {
    /// The sizes that [`family`] takes. Their specs stay within the readers' default limits.
    pub fn sizes(self) -> RangeInclusive<u32> {
        match self {
            Family::Mu => 2..=1_000,
            Family::Psi => 0..=50_000,
            Family::Schedule => 1..=300,
            Family::Holes => 0..=50_000,
            Family::Chain => 1..=400,
        }
    }
}

/// Why there is no spec.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The size is not one of [`Family::sizes`].
    #[error("the size must be from {} to {}", .0.start(), .0.end())]
    Size(RangeInclusive<u32>),
    /// The language is Lustre.
    #[error("these specs have no state, and are not written in Lustre")]
    Language,
    /// The text is not a Boolean synthesis problem in QDIMACS.
    #[error("{line}:{column}: {cause}")]
    Qdimacs {
        /// From 1.
        line: usize,
        /// From 1, in characters.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
}

fn written(format: Format) -> Result<Format, GenerateError> {
    if format == Format::Lustre { Err(GenerateError::Language) } else { Ok(format) }
}

/// The family's spec of size `n`, as a text in `format`.
pub fn family(family: Family, n: u32, format: Format) -> Result<String, GenerateError> {
    if !family.sizes().contains(&n) {
        return Err(GenerateError::Size(family.sizes()));
    }
    let mut sketch = sketch::Sketch::new(written(format)?);
    match family {
        Family::Mu => families::mu(&mut sketch, n),
        Family::Psi => families::psi(&mut sketch, n),
        Family::Schedule => families::schedule(&mut sketch, n),
        Family::Holes => families::holes(&mut sketch, n),
        Family::Chain => families::chain(&mut sketch, n),
    }
    Ok(sketch.finish())
}

/// Reduces the Boolean synthesis problem ∀X ∃Y ψ, in QDIMACS, to a spec with one input `a` and one output `b`.
///
/// Each variable gets a prime, which the spec's first lines list. It is true where its prime divides `a` or `b`.
pub fn chinese_remainder(qdimacs: &str, format: Format) -> Result<String, GenerateError> {
    let mut sketch = sketch::Sketch::new(written(format)?);
    remainders::reduce(&mut sketch, &qdimacs::read(qdimacs)?);
    Ok(sketch.finish())
}
