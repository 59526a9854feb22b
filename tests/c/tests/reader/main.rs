//! The reader of C.

mod accepted;
mod binding;
mod compilers;
mod firmware;
mod generator;
mod mutants;
mod refused;
mod running;
