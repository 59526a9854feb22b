//! Refuses a row whose quotes are well paired, and yet may be ditto or inch marks that swallow cells or other rows.

use super::header::{Column, Header};
use super::rows::{Dialect, Row, Rows};
use crate::cli::arguments::LineBreaks;
use crate::cli::failure::Failure;
use pfns_kernel::Int;

const WAYS_OUT: &str = "give `--line-breaks rows` if each line is a row, or `--line-breaks cells` if it is one cell";

/// Fails if `row`, which may be the header's own, has a second reading with more rows or with its cells elsewhere.
pub fn check(row: &Row, header: &Header, dialect: Dialect) -> Result<(), Failure> {
    if dialect.line_breaks == LineBreaks::Cells || !row.bytes.contains(&b'"') {
        return Ok(());
    }
    let separator = [dialect.separator];
    if row.len() < header.titles.len() && (0..row.len()).any(|column| row.cell(column).as_bytes() == separator) {
        let cause = "this row is short, and has two quotes that may each be a cell; write the cells that they repeat";
        return Err(dialect.refuse(row.line, cause));
    }
    if !row.bytes.contains(&b'\n') {
        return Ok(());
    }
    let lines = Rows::new(&row.bytes[..], Dialect { line_breaks: LineBreaks::Rows, ..dialect }).while_sound();
    let mut rows = lines.filter(|line| is_row(line, header, dialect));
    // One of the lines of a row is the row itself.
    match rows.nth(usize::from(row.line != header.line)) {
        Some(swallowed) => {
            let line = row.line + swallowed.line - 1;
            let cause = format!("a quote opens in this row and takes in line {line}, which reads as a row too");
            Err(dialect.refuse(row.line, format_args!("{cause}; {WAYS_OUT}")))
        }
        None => Ok(()),
    }
}

/// Whether a line of a cell could be a row of this table. `12, Main Street` is prose, if the header has no such spaces.
fn is_row(line: &Row, header: &Header, dialect: Dialect) -> bool {
    let is_prose = line.has_space_after(dialect.separator) && !header.is_spaced;
    let fits = line.len() >= header.titles.len().min(2) && line.width() <= header.titles.len();
    let has_values =
        |column: &Column| column.read(line, dialect, &mut vec![Int::ZERO; column.slot.ports.len()]).is_ok();
    !is_prose && fits && header.columns.iter().all(has_values)
}
