//! A table's bytes as text, whatever their encoding and line ends, in constant memory.

use super::rows::{Dialect, Row, Rows};
use crate::cli::failure::{Failure, shown};
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

/// The header must end within so many bytes.
const HEAD: u64 = 1 << 20;

/// A table whose start can be read more than once, to find its separator and its header.
pub struct Source {
    head: Vec<u8>,
    rest: Box<dyn Read>,
}

impl Source {
    pub fn new(mut file: Box<dyn Read>, path: &Path) -> Result<Source, Failure> {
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
        Ok(Source { head, rest: Box::new(rest) })
    }

    /// The rows at the start. The last may be cut short.
    pub fn preview(&self, dialect: Dialect) -> impl Iterator<Item = Row> {
        Rows::new(&self.head[..], dialect).while_sound()
    }

    pub fn rows(self, dialect: Dialect) -> Rows<impl BufRead> {
        Rows::new(BufReader::new(Cursor::new(self.head).chain(self.rest)), dialect)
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
