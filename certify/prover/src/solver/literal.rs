//! Literals in the prover's own dense numbering.

/// Twice the variable, plus 1 if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(pub u32);

impl Literal {
    pub fn new(var: usize, negated: bool) -> Literal {
        Literal(2 * var as u32 + u32::from(negated))
    }

    pub fn var(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// This literal, negated if `negate` is set.
    pub fn xor(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        self.xor(true)
    }
}
