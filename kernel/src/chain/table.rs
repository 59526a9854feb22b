//! One array of terms without quantifiers, into which the question and each link are copied.
//!
//! Equal terms share a position. So two formulas with one position are equal for every value of the variables.

use crate::{Cause, Gates, Int, Linear, Lit, Term, TermId, Terms, Value, context::is_normal, context::require};
use std::{cell::Cell, collections::HashMap};

const NOT_STATE: Cause = Cause::Malformed("a region mentions a variable that is no memory");

/// `lower` implies a formula, which implies `upper`. For an integer, both are its term's positive literal.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Bounds {
    pub lower: Lit,
    pub upper: Lit,
}

pub(super) fn exactly(lit: Lit) -> Bounds {
    Bounds { lower: lit, upper: lit }
}

pub(super) fn negation(bounds: Bounds) -> Bounds {
    Bounds { lower: !bounds.upper, upper: !bounds.lower }
}

/// Where each term of another array went. A variable without an image may not be mentioned.
pub(super) type Images = Vec<Option<Bounds>>;

pub(super) struct Table {
    /// The question's variables, then gates.
    pub terms: Vec<Term>,
    pub positions: HashMap<Term, TermId>,
    pub work: Cell<u64>,
}

impl Terms for Table {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.terms.get(id.index()).ok_or(Cause::NoTerm(id))
    }

    fn spend(&self, work: u64) -> Result<(), Cause> {
        self.work.get().checked_sub(work).map(|left| self.work.set(left)).ok_or(Cause::Work)
    }
}

impl Gates for Table {
    /// Each word that is looked up is paid for as if it were kept, so that the work limit bounds memory too.
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        let words = if let Term::Linear(sum) | Term::Le(sum) = &term { sum.words() } else { 1 };
        let divisor = if let Term::Div(_, divisor) = &term { divisor.words() } else { 0 };
        self.spend(crate::gates::FORM_WORD / 2 * (words + divisor) + 8 * term.operands().count() as u64)?;
        require(self.terms.len() < 1 << 31, Cause::Work)?;
        let id = *self.positions.entry(term.clone()).or_insert(TermId(self.terms.len() as u32));
        self.terms.extend((id.index() == self.terms.len()).then_some(term));
        Ok(id)
    }
}

impl Table {
    /// The conjunction, without order, repetition or constants.
    pub fn and(&mut self, mut lits: Vec<Lit>) -> Result<Lit, Cause> {
        let truth = self.all(Vec::new())?;
        lits.retain(|&lit| lit != truth);
        lits.sort_unstable();
        lits.dedup();
        match lits[..] {
            [only] => Ok(only),
            _ if lits.contains(&!truth) || lits.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(!truth),
            _ => self.all(lits),
        }
    }

    /// A conjunction grows with each of its parts.
    pub fn conjoin(&mut self, parts: &[Bounds]) -> Result<Bounds, Cause> {
        let lower = self.and(parts.iter().map(|part| part.lower).collect())?;
        Ok(Bounds { lower, upper: self.and(parts.iter().map(|part| part.upper).collect())? })
    }

    /// The image of an operand, which must have one, of its sort.
    pub fn bounds(&self, images: &Images, value: Value) -> Result<Bounds, Cause> {
        let (id, sort) = value.term();
        let image = images.get(id.index()).ok_or(Cause::NoTerm(id))?.ok_or(NOT_STATE)?;
        require(self.term(image.lower.term())?.sort() == sort, Cause::Sort(id, sort))?;
        Ok(if matches!(value, Value::Bool(lit) if lit.is_negated()) { negation(image) } else { image })
    }

    /// The same, where bounds will not do.
    pub fn exact(&self, images: &Images, value: Value) -> Result<Lit, Cause> {
        let Bounds { lower, upper } = self.bounds(images, value)?;
        require(lower == upper, Cause::Malformed("a quantifier is only bounded, where it must be exact"))
            .map(|()| lower)
    }

    /// Copies the terms that have no image yet, all of which must be gates.
    pub fn extend(&mut self, images: &mut Images, terms: &[Term]) -> Result<(), Cause> {
        for gate in terms.iter().skip(images.len()) {
            is_normal(gate, terms)?;
            images.push(Some(self.copy(images, gate)?));
        }
        Ok(())
    }

    fn copy(&mut self, images: &Images, gate: &Term) -> Result<Bounds, Cause> {
        let int = |id: &TermId| self.exact(images, Value::Int(*id)).map(Lit::term);
        let sum = |sum: &Linear| {
            let forms = sum.terms.iter().map(|(id, _)| self.linear(int(id)?)).collect::<Result<Vec<_>, _>>()?;
            let (one, constant) = (Int::ONE, Linear::constant(sum.constant.clone()));
            let parts = sum.terms.iter().map(|entry| &entry.1).zip(&forms).chain([(&one, &constant)]);
            self.sum(&parts.collect::<Vec<_>>(), 0)
        };
        let id = match gate {
            Term::Variable(_) => Err(Cause::Malformed("a variable is out of place")),
            Term::Linear(linear) => self.wire(sum(linear)?),
            Term::Max(a, b) => self.gate(Term::Max(int(a)?, int(b)?)),
            Term::Min(a, b) => self.gate(Term::Min(int(a)?, int(b)?)),
            Term::Div(a, divisor) => self.gate(Term::Div(int(a)?, divisor.clone())),
            Term::Ite(c, a, b) => self.gate(Term::Ite(self.exact(images, Value::Bool(*c))?, int(a)?, int(b)?)),
            Term::Le(linear) => self.gate(Term::Le(sum(linear)?)),
            Term::And(lits) => {
                let parts = lits.iter().map(|&lit| self.bounds(images, Value::Bool(lit)));
                return self.conjoin(&parts.collect::<Result<Vec<_>, _>>()?);
            }
        };
        Ok(exactly(id?.lit()))
    }

    /// Copies a whole array, with `variables[i]` in the place of variable i. It may lack the last variables.
    pub fn import(&mut self, terms: &[Term], variables: &Images) -> Result<Images, Cause> {
        let shared = terms.iter().zip(&self.terms).take_while(|(a, b)| a == b);
        let mut images = variables.iter().zip(shared).map(|(image, _)| *image).collect();
        self.extend(&mut images, terms).map(|()| images)
    }
}
