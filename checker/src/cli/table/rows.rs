//! Splits a table's text into rows and cells, with quotes as in RFC 4180.
//!
//! The `csv` crate's reader mends a stray quote in silence, by joining what stands around it. That changes cells and
//! loses rows, so this one refuses.

use crate::cli::arguments::LineBreaks;
use crate::cli::cell;
use crate::cli::failure::{Exit, Failure, shown};
use crate::limits::{Limit, Limits};
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use std::io::{BufRead, Read};
use std::ops::Range;
use std::path::Path;

/// The way out of any doubt about a quote.
const STRAY_QUOTE: &str = "close the quote, or give `--line-breaks rows` if each line is a row";

/// How one table is written, and where it comes from.
#[derive(Clone, Copy)]
pub struct Dialect<'a> {
    pub path: &'a Path,
    pub separator: u8,
    pub line_breaks: LineBreaks,
    pub limits: &'a Limits,
}

impl Dialect<'_> {
    /// A fault of the table at one of its lines.
    pub fn refuse(&self, line: u64, cause: impl ToString) -> Failure {
        Failure::usage(cause).at(self.place(line))
    }

    pub fn place(&self, line: u64) -> String {
        format!("{}:{line}", shown(self.path))
    }
}

#[derive(Default)]
pub struct Row {
    /// The line on which it starts, from 1.
    pub line: u64,
    /// As in the file, without the last line break.
    pub bytes: Vec<u8>,
    cells: Vec<Cell>,
}

struct Cell {
    /// In the row's bytes, without the quotes.
    range: Range<usize>,
    is_quoted: bool,
}

/// What is not UTF-8 is read as Windows-1252.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

impl Row {
    /// A cell's text, which is empty past the row's end. Only quotes keep the spaces and tabs around it.
    pub fn cell(&self, column: usize) -> Cow<'_, str> {
        let Some(Cell { range, is_quoted }) = self.cells.get(column) else { return "".into() };
        let bytes = &self.bytes[range.clone()];
        match is_quoted {
            true if bytes.contains(&b'"') => decode(bytes).replace("\"\"", "\"").into(),
            true => decode(bytes),
            false => decode(bytes.trim_ascii()),
        }
    }

    /// Whether a space follows one of the row's separators.
    pub fn has_space_after(&self, separator: u8) -> bool {
        self.bytes.windows(2).any(|pair| pair == [separator, b' '])
    }

    /// The number of cells, empty ones too.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last that is not blank.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !cell::trim(&self.cell(column)).is_empty()).map_or(0, |column| column + 1)
    }
}

pub struct Rows<'a, R> {
    text: R,
    pub dialect: Dialect<'a>,
    /// The number of lines that are read.
    lines: u64,
}

impl<'a, R: BufRead> Rows<'a, R> {
    /// Lines of `text` end in LF.
    pub fn new(text: R, dialect: Dialect<'a>) -> Rows<'a, R> {
        Rows { text, dialect, lines: 0 }
    }

    /// The rows up to the first fault.
    pub fn while_sound(mut self) -> impl Iterator<Item = Row> {
        std::iter::from_fn(move || {
            let mut row = Row::default();
            self.next(&mut row).is_ok_and(|found| found).then_some(row)
        })
    }

    /// Reads the next row that is not empty, and says whether there was one.
    pub fn next(&mut self, row: &mut Row) -> Result<bool, Failure> {
        loop {
            row.bytes.clear();
            row.cells.clear();
            row.line = self.lines + 1;
            if !self.add_line(row)? {
                return Ok(false);
            }
            let mut start = 0;
            while start <= row.bytes.len() {
                start = self.add_cell(row, start)? + 1;
            }
            // Old Windows tools end a file with Ctrl-Z.
            if row.width() > 0 && row.bytes != b"\x1a" {
                return Ok(true);
            }
        }
    }

    /// Adds the next line to the row's bytes, and says whether there was one.
    fn add_line(&mut self, row: &mut Row) -> Result<bool, Failure> {
        let Dialect { path, limits, .. } = self.dialect;
        let mut line = self.text.by_ref().take(limits.spec_bytes.saturating_add(1));
        let count = line.read_until(b'\n', &mut row.bytes).map_err(|error| Failure::file("read", path, &error))?;
        row.bytes.pop_if(|last| *last == b'\n');
        if row.bytes.len() as u64 > limits.spec_bytes {
            let flag = Limit::SpecBytes.flag();
            let cause = format!("a row has over {} bytes; {flag} raises that limit", limits.spec_bytes);
            return Err(Failure::new(Exit::GaveUp, cause).at(self.dialect.place(row.line)));
        }
        self.lines += 1;
        Ok(count > 0)
    }

    /// Adds the cell at `start`, and gives the position of the separator or the end that follows it.
    fn add_cell(&mut self, row: &mut Row, start: usize) -> Result<usize, Failure> {
        let Dialect { separator, line_breaks, .. } = self.dialect;
        let end_from = |bytes: &[u8], from| find(bytes, from, separator).unwrap_or(bytes.len());
        if row.bytes.get(start) == Some(&b'"')
            && let Some(close) = self.closing_quote(row, start + 1)?
        {
            let end = end_from(&row.bytes, close);
            if cell::trim(&decode(&row.bytes[close + 1..end])).is_empty() {
                row.cells.push(Cell { range: start + 1..close, is_quoted: true });
                return Ok(end);
            }
            // Text follows, as in `"Big" pipe`. Then the quotes are text too, unless that moves the end of the cell.
            let inside = &row.bytes[start..close];
            if line_breaks != LineBreaks::Rows && (inside.contains(&separator) || inside.contains(&b'\n')) {
                let cause = format!("a quote opens in this row, and text follows the next one, in line {}", self.lines);
                return Err(self.dialect.refuse(row.line, format_args!("{cause}; {STRAY_QUOTE}")));
            }
        }
        let end = end_from(&row.bytes, start);
        row.cells.push(Cell { range: start..end, is_quoted: false });
        Ok(end)
    }

    /// The first quote from `at` on that is not doubled. `None` if each line is a row, and this one has none.
    fn closing_quote(&mut self, row: &mut Row, mut at: usize) -> Result<Option<usize>, Failure> {
        loop {
            match find(&row.bytes, at, b'"') {
                Some(quote) if row.bytes.get(quote + 1) == Some(&b'"') => at = quote + 2,
                Some(quote) => return Ok(Some(quote)),
                None if self.dialect.line_breaks == LineBreaks::Rows => return Ok(None),
                None => {
                    at = row.bytes.len();
                    row.bytes.push(b'\n');
                    if !self.add_line(row)? {
                        let cause = format!("a quote opens in this row and never closes; {STRAY_QUOTE}");
                        return Err(self.dialect.refuse(row.line, cause));
                    }
                }
            }
        }
    }
}

fn find(bytes: &[u8], from: usize, wanted: u8) -> Option<usize> {
    bytes[from..].iter().position(|&byte| byte == wanted).map(|offset| from + offset)
}
