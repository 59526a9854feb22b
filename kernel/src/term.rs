//! Terms and what they mean. They live in one array, and each points only at earlier ones.

use crate::Int;
use serde::{Deserialize, Serialize};

/// A position in the array of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TermId(pub u32);

/// A Boolean term or its negation: twice the term's position, plus 1 if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Lit(pub u32);

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sort {
    /// All the integers.
    Int,
    /// True and false.
    Bool,
}

/// An operand of either sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Value {
    /// An integer term.
    Int(TermId),
    /// A literal.
    Bool(Lit),
}

/// Σ coefficient · term + constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Linear {
    /// Integer terms other than [`Term::Linear`], in increasing order, each with a coefficient other than 0.
    pub terms: Vec<(TermId, Int)>,
    /// The constant.
    pub constant: Int,
}

/// A variable or a gate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Term {
    /// The statement's variable at the same position.
    Variable(Sort),
    /// A linear combination.
    Linear(Linear),
    /// The greater of two integers.
    Max(TermId, TermId),
    /// The lesser of two integers.
    Min(TermId, TermId),
    /// Division by a positive constant, rounded down.
    Div(TermId, Int),
    /// The first integer if the literal holds, else the second.
    Ite(Lit, TermId, TermId),
    /// Whether the combination is at most 0.
    Le(Linear),
    /// Whether all the literals hold. With none, it is true.
    And(Vec<Lit>),
}

impl TermId {
    /// The position as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The positive literal of a Boolean term. The kernel admits fewer than 2³¹ terms.
    pub fn lit(self) -> Lit {
        Lit(self.0 << 1)
    }
}

impl Lit {
    /// The term, without the sign.
    pub fn term(self) -> TermId {
        TermId(self.0 >> 1)
    }

    /// Whether this is the term's negation.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// This literal, negated if `negate` is set.
    pub fn xor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        self.xor(true)
    }
}

impl Value {
    /// The term and the sort that it must have.
    pub fn term(self) -> (TermId, Sort) {
        match self {
            Value::Int(id) => (id, Sort::Int),
            Value::Bool(lit) => (lit.term(), Sort::Bool),
        }
    }
}

impl Linear {
    /// The constant `value`.
    pub const fn constant(value: Int) -> Linear {
        Linear { terms: Vec::new(), constant: value }
    }

    /// 1 · `id`.
    pub fn term(id: TermId) -> Linear {
        Linear { terms: vec![(id, Int::ONE)], constant: Int::ZERO }
    }

    /// The coefficient of `id`; 0 if it does not occur.
    pub fn coefficient(&self, id: TermId) -> Int {
        self.terms.binary_search_by_key(&id, |entry| entry.0).map_or(Int::ZERO, |at| self.terms[at].1.clone())
    }

    /// Σ factor · part + `constant`.
    pub fn sum(parts: &[(&Int, &Linear)], mut constant: Int) -> Linear {
        let mut terms = Vec::with_capacity(parts.iter().map(|(_, part)| part.terms.len()).sum());
        for &(factor, part) in parts {
            terms.extend(part.terms.iter().map(|(id, coefficient)| (*id, factor * coefficient)));
            constant = &constant + &(factor * &part.constant);
        }
        terms.sort_unstable_by_key(|entry| entry.0);
        terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = &kept.1 + &next.1;
            }
            next.0 == kept.0
        });
        terms.retain(|entry| entry.1 != Int::ZERO);
        Linear { terms, constant }
    }

    /// The size in words.
    pub fn words(&self) -> u64 {
        self.constant.words() + self.terms.iter().map(|entry| entry.1.words()).sum::<u64>()
    }
}

impl Term {
    /// The term's type.
    pub fn sort(&self) -> Sort {
        match self {
            Term::Variable(sort) => *sort,
            Term::Le(_) | Term::And(_) => Sort::Bool,
            _ => Sort::Int,
        }
    }

    /// The operands, in order.
    pub fn operands(&self) -> impl Iterator<Item = Value> + '_ {
        let (lits, ints, summands): (&[Lit], _, &[(TermId, Int)]) = match self {
            Term::Variable(_) => (&[], [None, None], &[]),
            Term::Linear(sum) | Term::Le(sum) => (&[], [None, None], &sum.terms),
            Term::Max(a, b) | Term::Min(a, b) => (&[], [Some(*a), Some(*b)], &[]),
            Term::Div(a, _) => (&[], [Some(*a), None], &[]),
            Term::Ite(condition, a, b) => (std::slice::from_ref(condition), [Some(*a), Some(*b)], &[]),
            Term::And(lits) => (lits, [None, None], &[]),
        };
        let ints = ints.into_iter().flatten().chain(summands.iter().map(|entry| entry.0));
        lits.iter().copied().map(Value::Bool).chain(ints.map(Value::Int))
    }

    /// The gate's value, given those of the earlier terms; true is 1 and false is 0. A variable gives 0.
    ///
    /// Panics if an operand has no value or a divisor is not positive.
    pub fn evaluate(&self, values: &[Int]) -> Int {
        let int = |id: &TermId| &values[id.index()];
        let holds = |lit: &Lit| (*int(&lit.term()) != Int::ZERO) != lit.is_negated();
        let total = |sum: &Linear| sum.terms.iter().fold(sum.constant.clone(), |s, (id, c)| &s + &(c * int(id)));
        match self {
            Term::Variable(_) => Int::ZERO,
            Term::Linear(sum) => total(sum),
            Term::Max(a, b) => int(a).max(int(b)).clone(),
            Term::Min(a, b) => int(a).min(int(b)).clone(),
            Term::Div(a, divisor) => int(a).div_floor(divisor),
            Term::Ite(condition, a, b) => int(if holds(condition) { a } else { b }).clone(),
            Term::Le(sum) => Int::new((total(sum) <= Int::ZERO).into()),
            Term::And(lits) => Int::new(lits.iter().all(holds).into()),
        }
    }

    /// A bound on the work of [`Term::evaluate`], in products and sums of words.
    pub fn work(&self, values: &[Int]) -> u64 {
        let largest = self.operands().map(|operand| values[operand.term().0.index()].words()).max().unwrap_or(1);
        match self {
            Term::Linear(sum) | Term::Le(sum) => {
                // Each addition may carry the widest constant.
                let widest = sum.terms.iter().map(|entry| entry.1.words()).fold(sum.constant.words(), u64::max);
                largest.saturating_mul(sum.words()).saturating_add(widest.saturating_mul(sum.terms.len() as u64))
            }
            Term::Div(_, divisor) => largest.saturating_mul(divisor.words()),
            _ => largest,
        }
    }
}
