//! `pfns._native`: the libraries, as the Python package calls them. `pfns/_native.pyi` describes this module.
#![cfg(feature = "extension")]

#[cfg(panic = "abort")]
compile_error!("a panic would end the interpreter; build with `--profile wheel`");

mod certify;
mod emit;
mod error;
mod machine;
mod sources;
mod task;
mod theorem;
mod values;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::certify::{audit, certify, diagnose, responses};
    #[pymodule_export]
    use crate::emit::{emit, report};
    #[pymodule_export]
    use crate::machine::Machine;
    #[pymodule_export]
    use crate::sources::{Controller, Spec};
    #[pymodule_export]
    use crate::task::Task;
    #[pymodule_export]
    use crate::theorem::Theorem;
    #[pymodule_export]
    use crate::values::integer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The exit status of a Rust program that panics.
    const PANICKED: u8 = 101;

    #[pyfunction]
    fn certify_command(words: Vec<OsString>) -> u8 {
        std::panic::catch_unwind(|| pfns_certify::cli::run(words)).unwrap_or(PANICKED)
    }

    #[pyfunction]
    fn check_command(words: Vec<OsString>) -> u8 {
        std::panic::catch_unwind(|| pfns_check::cli::run(words)).unwrap_or(PANICKED)
    }
}
