//! The front end for SMT-LIB, SyGuS and the functions of a controller.
//!
//! `sexp` parses. `evaluator` and `calls` walk a term, with `scope`, `resolve` and `words` for its symbols. `script`
//! reads the commands, and `smtlib` and `sygus` find the spec in them, with `skolem`, `invocation` and `tuples` for its
//! functions. `query` reads a script as a solver does, with `frames` and `dialogue`. `helpers` reads a spec again, for
//! a controller.

mod calls;
mod dialogue;
mod evaluator;
mod frames;
mod helpers;
mod invocation;
mod query;
mod resolve;
mod scope;
mod script;
mod sexp;
mod skolem;
mod smtlib;
mod sygus;
mod tuples;
mod words;

pub(super) use evaluator::{Evaluator, Purpose};
pub(super) use query::read as read_query;
pub(super) use scope::Function;
pub(super) use sexp::{Kind, NodeId, Tree};
pub(super) use smtlib::read as read_smtlib;
pub(super) use sygus::{read as read_sygus, read_tuples};
