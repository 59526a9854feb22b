//! A prover for linear integer arithmetic whose refutations are steps of the pfns kernel. It knows no engine.
//!
//! A [`Proof`] holds the terms, the steps and the [`Meter`]. A [`Prover`] answers queries over those terms, and writes
//! the steps of the refutations that are asked for.

mod agenda;
mod congruence;
mod cores;
mod define;
mod entail;
mod error;
pub mod lattice;
pub mod logic;
mod meter;
mod names;
mod parallel;
mod proof;
mod propagation;
mod relocate;
mod sample;
mod solver;
mod substitution;
mod through;
mod transfer;
mod tuning;
mod validity;

pub use agenda::{Agenda, Ticket};
pub use congruence::Congruence;
pub use define::Side;
pub use error::{Error, Result, Spendable};
pub use meter::{Meter, PartStats, Progress};
pub use names::Names;
pub use parallel::{Rating, Rival};
pub use proof::{Lemma, Proof, literals};
pub use relocate::{Positions, Relocate};
pub use sample::decide;
pub use solver::{Core, Prover};
pub use substitution::Substitution;
pub use validity::{Answer, Implication, Tactic};
