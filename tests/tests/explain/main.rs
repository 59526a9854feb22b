//! What the two commands say besides a verdict: warnings, why a spec is partial or differs, and what was hard.

mod audit_c;
mod audit_chains;
mod differences;
mod examples;
mod folder;
mod games;
mod giving_up;
mod partial;
mod quantified;
mod solve;
mod trace;
mod warnings;
