//! `solve`: answers a query as a solver does.

use super::arguments::{Common, Destination};
use super::deliver::{Product, tell};
use super::failure::{Failure, GAVE_UP};
use super::stats::Stats;
use super::{responses, watch};
use crate::Error;
use pfns_check::answer::Answer;
use pfns_check::{output, spec};
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// An SMT-LIB script, or - for standard input
    script: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

/// Whatever can fail comes before the certificate is written.
pub fn solve(Arguments { script, destination }: &Arguments, common: &Common) -> Result<(), Failure> {
    output::guard_sources(&destination.output, &[script])?;
    let (start, options) = (Instant::now(), super::options(common));
    let query = super::keep(spec::read_query_file(script, &common.limits)?, common)?;
    let reading = start.elapsed();
    let certified = watch::watched(query, &options, common, || crate::certify_chain(query, &options))?;
    let certified = Product::try_from(&*Box::leak(Box::new(certified)))?;
    if destination.stats {
        Stats::of(certified).print(&options.progress, reading, start.elapsed() - reading);
    }
    let answer = Answer::of(certified.theorem, &common.limits)
        .map_err(|error| Failure { code: GAVE_UP, message: error.to_string() })?
        .ok_or_else(|| Error::Internal("the chain answers no query".into()))?;
    let summary = match common.json {
        true => output::json_line(&answer.to_json("certified", certified.theorem)),
        false => responses::text(query, &answer),
    };
    output::write(&destination.output, certified.bytes)
        .map_err(|error| Failure::unwritable(&destination.output, &error))?;
    tell(&summary, destination)
}
