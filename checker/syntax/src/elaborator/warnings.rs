//! What makes a well-formed statement suspect.

use super::Elaborator;
use crate::error::Warning;

impl Elaborator<'_> {
    /// Says that something may not mean what its writer thinks.
    pub fn warn(&mut self, warning: impl Into<Warning>) {
        self.warnings.push(warning.into());
    }
}
