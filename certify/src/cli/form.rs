//! `pfns-certify form`: says which normal forms a spec is in, or converts it to one.

use super::arguments::Common;
use super::failure::Failure;
use super::watch::watched;
use super::{options, print, read};
use crate::forms::{self, Form, Order};
use pfns_check::output::json_line;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The spec: a .pa, .smt2 or .sl file, or - for standard input
    spec: PathBuf,
    /// The outputs, the first one first; without this, an order is looked for
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    order: Option<Vec<String>>,
    /// Print an equivalent .pa spec in this form
    #[arg(long, value_enum, value_name = "FORM")]
    to: Option<Form>,
    /// Exit 1 unless the spec is in this form
    #[arg(long, value_enum, value_name = "FORM", default_value = "psynf", conflicts_with = "to")]
    require: Form,
}

pub fn run(arguments: &Arguments, common: &Common) -> Result<(), Failure> {
    let (spec, options) = (read(&arguments.spec, common)?, options(common));
    if spec.needs_chain() {
        let feature = if spec.blocks.is_empty() { "state" } else { "a quantifier other than a positive `exists`" };
        let file = pfns_check::names::escape(&arguments.spec.to_string_lossy()).into_owned();
        let cause = "the normal forms are defined for one formula without quantifiers";
        return Err(Failure::bad_input(format!("{file}: the spec has {feature}, and {cause}")));
    }
    let names = arguments.order.as_ref().map(|names| names.iter().map(|name| name.trim()).collect::<Vec<_>>());
    let order = names.map(|names| Order::new(spec, &names)).transpose().map_err(Failure::bad_input)?;
    if let Some(form) = arguments.to {
        let text = watched(spec, &options, common, || forms::convert(spec, form, order.as_ref(), &options))?;
        return print(&if common.json { json_line(&serde_json::json!({ "spec": text })) } else { text });
    }
    let report = watched(spec, &options, common, || forms::classify(spec, order.as_ref(), &options))?;
    print(&if common.json { json_line(&report.to_json()) } else { report.to_string() })?;
    if report.is(arguments.require) { Ok(()) } else { Err(Failure::no()) }
}
