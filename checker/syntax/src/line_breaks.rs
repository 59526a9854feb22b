//! Comments that editors and tools do not all end at the same place.
//!
//! Only a line break ends a comment. A comment is taken here to start at the first marker of its line, even one inside
//! a quoted name, so that these checks need no lexer and miss nothing.

use crate::error::SpecError;
use crate::source::{Source, Span, is_space};

/// What starts a comment in `.pa`.
pub(crate) const PA_COMMENTS: &[&str] = &["#", "//"];
/// What starts a comment in SMT-LIB, SyGuS and controllers.
pub(crate) const SMT_COMMENTS: &[&str] = &[";"];
/// What starts a comment that runs to the end of its line in Lustre.
pub(crate) const LUSTRE_COMMENTS: &[&str] = &["--", "//"];

/// Whether some editor may start a new line at `c`: a vertical tab, a form feed, or one of Unicode's separators.
fn looks_like_a_break(c: char) -> bool {
    matches!(c, '\u{b}' | '\u{c}' | '\u{1c}'..='\u{1e}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

struct Line<'a> {
    start: usize,
    code: &'a str,
    /// With its marker. Empty if there is none.
    comment: &'a str,
}

impl Line<'_> {
    fn end(&self) -> usize {
        self.start + self.code.len() + self.comment.len()
    }
}

fn lines<'a>(source: &'a Source, markers: &'a [&str]) -> impl Iterator<Item = Line<'a>> {
    let mut start = 0;
    source.text.split('\n').map(move |text| {
        let marker = markers.iter().filter_map(|marker| text.find(marker)).min();
        let (code, comment) = text.split_at(marker.unwrap_or(text.len()));
        let line = Line { start, code, comment };
        start = line.end() + 1;
        line
    })
}

/// The warning for the first character in a comment that may be shown as a line break, and is none.
pub(crate) fn false_break(source: &Source, markers: &[&str]) -> Option<SpecError> {
    let (start, character) = lines(source, markers).find_map(|line| {
        let (offset, character) = line.comment.char_indices().find(|&(_, c)| looks_like_a_break(c))?;
        Some((line.start + line.code.len() + offset, character))
    })?;
    let cause = format!("U+{:04X} may be shown as a line break, but the comment goes on after it", character as u32);
    let span = Span::new(start, start + character.len_utf8());
    Some(source.error(span, cause).help("delete it, or put a line break in its place"))
}

/// The message for the first code that is outside a comment only because a lone carriage return has ended that.
///
/// The standard and most editors see a line break there. z3, cvc5 and git do not.
pub(crate) fn disputed_break(source: &Source, markers: &[&str]) -> Option<SpecError> {
    if source.lone_returns.is_empty() {
        return None;
    }
    let mut is_disputed = false;
    for line in lines(source, markers) {
        if is_disputed && !line.code.chars().all(is_space) {
            let span = Span::new(line.start, line.start + line.code.len());
            let cause = "a lone carriage return ends the comment before this, and some tools read on through it";
            return Some(source.error(span, cause).help("save the file with one kind of line end"));
        }
        let ends_alone = source.lone_returns.binary_search(&line.end()).is_ok();
        is_disputed = ends_alone && (is_disputed || !line.comment.is_empty());
    }
    None
}
