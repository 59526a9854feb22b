//! What the targets for the readers of format 2 check.

use pfns_check::limits::Limits;
use pfns_check::spec::{Spec, SpecError};

/// A refusal is safe to print. Of any other text, gives the question and how it prints.
pub fn read_and_print(read: impl Fn(&Limits) -> Result<Spec, SpecError>) -> Option<(Spec, String)> {
    // Small, so that work which a reader fails to count shows as a timeout.
    let mut limits = Limits::default();
    (limits.work, limits.digits) = (2_000_000, 200);
    let is_safe = |error: &SpecError| !error.to_string().contains(|c: char| c.is_control() && c != '\n');
    let spec = read(&limits).inspect_err(|error| assert!(is_safe(error))).ok()?;
    let printed = pfns_check::emit::question(&spec.question(), &limits).ok()?;
    Some((spec, printed))
}
