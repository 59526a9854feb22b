//! A table's bytes as rows of text, whatever their encoding and line ends, in constant memory.

use crate::cli::cell;
use crate::cli::failure::{Exit, Failure, shown};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use pfns_check::limits::{Limit, Limits};
use pfns_check::output;
use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::path::Path;

/// The header must end within so many bytes.
const HEAD: u64 = 1 << 20;
/// Follows the text as a row of its own, unless an open quote swallows it.
const END: &[u8] = b"\n\0";
/// The csv reader's buffer.
const READ_AHEAD: u64 = 8 << 10;

/// A table whose start can be read more than once, to find its separator and its header.
pub struct Source<'a> {
    pub path: &'a Path,
    head: Vec<u8>,
    rest: Box<dyn Read>,
    limits: Limits,
}

impl<'a> Source<'a> {
    pub fn new(mut file: Box<dyn Read>, path: &'a Path, limits: &Limits) -> Result<Source<'a>, Failure> {
        let unreadable = |error| Failure::file("read", path, &error);
        let mut start = Vec::new();
        file.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
        let unmarked = match start[..] {
            [b'P', b'K', 3, 4] | [0xD0, 0xCF, 0x11, 0xE0] => {
                return Err(Failure::usage("this is a workbook or an archive; save the sheet as CSV").at(shown(path)));
            }
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        let text = decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true).build(Cursor::new(start).chain(file));
        let (mut head, mut rest) = (Vec::new(), LineFeeds { text, after_return: false });
        rest.by_ref().take(HEAD).read_to_end(&mut head).map_err(unreadable)?;
        Ok(Source { path, head, rest: Box::new(rest), limits: *limits })
    }

    /// The rows at the start. The last may be cut short.
    pub fn preview(&self, separator: u8) -> impl Iterator<Item = Row> {
        let mut rows = Rows::new(Box::new(Cursor::new(self.head.clone())), separator, self.path, self.limits);
        rows.warned = true;
        std::iter::from_fn(move || {
            let mut row = Row::default();
            rows.next(&mut row).is_ok_and(|found| found).then_some(row)
        })
    }

    pub fn rows(self, separator: u8) -> Rows<'a> {
        Rows::new(Box::new(Cursor::new(self.head).chain(self.rest)), separator, self.path, self.limits)
    }
}

/// Turns CRLF and CR into LF.
struct LineFeeds<R> {
    text: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.text.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

#[derive(Default)]
pub struct Row {
    /// The line on which it starts, from 1.
    pub line: u64,
    record: csv::ByteRecord,
}

impl Row {
    /// Trimmed, and empty past the row's end. What is not UTF-8 is read as Windows-1252.
    pub fn cell(&self, column: usize) -> Cow<'_, str> {
        let bytes = self.record.get(column).unwrap_or_default();
        match str::from_utf8(bytes) {
            Ok(text) => cell::trim(text).into(),
            Err(_) => cell::trim(&WINDOWS_1252.decode_without_bom_handling(bytes).0).to_owned().into(),
        }
    }

    /// The number of cells, empty ones too.
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |column| column + 1)
    }
}

pub struct Rows<'a> {
    reader: csv::Reader<io::Take<Box<dyn Read>>>,
    path: &'a Path,
    limits: Limits,
    warned: bool,
}

impl<'a> Rows<'a> {
    fn new(text: Box<dyn Read>, separator: u8, path: &'a Path, limits: Limits) -> Rows<'a> {
        let text: Box<dyn Read> = Box::new(text.chain(END));
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.take(0));
        Rows { reader, path, limits, warned: false }
    }

    /// Reads the next row that is not empty, and says whether there was one.
    pub fn next(&mut self, row: &mut Row) -> Result<bool, Failure> {
        loop {
            self.reader.get_mut().set_limit(self.limits.spec_bytes.saturating_add(READ_AHEAD));
            let found = self.reader.read_byte_record(&mut row.record);
            let found = found.map_err(|error| Failure::file("read", self.path, &io_error(error)))?;
            let bytes = row.record.as_slice();
            let is_open = bytes.ends_with(END);
            let breaks = bytes.iter().filter(|&&byte| byte == b'\n').count() as u64 + u64::from(!is_open);
            row.line = self.reader.position().line().saturating_sub(breaks).max(1);
            let place = || format!("{}:{}", shown(self.path), row.line);
            if self.reader.get_ref().limit() == 0 {
                let cause = format!(
                    "a row has over {} bytes; {} raises that limit",
                    self.limits.spec_bytes,
                    Limit::SpecBytes.flag()
                );
                return Err(Failure::new(Exit::GaveUp, cause).at(shown(self.path)));
            }
            if is_open {
                return Err(Failure::usage("a quote opens in this row and never closes").at(place()));
            }
            if !found {
                return Ok(false);
            }
            if !self.warned && str::from_utf8(bytes).is_err() {
                output::message(format_args!("warning: {}: this is not UTF-8, and is read as Windows-1252", place()));
                self.warned = true;
            }
            // Old Windows tools end a file with Ctrl-Z.
            if row.width() > 0 && bytes != &END[1..] && bytes != b"\x1a" {
                return Ok(true);
            }
        }
    }
}

/// Rows of any length and any bytes are allowed, so only reading or writing can fail.
pub fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
