//! What an audit gives.

use crate::{Certified, CertifiedChain, Stall};
use pfns_check::spec::Place;
use pfns_check::spec::controller::Obligation;
use pfns_kernel::{Int, TermId};

/// What an audit finds.
#[derive(Debug)]
pub enum Audit {
    /// The controller meets the spec wherever any outputs do. It is the certificate's circuit.
    Correct(Box<Certified>),
    /// It does not.
    Wrong(Refutation),
}

/// An input at which a controller fails.
///
/// Values are in the order of declaration, without hidden outputs. True is 1 and false is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// The input. The assumptions hold there.
    pub input: Vec<Int>,
    /// The controller's outputs.
    pub got: Vec<Int>,
    /// Outputs that would do. They are optimal, if the spec has objectives.
    pub possible: Vec<Int>,
    /// The first requirement that `got` breaks, or else the first objective in which `possible` is better.
    pub violated: Place,
    /// Whether `got` meets every requirement, and is only not optimal.
    pub suboptimal: bool,
    /// What the controller's own `realizable` gives, if that alone is wrong. If it is true, no outputs are `possible`.
    /// If it is false, `got` would do, and `violated` is its definition in the controller's file.
    pub realizable: Option<bool>,
}

/// What an audit of C, or against quantifiers or state, finds.
#[derive(Debug)]
pub enum ChainAudit {
    /// The controller meets the spec wherever any outputs do. It gives the outputs of the chain's circuit.
    Correct {
        /// The proof.
        certified: Box<CertifiedChain>,
        /// In a spec with state, how its assumptions can become impossible.
        stall: Option<Stall>,
    },
    /// It does not.
    Wrong(Box<Fault>),
}

/// An input at which a controller fails, in any way. Values are as in a [`Refutation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The input. In a spec with state, the state is part of it.
    pub input: Vec<Int>,
    /// The controller's outputs, if it gives any.
    pub got: Option<Vec<Int>>,
    /// Outputs that would do, if there are any.
    pub possible: Option<Vec<Int>>,
    /// What goes wrong.
    pub cause: Cause,
    /// In a spec with state, the inputs and the outputs of each step that leads here from the initial state.
    pub earlier: Vec<(Vec<Int>, Vec<Int>)>,
}

impl From<Refutation> for Fault {
    fn from(refutation: Refutation) -> Fault {
        Fault {
            input: refutation.input.clone(),
            got: Some(refutation.got.clone()),
            possible: (refutation.realizable != Some(true)).then(|| refutation.possible.clone()),
            cause: Cause::Outputs(refutation),
            earlier: Vec::new(),
        }
    }
}

/// How a controller fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// Its outputs will not do.
    Outputs(Refutation),
    /// It has undefined behaviour, a value does not fit its parameter, or an output is not written.
    Undefined(Obligation),
    /// Code from `emit c` returns the wrong status. Each is named as `eval` names it, or is `overflow` or `unknown`.
    Status {
        /// What it returns.
        got: &'static str,
        /// What it should.
        due: &'static str,
    },
    /// It gives a memory another value than the spec does.
    State {
        /// The memory's variable.
        memory: TermId,
        /// Whether that is the initial value, and not the next.
        is_initial: bool,
        /// What it writes, if anything.
        got: Option<Int>,
        /// What it should.
        due: Int,
    },
}
