//! The condition on which a place in the code is reached.

use pfns_kernel::Lit;

/// One condition that was tested on the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::c) struct Step {
    pub lit: Lit,
    /// This one and all before it.
    pub whole: Lit,
}

/// A conjunction, in the order of execution. Its first step is the constant true.
pub(in crate::c) type Path = Vec<Step>;
