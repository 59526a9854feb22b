//! Writes the results of a table, as CSV or as a line of JSON for each row.

use super::copy::defuse;
use crate::cli::inputs::Port;
use pfns_check::Checked;
use pfns_check::assignment::{Assignment, show_value};
use pfns_check::eval::Outcome;
use pfns_check::output;
use pfns_kernel::Role;
use serde_json::json;
use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, BufWriter, Write};

pub enum Sink<'a> {
    Csv(Box<csv::Writer<io::StdoutLock<'static>>>, &'a [Port<'a>]),
    Json(BufWriter<io::StdoutLock<'static>>, Checked<'a>),
}

impl Sink<'_> {
    /// An added column whose title is taken gets underscores after it.
    pub fn header(&mut self, titles: &[String]) -> io::Result<()> {
        let Sink::Csv(writer, outputs) = self else { return Ok(()) };
        let mut taken: HashSet<String> = titles.iter().cloned().collect();
        let added = outputs.iter().map(|output| output.name).chain(["status"]).map(|name| {
            let mut title = name.to_owned();
            while !taken.insert(title.clone()) {
                title.push('_');
            }
            title
        });
        let titles: Vec<Cow<str>> = titles.iter().cloned().chain(added).map(|title| defuse(title.into())).collect();
        writer.write_record(titles.iter().map(|title| title.as_bytes())).map_err(io_error)
    }

    pub fn row(&mut self, number: u64, cells: &[Cow<str>], outcome: &Outcome) -> io::Result<()> {
        match self {
            Sink::Csv(writer, outputs) => {
                let results = outputs.iter().enumerate().map(|(index, output)| match outcome.outputs() {
                    Some(values) => Cow::from(show_value(&values[index], output.sort)),
                    None => Cow::from(""),
                });
                for cell in cells.iter().map(|cell| Cow::from(&**cell)).chain(results) {
                    writer.write_field(&*cell).map_err(io_error)?;
                }
                writer.write_record([outcome.status()]).map_err(io_error)
            }
            Sink::Json(writer, theorem) => {
                let (statement, terms) = (&theorem.certificate().statement, &theorem.certificate().terms);
                let outputs = outcome.outputs().map(|values| Assignment::new(statement, terms, Role::Output, values));
                let outputs = outputs.as_ref().map(Assignment::to_json);
                let line = output::json_line(&json!({ "row": number, "status": outcome.status(), "outputs": outputs }));
                writer.write_all(line.as_bytes())
            }
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match self {
            Sink::Csv(writer, _) => writer.flush(),
            Sink::Json(writer, _) => writer.flush(),
        }
    }
}

/// Rows of any length and any bytes are allowed, so only writing can fail.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
