//! What the end-to-end tests share.

pub mod mutation;
pub mod random;
mod running;

pub use running::{binaries, certify_text, certify_with, command, read_text};
