//! Reads a spec, in the `.pa` language, SMT-LIB or SyGuS, into the kernel's terms.

mod claim;
pub mod controller;
mod difference;
mod examples;
mod normal;
mod side;

pub use difference::Difference;
pub use examples::Trials;
pub use pfns_syntax::{
    Clash, Example, Format, Place, Probe, Request, Spec, SpecError, Trial, Warning, read_any_file, read_any_str,
    read_file, read_query_file, read_query_str, read_str,
};
