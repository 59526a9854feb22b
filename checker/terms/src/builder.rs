//! A growing array of terms in which equal terms share one position.
//!
//! Integer expressions are passed as [`Linear`] forms, and take a position only when a gate needs them.
//! Only [`Builder::raw`] and the [`Gates`] methods add a term exactly as given; the rest fold constants and normalize.

use super::{IntExt, LinearExt};
use hashbrown::HashTable;
use pfns_kernel::{Cause, Gates, Int, Linear, Lit, Sort, Term, TermId, Terms};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

#[derive(Clone, Debug)]
pub struct Builder {
    terms: Vec<Term>,
    /// Each gate's hash and position.
    index: HashTable<(u32, TermId)>,
    truth: Lit,
}

impl Default for Builder {
    fn default() -> Builder {
        Builder::from_terms(&[])
    }
}

impl std::ops::Index<TermId> for Builder {
    type Output = Term;
    #[inline]
    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }
}

/// Spreads a stored hash over the 64 bits that the table reads.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Builder {
    /// Continues a well-formed array, whose terms keep their positions.
    pub fn from_terms(terms: &[Term]) -> Builder {
        let index = HashTable::with_capacity(2 * terms.len());
        let mut builder = Builder { terms: Vec::with_capacity(2 * terms.len()), index, truth: Lit(0) };
        for term in terms {
            builder.push(FxBuildHasher.hash_one(term) as u32, term.clone());
        }
        builder.truth = builder.raw(Term::And(Vec::new())).lit();
        builder
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn into_terms(self) -> Vec<Term> {
        self.terms
    }

    fn push(&mut self, hash: u32, term: Term) -> TermId {
        let id = TermId(self.terms.len() as u32);
        if !matches!(term, Term::Variable(_)) {
            self.index.insert_unique(spread(hash), (hash, id), |entry| spread(entry.0));
        }
        self.terms.push(term);
        id
    }

    /// A new variable.
    pub fn variable(&mut self, sort: Sort) -> TermId {
        self.push(0, Term::Variable(sort))
    }

    /// The position of exactly this gate.
    pub fn raw(&mut self, term: Term) -> TermId {
        let hash = FxBuildHasher.hash_one(&term) as u32;
        match self.index.find(spread(hash), |entry| entry.0 == hash && self.terms[entry.1.index()] == term) {
            Some(entry) => entry.1,
            None => self.push(hash, term),
        }
    }

    /// The literal `true` or `false`.
    #[inline]
    pub fn constant(&self, value: bool) -> Lit {
        self.truth.xor(!value)
    }

    /// The value of `true` or `false`; `None` for any other literal.
    #[inline]
    pub fn as_constant(&self, lit: Lit) -> Option<bool> {
        (lit.term() == self.truth.term()).then_some(!lit.is_negated())
    }

    /// A position for `sum`.
    pub fn int(&mut self, sum: Linear) -> TermId {
        match sum.terms[..] {
            [(id, ref coefficient)] if coefficient.is_one() && sum.constant.is_zero() => id,
            _ => self.raw(Term::Linear(sum)),
        }
    }

    /// An integer term as a linear form.
    pub fn form(&self, id: TermId) -> Linear {
        if let Term::Linear(sum) = &self[id] { sum.clone() } else { Linear::term(id) }
    }

    /// The t for which `lit` means t ≤ 0, if it is an inequality.
    pub fn as_inequality(&self, lit: Lit) -> Option<Linear> {
        let Term::Le(sum) = &self[lit.term()] else { return None };
        Some(if lit.is_negated() { sum.negated().offset(&Int::ONE) } else { sum.clone() })
    }

    /// A literal whose inequality is exactly `sum` ≤ 0. Its atom's last coefficient is positive.
    pub fn atom(&mut self, sum: Linear) -> Lit {
        if sum.terms.last().is_some_and(|last| last.1.is_negative()) {
            !self.raw(Term::Le(sum.negated().offset(&Int::ONE))).lit()
        } else {
            self.raw(Term::Le(sum)).lit()
        }
    }

    /// `sum` ≤ 0, divided by the gcd of its coefficients.
    pub fn nonpositive(&mut self, mut sum: Linear) -> Lit {
        let content = sum.content();
        if content.is_zero() {
            return self.constant(!sum.constant.is_positive());
        }
        if !content.is_one() {
            sum.terms.iter_mut().for_each(|entry| entry.1 = entry.1.div_floor(&content));
            sum.constant = sum.constant.div_ceil(&content);
        }
        match self.remainder_range(&sum) {
            Some((_, high)) if !high.is_positive() => self.constant(true),
            Some((low, _)) if low.is_positive() => self.constant(false),
            _ => self.atom(sum),
        }
    }

    /// The least and the greatest value of `sum`, if it is a constant plus or minus one remainder.
    pub fn remainder_range(&self, sum: &Linear) -> Option<(Int, Int)> {
        let (last, coefficient) = sum.terms.last()?;
        let Term::Div(dividend, divisor) = &self[*last] else { return None };
        if coefficient.abs() != *divisor {
            return None;
        }
        let sign = if coefficient.is_negative() { Int::ONE } else { Int::MINUS_ONE };
        let rest = sum.without(*last).add_scaled(&-&sign, &self.form(*dividend));
        let start = rest.as_constant()?.clone();
        let end = &start + &(&sign * &(divisor - &Int::ONE));
        Some(if start < end { (start, end) } else { (end, start) })
    }

    /// a ≤ b.
    pub fn le(&mut self, a: &Linear, b: &Linear) -> Lit {
        self.nonpositive(a.minus(b))
    }

    /// a < b.
    pub fn lt(&mut self, a: &Linear, b: &Linear) -> Lit {
        !self.le(b, a)
    }

    /// a = b, as a ≤ b ∧ b ≤ a.
    pub fn eq(&mut self, a: &Linear, b: &Linear) -> Lit {
        // One order for both spellings, so that a = b and b = a make the same terms.
        let difference = a.minus(b);
        let flip = difference.terms.last().is_some_and(|last| last.1.is_negative());
        let difference = if flip { difference.negated() } else { difference };
        let halves = vec![self.nonpositive(difference.clone()), self.nonpositive(difference.negated())];
        self.and(halves)
    }

    /// `modulus` divides `sum`, as "the remainder is at most 0". The modulus must be positive.
    pub fn divisible(&mut self, sum: &Linear, modulus: &Int) -> Lit {
        let remainder = self.modulo(sum, modulus);
        self.nonpositive(remainder)
    }

    /// The conjunction, with its operands sorted. Nested conjunctions stay nested.
    pub fn and(&mut self, mut lits: Vec<Lit>) -> Lit {
        lits.retain(|&lit| lit != self.truth);
        lits.sort_unstable();
        lits.dedup();
        match lits[..] {
            [only] => only,
            _ if lits.contains(&!self.truth) || lits.windows(2).any(|pair| pair[0] == !pair[1]) => !self.truth,
            _ => self.raw(Term::And(lits)).lit(),
        }
    }

    pub fn or(&mut self, mut lits: Vec<Lit>) -> Lit {
        lits.iter_mut().for_each(|lit| *lit = !*lit);
        !self.and(lits)
    }

    pub fn implies(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(vec![a, !b])
    }

    /// a ⇔ b, as (a ⇒ b) ∧ (¬a ⇒ ¬b).
    pub fn iff(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        self.choose(a, b, !b)
    }

    /// If-then-else on literals, as (c ⇒ a) ∧ (¬c ⇒ b).
    pub fn choose(&mut self, condition: Lit, a: Lit, b: Lit) -> Lit {
        match (self.as_constant(condition), self.as_constant(a), self.as_constant(b)) {
            _ if a == b => a,
            (Some(holds), _, _) => [b, a][usize::from(holds)],
            (_, Some(true), _) => self.or(vec![condition, b]),
            (_, Some(false), _) => self.and(vec![!condition, b]),
            (_, _, Some(true)) => self.or(vec![!condition, a]),
            (_, _, Some(false)) => self.and(vec![condition, a]),
            _ if condition.is_negated() => self.choose(!condition, b, a),
            _ => {
                let halves = vec![self.implies(condition, a), self.implies(!condition, b)];
                self.and(halves)
            }
        }
    }

    /// If-then-else on integers.
    pub fn ite(&mut self, condition: Lit, a: Linear, b: Linear) -> Linear {
        match self.as_constant(condition) {
            Some(false) => b,
            Some(true) => a,
            None if a == b => a,
            None if condition.is_negated() => self.ite(!condition, b, a),
            None => {
                let gate = Term::Ite(condition, self.int(a), self.int(b));
                Linear::term(self.raw(gate))
            }
        }
    }

    pub fn max(&mut self, a: Linear, b: Linear) -> Linear {
        self.extreme(a, b, true)
    }

    pub fn min(&mut self, a: Linear, b: Linear) -> Linear {
        self.extreme(a, b, false)
    }

    fn extreme(&mut self, a: Linear, b: Linear, max: bool) -> Linear {
        if a.terms == b.terms {
            return if (a.constant > b.constant) == max { a } else { b };
        }
        let (a, b) = (self.int(a), self.int(b));
        let (a, b) = (a.min(b), a.max(b));
        Linear::term(self.raw(if max { Term::Max(a, b) } else { Term::Min(a, b) }))
    }

    /// ⌊`sum` / `divisor`⌋, in lowest terms. The divisor must be positive.
    pub fn div(&mut self, sum: &Linear, divisor: &Int) -> Linear {
        let common = sum.content().gcd(divisor);
        let terms = sum.terms.iter().map(|(id, coefficient)| (*id, coefficient.div_floor(&common))).collect();
        let dividend = Linear { terms, constant: sum.constant.div_floor(&common) };
        if common == *divisor {
            return dividend;
        }
        let gate = Term::Div(self.int(dividend), divisor.div_floor(&common));
        Linear::term(self.raw(gate))
    }

    /// `sum` − `divisor` · ⌊`sum` / `divisor`⌋. The divisor must be positive.
    pub fn modulo(&mut self, sum: &Linear, divisor: &Int) -> Linear {
        sum.add_scaled(&-divisor, &self.div(sum, divisor))
    }
}

impl Terms for Builder {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.terms.get(id.index()).ok_or(Cause::NoTerm(id))
    }

    fn spend(&self, _: u64) -> Result<(), Cause> {
        Ok(())
    }
}

impl Gates for Builder {
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        Ok(self.raw(term))
    }
}
