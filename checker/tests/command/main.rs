//! Tests of the `pfns-check` command and of the library's front, on certificates that are built by hand.

mod arrays;
mod check;
mod digest;
mod draft;
mod emit;
mod eval;
mod files;
mod limits;
mod properties;
mod run;
mod solver;
mod table;
