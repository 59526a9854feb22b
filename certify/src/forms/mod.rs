//! The paper's normal forms.

pub(crate) mod psynf;
pub(crate) mod tame;
