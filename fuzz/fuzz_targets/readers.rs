//! What the targets for the three spec readers check.

use pfns_check::limits::Limits;
use pfns_check::spec::{Format, read_str};

/// A refusal is safe to print. A spec prints as a text that reads back to the same statement.
pub fn read_and_print(text: &str, format: Format) {
    // Small, so that work which a reader fails to count shows as a timeout.
    let mut limits = Limits::default();
    (limits.work, limits.digits) = (2_000_000, 200);
    match read_str("spec", text, format, &limits) {
        Err(error) => assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n')),
        Ok(spec) => {
            let printed = pfns_check::emit::spec(&spec.terms, &spec.statement);
            let back = read_str("printed", &printed, Format::Pa, &Limits::default()).unwrap();
            assert!(back.terms == spec.terms && back.statement == spec.statement, "{printed}");
        }
    }
}
