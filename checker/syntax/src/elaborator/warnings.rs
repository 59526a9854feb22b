//! What makes a well-formed statement suspect.

use super::Elaborator;
use crate::error::{SpecError, Warning};

impl Elaborator<'_> {
    /// Says that something may not mean what its writer thinks.
    pub fn warn(&mut self, message: SpecError) {
        self.warnings.push(Warning(message));
    }
}
