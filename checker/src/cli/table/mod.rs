//! `eval --csv`: streams a table of inputs, and appends the outputs and a status to each row.
//!
//! [`source`] decodes the bytes, [`rows`] splits them, [`header`] finds the inputs' columns, and [`sink`] writes.

mod copy;
mod header;
mod quotes;
mod rows;
mod sink;
mod source;
mod titles;

use super::arguments::Eval;
use super::failure::Failure;
use super::inputs::{Port, assigned, ports, slots};
use super::{cell, guard, open};
use crate::Checked;
use crate::assignment::show_value;
use crate::game::Run;
use crate::limits::Limits;
use crate::warnings::Warnings;
use header::{Column, Header, Wanted};
use pfns_kernel::{Int, Role};
use rows::{Dialect, Row};
use sink::{Columns, Sink};
use source::Source;
use std::borrow::Cow;
use std::io::{self, BufWriter, ErrorKind};
use std::path::Path;
use titles::Titles;

/// Inputs that have a value on the command line take it in every row. In a game, the rows are consecutive steps.
pub fn run(
    theorem: Checked,
    path: &Path,
    arguments: &Eval,
    limits: &Limits,
    warnings: Warnings,
) -> Result<(), Failure> {
    guard(None, &[path])?;
    let (state, inputs): (Vec<Port>, Vec<Port>) =
        ports(theorem, Role::Input).into_iter().partition(|port| port.is_state);
    let (outputs, fixed) = (ports(theorem, Role::Output), &assigned(&inputs, &arguments.inputs, limits)?);
    let input_slots = slots(&inputs);
    let titles = Titles::new(&input_slots, &slots(&outputs));
    let wanted = Wanted { inputs: &inputs, fixed, titles: &titles };
    let dialect = Dialect { path, separator: b',', line_breaks: arguments.line_breaks, limits };
    let mut row = Row::default();
    let (header, mut rows) = Header::find(Source::new(open(path)?, path)?, dialect, &wanted, &mut row)?;
    let mut inspector = Inspector { header: &header, dialect: rows.dialect, warnings, is_utf8: true };
    inspector.inspect_titles(&titles)?;
    inspector.inspect(&row)?;
    let unset = |input: &Port| {
        format!("no column for the first value {}, so it is {}", input.shown, show_value(&Int::ZERO, input.sort))
    };
    warnings.give(wanted.missing(&header.columns).into_iter().map(unset))?;

    let mut sink = match arguments.json {
        true => Sink::Json(BufWriter::new(io::stdout().lock()), theorem),
        false => Sink::Csv(
            Box::new(csv::Writer::from_writer(io::stdout().lock())),
            Columns { state: &state, outputs: &outputs },
        ),
    };
    let mut run = Run::new(theorem, limits);
    let mut values: Vec<Int> = fixed.iter().map(|value| value.clone().unwrap_or(Int::ZERO)).collect();
    let (mut written, mut is_first) = (sink.header(&header.titles), true);
    while written.is_ok() && rows.next(&mut row)? {
        inspector.inspect(&row)?;
        // Only the first step reads a first value, so later rows may leave it out.
        let is_spent = |column: &&Column| {
            !is_first && inputs[column.slot.ports.start].is_first_value && row.cell(column.index).trim().is_empty()
        };
        for column in header.columns.iter().filter(|column| !is_spent(column)) {
            column.read(&row, rows.dialect, &mut values[column.slot.ports.clone()])?;
        }
        is_first = false;
        let state = run.state();
        let outcome = run.step(&values).map_err(|error| Failure::from(error).at(dialect.place(row.line)))?;
        written = sink.row(row.line, &copied(&row, &header, &inputs, &values), state.as_deref(), &outcome);
    }
    match written.and_then(|()| sink.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::file("write", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

/// The cells of a row as the result has them, with each single input in its plain form.
fn copied<'a>(row: &'a Row, header: &Header, inputs: &[Port], values: &[Int]) -> Vec<Cow<'a, str>> {
    let mut plain = header.columns.iter().filter(|column| !column.slot.is_list()).peekable();
    let cell = |index| match plain.next_if(|column| column.index == index).map(|column| column.slot.ports.start) {
        Some(input) => show_value(&values[input], inputs[input].sort).into(),
        None => copy::defuse(row.cell(index)),
    };
    (0..header.titles.len()).map(cell).collect()
}

/// Refuses rows, or warns of them, where they may not mean what their writer thinks.
struct Inspector<'a> {
    header: &'a Header<'a>,
    dialect: Dialect<'a>,
    warnings: Warnings,
    /// Whether the rows so far are.
    is_utf8: bool,
}

impl Inspector<'_> {
    fn inspect_titles(&self, titles: &Titles) -> Result<(), Failure> {
        let overruns = self.header.titles.iter().filter_map(|title| {
            let (place, array) = (self.dialect.place(self.header.line), &titles.overrun(title)?.shown);
            Some(format!("{place}: {} is no element of {array}, and is only copied", cell::quote(title)))
        });
        Ok(self.warnings.give(overruns)?)
    }

    fn inspect(&mut self, row: &Row) -> Result<(), Failure> {
        if self.is_utf8 && str::from_utf8(&row.bytes).is_err() {
            self.is_utf8 = false;
            let place = self.dialect.place(row.line);
            self.warnings.give([format!("{place}: this is not UTF-8, and is read as Windows-1252")])?;
        }
        quotes::check(row, self.header, self.dialect)?;
        let (cells, titles) = (row.width(), self.header.titles.len());
        if cells > titles {
            let cause = format!("row {} has {cells} cells, and the header {titles}", row.line);
            return Err(self.dialect.refuse(row.line, cause + "; quote a cell that holds the separator"));
        }
        Ok(())
    }
}
