//! The prover alone: seeded random problems against brute force, with each proof replayed by the kernel.

mod congruence;
mod entail;
mod problems;
mod queries;
mod replay;
mod validity;
