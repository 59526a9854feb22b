//! The golden certificates: they verify as they always have, and no change to one verifies a false claim.

mod chains;
mod claims;
mod format;
mod games;
mod golden;
mod mutants;
