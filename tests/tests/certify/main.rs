//! `pfns-certify` from end to end: the general engine and the command.

mod affine;
mod audit;
mod command;
mod general;
mod integers;
mod networks;
mod optimize;
mod programs;
mod random;
