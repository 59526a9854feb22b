//! Prints warnings, and makes them errors on request. `pfns-certify` shares this.

use crate::output;
use crate::spec::{Spec, Warning};
use pfns_terms::Checked;
use pfns_terms::vacuity::Vacuity;
use std::fmt::Display;

/// What a command does about its warnings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct Warnings {
    /// Exit 2 on a warning, before any result is written
    #[arg(long = "deny-warnings", global = true)]
    pub deny: bool,
}

/// There was a warning, and the user asked for none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("--deny-warnings makes each warning an error")]
#[non_exhaustive]
pub struct Denied;

impl Warnings {
    /// Prints each of `warnings` to standard error. Fails if there is one, and they are denied.
    pub fn give(self, warnings: impl IntoIterator<Item = impl Display>) -> Result<(), Denied> {
        let mut any = false;
        for warning in warnings {
            output::message(format_args!("warning: {warning}"));
            any = true;
        }
        if any && self.deny { Err(Denied) } else { Ok(()) }
    }
}

/// Why a theorem may be worthless, unless the reader of `spec` has said so already, at the place.
pub fn vacuity(theorem: Checked, spec: Option<&Spec>) -> Option<Vacuity> {
    let has_empty_range = spec.is_some_and(|spec| spec.warnings.iter().any(Warning::is_empty_range));
    let is_said = |vacuity: &Vacuity| has_empty_range && *vacuity != Vacuity::Refuted;
    Vacuity::of(theorem).filter(|vacuity| !is_said(vacuity))
}
