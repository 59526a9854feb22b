//! The printers for a circuit of either format.

pub use crate::code::{c, c_harness, c_header, c_source, rust, rust_harness, rust_source};
pub use crate::dot::dot;
pub use crate::report::{lost_page as lost_report, page as report};
pub use crate::smtlib::{realizable, smt2, smt2_graph, sygus};
