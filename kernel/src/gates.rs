//! Reading terms as linear forms, and building gates over them.

use crate::{Cause, Int, Linear, Lit, Sort, Term, TermId};

/// Work charged for each word of a linear form that is kept or huge, so that the work limit bounds memory too.
pub(crate) const FORM_WORD: u64 = 128;
/// The words that one sum may hold before it counts as huge.
const SCRATCH_WORDS: u64 = 1 << 18;
/// Work charged for sorting and adding one entry of a sum that stays within an `i64`, and of one that may allocate.
const QUICK_ENTRY: u64 = 8;
const SLOW_ENTRY: u64 = 128;

/// Whether [`SCRATCH_WORDS`] products like a · b add up within an `i64`.
fn narrow(a: &Int, b: &Int) -> bool {
    a.small().zip(b.small()).is_some_and(|(a, b)| a.saturating_mul(b).unsigned_abs() < 1 << 44)
}

/// An array of terms, and an account of the work done on them.
pub trait Terms {
    /// The term at `id`.
    fn term(&self, id: TermId) -> Result<&Term, Cause>;

    /// Fails once too much work has been spent.
    fn spend(&self, work: u64) -> Result<(), Cause>;

    /// Σ factor · part + `constant`, paid for in advance.
    fn sum(&self, parts: &[(&Int, &Linear)], constant: i64) -> Result<Linear, Cause> {
        let (mut widest, mut held, mut entries, mut quick) = (0, 0u64, 0, true);
        for (factor, part) in parts {
            // Each addition may carry the widest product so far.
            let work = factor.words().saturating_mul(part.words());
            widest = widest.max(factor.words() + part.words() - part.terms.len() as u64);
            self.spend(work.saturating_add(widest.saturating_mul(part.terms.len() as u64 + 1)))?;
            let products = (factor.words() - 1).saturating_mul(part.terms.len() as u64);
            held = held.saturating_add(products).saturating_add(part.words());
            entries += part.terms.len() as u64 + 1;
            quick = quick && narrow(factor, &part.constant) && part.terms.iter().all(|entry| narrow(factor, &entry.1));
        }
        self.spend(entries * if quick { QUICK_ENTRY } else { SLOW_ENTRY })?;
        self.spend(held.saturating_sub(SCRATCH_WORDS).saturating_mul(FORM_WORD))?;
        Ok(Linear::sum(parts, Int::new(constant)))
    }

    /// a − b + `constant`.
    fn difference(&self, a: &Linear, b: &Linear, constant: i64) -> Result<Linear, Cause> {
        self.sum(&[(&Int::ONE, a), (&Int::MINUS_ONE, b)], constant)
    }

    /// An integer term as a linear form.
    fn linear(&self, id: TermId) -> Result<Linear, Cause> {
        match self.term(id)? {
            Term::Linear(sum) => self.sum(&[(&Int::ONE, sum)], 0),
            term if term.sort() == Sort::Int => Ok(Linear::term(id)),
            _ => Err(Cause::Sort(id, Sort::Int)),
        }
    }

    /// The t for which `lit` means t ≤ 0. Over the integers, ¬(t ≤ 0) is 1 − t ≤ 0.
    fn inequality(&self, lit: Lit) -> Result<Linear, Cause> {
        match self.term(lit.term())? {
            Term::Le(sum) if lit.is_negated() => self.sum(&[(&Int::MINUS_ONE, sum)], 1),
            Term::Le(sum) => self.sum(&[(&Int::ONE, sum)], 0),
            _ => Err(Cause::NotInequality(lit)),
        }
    }
}

/// Where a witness rule puts its gates. The kernel looks each one up in the certificate; an engine adds it.
pub trait Gates: Terms {
    /// The position of a term equal to `term`.
    fn gate(&mut self, term: Term) -> Result<TermId, Cause>;

    /// A term with the value of `sum`.
    fn wire(&mut self, sum: Linear) -> Result<TermId, Cause> {
        match sum.terms[..] {
            [(id, ref coefficient)] if *coefficient == Int::ONE && sum.constant == Int::ZERO => Ok(id),
            _ => self.gate(Term::Linear(sum)),
        }
    }

    /// A term with the value ⌊`sum` / `divisor`⌋.
    fn quotient(&mut self, sum: Linear, divisor: &Int) -> Result<TermId, Cause> {
        let dividend = self.wire(sum)?;
        if *divisor == Int::ONE { Ok(dividend) } else { self.gate(Term::Div(dividend, divisor.clone())) }
    }

    /// The literal a ≤ b.
    fn at_most(&mut self, a: &Linear, b: &Linear) -> Result<Lit, Cause> {
        Ok(self.gate(Term::Le(self.difference(a, b, 0)?))?.lit())
    }

    /// The literal a ≤ b ∧ b ≤ a.
    fn equal(&mut self, a: &Linear, b: &Linear) -> Result<Lit, Cause> {
        let halves = vec![self.at_most(a, b)?, self.at_most(b, a)?];
        self.all(halves)
    }

    /// The conjunction of `lits`.
    fn all(&mut self, lits: Vec<Lit>) -> Result<Lit, Cause> {
        Ok(self.gate(Term::And(lits))?.lit())
    }
}
