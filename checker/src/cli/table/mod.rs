//! `eval --csv`: streams a table of inputs, and appends the outputs and a status to each row.

mod header;
mod source;

use super::failure::{Failure, shown};
use super::inputs::{Port, ports};
use super::{cell, guard, open};
use header::Header;
use pfns_check::assignment::{Assignment, show_value};
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::limits::Limits;
use pfns_check::{Theorem, names, output};
use pfns_kernel::{Int, Role};
use serde_json::json;
use source::{Row, Source};
use std::borrow::Cow;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

/// Inputs that have a value in `fixed` take it in every row.
pub fn run(
    theorem: &Theorem,
    path: &Path,
    fixed: Vec<Option<Int>>,
    json: bool,
    limits: &Limits,
) -> Result<(), Failure> {
    let (inputs, outputs) = (ports(theorem, Role::Input), ports(theorem, Role::Output));
    let wanted: Vec<usize> = (0..inputs.len()).filter(|&input| fixed[input].is_none()).collect();
    guard(None, &[path])?;
    let source = Source::new(open(path)?, path, limits)?;
    let (header, mut rows) = Header::find(source, &wanted.iter().map(|&input| &inputs[input]).collect::<Vec<_>>())?;
    for (input, _) in inputs.iter().zip(&fixed).filter(|(_, value)| value.is_some()) {
        let mut others = header.titles.iter().enumerate().filter(|(column, _)| !header.columns.contains(column));
        if others.any(|(_, title)| header::fold(title) == header::fold(input.name)) {
            return Err(Failure::usage(format!("{} has both a column and a value on the command line", input.shown)));
        }
    }

    let mut sink = match json {
        true => Sink::Json(BufWriter::new(io::stdout().lock()), theorem),
        false => Sink::Csv(Box::new(csv::Writer::from_writer(io::stdout().lock())), &outputs),
    };
    let mut evaluator = Evaluator::new(theorem, limits);
    let mut values: Vec<Int> = fixed.into_iter().map(|value| value.unwrap_or(Int::ZERO)).collect();
    let mut row = Row::default();
    let mut written = sink.header(&header.titles);
    while written.is_ok() && rows.next(&mut row)? {
        let place = || format!("{}:{}", shown(path), row.line);
        if row.width() > header.titles.len() {
            let cause = format!("row {} has {} cells, and the header {}", row.line, row.width(), header.titles.len());
            return Err(Failure::usage(cause + "; quote a cell that holds the separator").at(place()));
        }
        for (&input, &column) in wanted.iter().zip(&header.columns) {
            let Port { shown, sort, .. } = &inputs[input];
            values[input] = cell::parse(&row.cell(column), *sort, limits).map_err(|failure| {
                failure.at(format!("{}:{}: row {}, column {shown}", place(), column + 1, row.line))
            })?;
        }
        let outcome = evaluator.evaluate(&values).map_err(|error| Failure::from(error).at(place()))?;
        let mut cells: Vec<Cow<str>> = (0..header.titles.len()).map(|column| row.cell(column)).collect();
        cells.iter_mut().for_each(defuse);
        for (&input, &column) in wanted.iter().zip(&header.columns) {
            cells[column] = show_value(&values[input], inputs[input].sort).into();
        }
        written = sink.row(row.line, &cells, &outcome);
    }
    match written.and_then(|()| sink.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::file("write", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

/// Keeps a text that passes through from acting on a terminal, or as a formula in a spreadsheet.
///
/// A spreadsheet may split cells at a semicolon, a tab or a line break too, so the text after each is defused as well.
fn defuse(text: &mut Cow<str>) {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" ._/:".contains(&byte);
    if text.bytes().all(is_plain) {
        return;
    }
    let piece = |piece: &str| {
        let body = piece.trim_end_matches(['\t', '\n']);
        let start = cell::trim(body).trim_start_matches(['"', ' ']);
        let is_number = start.strip_prefix(['-', '+']).is_some_and(|rest| {
            rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.' || byte == b',' || byte == b';')
        });
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number;
        format!("{}{}{}", if is_formula { "'" } else { "" }, names::escape(body), &piece[body.len()..])
    };
    *text = text.split_inclusive([';', '\t', '\n']).map(piece).collect::<String>().into();
}

enum Sink<'a> {
    Csv(Box<csv::Writer<io::StdoutLock<'static>>>, &'a [Port<'a>]),
    Json(BufWriter<io::StdoutLock<'static>>, &'a Theorem),
}

impl Sink<'_> {
    /// An added column whose title is taken gets underscores after it.
    fn header(&mut self, titles: &[String]) -> io::Result<()> {
        let Sink::Csv(writer, outputs) = self else { return Ok(()) };
        let mut taken: std::collections::HashSet<String> = titles.iter().cloned().collect();
        let added = outputs.iter().map(|output| output.name).chain(["status"]).map(|name| {
            let mut title = name.to_owned();
            while !taken.insert(title.clone()) {
                title.push('_');
            }
            title
        });
        let mut titles: Vec<Cow<str>> = titles.iter().cloned().chain(added).map(Cow::from).collect();
        titles.iter_mut().for_each(defuse);
        writer.write_record(titles.iter().map(|title| title.as_bytes())).map_err(source::io_error)
    }

    fn row(&mut self, number: u64, cells: &[Cow<str>], outcome: &Outcome) -> io::Result<()> {
        match self {
            Sink::Csv(writer, outputs) => {
                let results = outputs.iter().enumerate().map(|(index, output)| match outcome.outputs() {
                    Some(values) => Cow::from(show_value(&values[index], output.sort)),
                    None => Cow::from(""),
                });
                for cell in cells.iter().map(|cell| Cow::from(&**cell)).chain(results) {
                    writer.write_field(&*cell).map_err(source::io_error)?;
                }
                writer.write_record([outcome.status()]).map_err(source::io_error)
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

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Sink::Csv(writer, _) => writer.flush(),
            Sink::Json(writer, _) => writer.flush(),
        }
    }
}
