//! Work on forks of a proof, in threads: rivals that race for one answer, and independent jobs that all count.
//!
//! Forks advance in rounds. In each, every fork gets a stated amount of counted work, and then waits inside its
//! meter. All decisions fall between rounds, so neither the number of cores nor timing can change a result.

mod crew;
mod each;
mod race;

pub use race::{Rating, Rival};
