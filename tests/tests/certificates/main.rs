//! The golden certificates: they verify as they always have, and no change to one verifies a false claim.

mod format;
mod golden;
mod mutants;
