//! `pfns-certify` from end to end: the general engine and the command.

mod affine;
mod audit;
mod command;
mod general;
mod integers;
mod minimize;
mod networks;
mod optimize;
mod parts;
mod programs;
mod quantifiers;
mod random;
mod structure;
