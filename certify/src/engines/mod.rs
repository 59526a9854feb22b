//! The engines. Each is a [`Step`]: it turns a [`Problem`] into a [`Solution`], perhaps through smaller problems.

mod affine;
mod chain;
pub(crate) mod clauses;
mod cofactor;
mod contest;
mod costs;
mod definitions;
mod existence;
pub(crate) mod general;
mod inline;
mod integers;
pub(crate) mod interval;
mod lemmas;
mod lift;
mod monotone;
mod networks;
mod optimize;
pub(crate) mod parts;
mod penalties;
mod problem;
mod psynf;
pub(crate) mod psynf_order;
mod query;
mod race;
pub(crate) mod recorder;
mod refusal;
mod relink;
mod restate;
mod route;
pub(crate) mod select;
mod stand_in;
mod sums;
mod transport;
mod weigh;

pub(crate) use problem::{Least, Level, Problem, Router, Solution, Step, default_value, variables};
pub(crate) use route::{solve, solve_statement};
