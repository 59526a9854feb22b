//! A file's text, however an editor saved it, and messages that point into it.

use super::error::{Place, Result, SpecError};
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::names::escape;
use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

/// Characters shown of an expression in a cause, of a requirement, and on either side of a place in its line.
const QUOTED: usize = 48;
const PLACE: usize = 160;
const MARGIN: usize = 60;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// From the start of this to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

#[derive(Clone)]
pub(super) struct Source<'a> {
    /// Safe to print.
    pub name: String,
    /// Shorter than 2³² bytes, and without a carriage return.
    pub text: Cow<'a, str>,
    /// Whether the file had more than one of LF, CR LF and CR.
    pub has_mixed_line_ends: bool,
    /// Where `text` has a line feed for a lone carriage return, in a file that also had line feeds of its own.
    pub lone_returns: Vec<usize>,
    line_starts: OnceLock<Vec<u32>>,
}

impl<'a> Source<'a> {
    /// Reads a file, or standard input for `-`.
    pub fn open(path: &Path, limits: &Limits) -> Result<Source<'a>> {
        let piped = path == Path::new("-");
        let name = if piped { "<stdin>".into() } else { path.to_string_lossy() };
        let fail = |cause: &dyn Display| SpecError(format!("{}: {cause}", escape(&name)).into());
        let (mut bytes, most) = (Vec::with_capacity(1 << 16), limits.spec_bytes.saturating_add(1));
        let read = match piped {
            true => std::io::stdin().take(most).read_to_end(&mut bytes),
            false => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
        };
        read.map_err(|error| fail(&format_args!("cannot be read: {error}")))?;
        limits.check(Limit::SpecBytes, bytes.len() as u64).map_err(|exceeded| fail(&exceeded))?;
        if bytes.starts_with(pfns_terms::digest::MAGIC) {
            return Err(fail(&"this is a certificate, where a text is expected"));
        }
        Source::new(&name, decode(bytes).into(), &limits.with(Limit::SpecBytes, u64::MAX))
    }

    pub fn new(name: &str, text: Cow<'a, str>, limits: &Limits) -> Result<Source<'a>> {
        let (name, lone_returns, line_starts) = (escape(name).into(), Vec::new(), OnceLock::new());
        let mut source = Source { name, text, has_mixed_line_ends: false, lone_returns, line_starts };
        limits.check(Limit::SpecBytes, source.text.len() as u64).map_err(|exceeded| source.whole(exceeded))?;
        u32::try_from(source.text.len()).map_err(|_| source.whole("no text of 4 GiB or more can be read"))?;
        if source.text.contains('\r') || source.text.starts_with('\u{feff}') {
            let text = source.text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
            if text.contains('\n') {
                source.lone_returns = text.match_indices('\r').map(|(at, _)| at).collect();
            }
            let pairs = source.text.matches("\r\n").count();
            source.has_mixed_line_ends =
                !source.lone_returns.is_empty() || (1..text.matches('\n').count()).contains(&pairs);
            source.text = text.replace('\r', "\n").into();
        }
        Ok(source)
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The number of the line in which `span` starts, and where that line starts.
    fn line(&self, span: Span) -> (usize, usize) {
        let breaks = || self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let starts = self.line_starts.get_or_init(|| std::iter::once(0).chain(breaks()).collect());
        let line = starts.partition_point(|&start| start <= span.start);
        (line, starts[line - 1] as usize)
    }

    /// At most `most` characters of `span`, on one line.
    fn excerpt(&self, span: Span, most: usize) -> String {
        let whole = self.slice(span);
        let shown = first_chars(whole, most);
        let mut text = String::with_capacity(shown.len());
        for line in shown.split(['\n', '\t']).map(str::trim).filter(|line| !line.is_empty()) {
            text.extend([if text.is_empty() { "" } else { " " }, &escape(line)]);
        }
        if shown.len() < whole.len() { text + "…" } else { text }
    }

    pub fn place(&self, span: Span) -> Place {
        Place {
            line: self.line(span).0,
            text: self.excerpt(span, PLACE),
            bytes: span.start as usize..span.end as usize,
        }
    }

    /// An error about the file as a whole.
    pub fn whole(&self, cause: impl Display) -> SpecError {
        SpecError(format!("{}: {cause}", self.name).into())
    }

    /// An error whose cause is the text of `span`, followed by `predicate`.
    pub fn blame(&self, span: Span, predicate: impl Display) -> SpecError {
        self.error(span, format_args!("`{}` {predicate}", self.excerpt(span, QUOTED)))
    }

    /// The error for finding `span`, which is empty at the end of the file, in the place of `wanted`.
    pub fn expected(&self, span: Span, wanted: &str) -> SpecError {
        match self.slice(span) {
            "" => self.error(span, format_args!("expected {wanted}, found the end of the file")),
            _ => self.error(span, format_args!("expected {wanted}, found `{}`", self.excerpt(span, QUOTED))),
        }
    }

    /// The error for bytes that [`decode`] could not read.
    pub fn undecodable(&self, span: Span) -> SpecError {
        self.error(span, "this character is not in UTF-8, and its code page is unknown").help("save the file as UTF-8")
    }

    /// An error that shows the line of `span`, with carets below it.
    #[cold]
    pub fn error(&self, span: Span, cause: impl Display) -> SpecError {
        let (line, line_start) = self.line(span);
        let before = &self.text[line_start..span.start as usize];
        let rest = self.text[span.start as usize..].lines().next().unwrap_or("");
        let column = before.chars().count() + 1;
        let marked = first_chars(&rest[..rest.len().min(self.slice(span).len())], MARGIN);
        let after = first_chars(&rest[marked.len()..], MARGIN);
        let hidden = first_chars(before, column.saturating_sub(MARGIN + 1)).len();
        let dots = |cut: bool| if cut { "…" } else { "" };
        let show = |text: &str| escape(&text.replace('\t', " ")).into_owned();
        let left = dots(hidden > 0).to_owned() + &show(&before[hidden..]);
        let right = show(after) + dots(marked.len() + after.len() < rest.len());
        let marked = show(marked);
        let (indent, carets) = (" ".repeat(left.chars().count()), "^".repeat(marked.chars().count().max(1)));
        let (name, gutter) = (&self.name, " ".repeat(line.to_string().len()));
        let shown = format!("  {line} | {left}{marked}{right}\n  {gutter} | {indent}{carets}");
        SpecError(format!("{name}:{line}:{column}: {cause}\n{shown}").into())
    }
}

fn first_chars(text: &str, count: usize) -> &str {
    if text.len() <= count { text } else { text.char_indices().nth(count).map_or(text, |(at, _)| &text[..at]) }
}

/// Whether `c` only separates tokens. Zero-width spaces come with pasted text.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// The length of the comment that starts `text`. Only a line break ends it.
pub(super) fn comment_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// Decodes UTF-8 or UTF-16. Anything else becomes U+FFFD, which only a comment may hold, so no code page is guessed.
/// The exception is byte A0, the no-break space of every Windows code page.
pub fn decode(bytes: Vec<u8>) -> String {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).unwrap_or_else(|error| {
                let mut text = String::new();
                for chunk in error.as_bytes().utf8_chunks() {
                    text.push_str(chunk.valid());
                    text.extend(chunk.invalid().iter().map(|&byte| if byte == 0xa0 { ' ' } else { '\u{fffd}' }));
                }
                text
            });
        }
    };
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
    char::decode_utf16(units).map(|c| c.unwrap_or('\u{fffd}')).collect()
}
