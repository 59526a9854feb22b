//! What reading a C function gives, besides its outputs.

use crate::error::Place;
use pfns_kernel::{Lit, TermId, Value};
use std::path::PathBuf;

/// Something that must hold if the terms are to be what the function computes.
///
/// Obligations come in the order of execution. Each means what it says only where all earlier ones hold, so at a given
/// input the first that fails is the one to report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obligation {
    /// Over the inputs, and already under the condition on which its place is reached. Never the constant true.
    pub lit: Lit,
    /// What it means if it fails.
    pub kind: ObligationKind,
    /// The controller, or the header that holds `place`. Safe to print.
    pub file: String,
    /// The operation. Its bytes are in `file`.
    pub place: Place,
    /// What has happened if it fails, such as "signed overflow".
    pub cause: &'static str,
}

/// What the failure of an [`Obligation`] means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObligationKind {
    /// The code has undefined behaviour.
    Undefined,
    /// A value of the spec does not fit its parameter.
    Misfit,
    /// The reader presumed too much, such as that a loop has ended. That is no fault of the code.
    Presumption,
    /// An output is not written. These come last, and need to hold only where the spec has outputs.
    Unwritten,
}

/// The status that code from `emit c` returns. At most one of the four cases holds.
///
/// Such code is read for every input that `fits`, within the assumptions or not, and all its obligations must hold
/// there. None is a [`ObligationKind::Misfit`] of an input, and those of its outputs are already under `ok`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Status {
    /// Every input fits its type.
    pub fits: Lit,
    /// It says that the outputs meet the requirements.
    pub ok: Lit,
    /// It says that no outputs do.
    pub unrealizable: Lit,
    /// It says that the input breaks an assumption.
    pub outside_assumptions: Lit,
    /// It says that a value on the way does not fit.
    pub overflow: Lit,
    /// Whether its opening comment says that it may report overflow.
    pub admits_overflow: bool,
}

/// What is known of a controller in C alone. It is empty for any other.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Execution {
    /// What must hold wherever the assumptions do, in the order of execution.
    pub obligations: Vec<Obligation>,
    /// For code that `emit c` wrote, what it returns.
    pub status: Option<Status>,
    /// Each input that the function could write to through a pointer, with its value afterwards. For a game's memory
    /// that is the next state.
    pub next: Vec<(TermId, Value)>,
    /// For a `step` that `emit c` wrote, each input that its `init` sets, with the value.
    pub initial: Vec<(TermId, Value)>,
    /// The local headers that were read.
    pub headers: Vec<PathBuf>,
}
