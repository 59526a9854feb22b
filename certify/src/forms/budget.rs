//! Bounds the size of a converted spec before it is built. Each conversion is exponential at worst.

use crate::error::{Error, Result};
use crate::tuning::CONVERSION_ATOMS;
use pfns_kernel::Int;

pub(super) struct Budget {
    spent: Int,
}

impl Budget {
    pub fn new() -> Budget {
        Budget { spent: Int::ZERO }
    }

    /// Pays for `atoms` that are about to be built.
    pub fn spend(&mut self, atoms: &Int) -> Result<()> {
        self.spend_on_branch(atoms, &Int::ONE)
    }

    /// The same in one of `branches` branches of a search. A refusal estimates that all are like this one.
    pub fn spend_on_branch(&mut self, atoms: &Int, branches: &Int) -> Result<()> {
        self.spent = &self.spent + atoms;
        if self.spent <= Int::new(CONVERSION_ATOMS) {
            return Ok(());
        }
        let digits = (atoms * branches).max(self.spent.clone()).to_string();
        let size = match digits.len() {
            ..10 => digits,
            length => format!("{}.{}e{}", &digits[..1], &digits[1..2], length - 1),
        };
        Err(Error::Limit(format!(
            "the result is too large to print: its estimated size is {size} atoms or more, and the limit is {CONVERSION_ATOMS}"
        )))
    }
}
