//! Writes the results of a table, as CSV or as a line of JSON for each row.

use super::copy::defuse;
use crate::Checked;
use crate::assignment::{Assignment, show_value};
use crate::cli::inputs::Port;
use crate::eval::Outcome;
use crate::game::Sides;
use crate::output;
use pfns_kernel::{Int, Role};
use serde_json::json;
use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, BufWriter, Write};

pub enum Sink<'a> {
    Csv(Box<csv::Writer<io::StdoutLock<'static>>>, Columns<'a>),
    Json(BufWriter<io::StdoutLock<'static>>, Checked<'a>),
}

/// What is added to each row, before its status.
pub struct Columns<'a> {
    /// As it is when the step starts.
    pub state: &'a [Port<'a>],
    pub outputs: &'a [Port<'a>],
}

impl Sink<'_> {
    /// An added column whose title is taken gets underscores after it.
    pub fn header(&mut self, titles: &[String]) -> io::Result<()> {
        let Sink::Csv(writer, Columns { state, outputs }) = self else { return Ok(()) };
        let mut taken: HashSet<String> = titles.iter().cloned().collect();
        let added = state.iter().chain(*outputs).map(|port| port.name).chain(["status"]).map(|name| {
            let mut title = name.to_owned();
            while !taken.insert(title.clone()) {
                title.push('_');
            }
            title
        });
        let titles: Vec<Cow<str>> = titles.iter().cloned().chain(added).map(|title| defuse(title.into())).collect();
        writer.write_record(titles.iter().map(|title| title.as_bytes())).map_err(io_error)
    }

    pub fn row(&mut self, number: u64, cells: &[Cow<str>], state: Option<&[Int]>, outcome: &Outcome) -> io::Result<()> {
        match self {
            Sink::Csv(writer, columns) => {
                let results = shown(columns.state, state).chain(shown(columns.outputs, outcome.outputs()));
                for cell in cells.iter().map(|cell| Cow::from(&**cell)).chain(results) {
                    writer.write_field(&*cell).map_err(io_error)?;
                }
                writer.write_record([outcome.status()]).map_err(io_error)
            }
            Sink::Json(writer, theorem) => {
                let (statement, terms) = (&theorem.certificate().statement, &theorem.certificate().terms);
                let outputs = outcome.outputs().map(|values| Assignment::new(statement, terms, Role::Output, values));
                let outputs = outputs.as_ref().map(Assignment::to_json);
                let mut json = json!({ "row": number, "status": outcome.status(), "outputs": outputs });
                if theorem.is_game() {
                    let memories = Sides::new(statement, theorem.memories()).state;
                    json["state"] =
                        state.map(|values| Assignment::of(statement, terms, memories, values).to_json()).into();
                }
                writer.write_all(output::json_line(&json).as_bytes())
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

/// A cell for each port, empty if there are no values.
fn shown<'a>(ports: &'a [Port], values: Option<&'a [Int]>) -> impl Iterator<Item = Cow<'a, str>> {
    let cell = move |(index, port): (usize, &Port)| values.map(|values| show_value(&values[index], port.sort));
    ports.iter().enumerate().map(cell).map(|cell| cell.map_or(Cow::from(""), Cow::from))
}

/// Rows of any length and any bytes are allowed, so only writing can fail.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
