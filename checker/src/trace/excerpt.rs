//! A part of a spec's file as a report quotes it: whole, and with the comments above it and beside it.

use crate::emit::Excerpt;
use crate::names::escape;
use crate::spec::Place;

/// The most bytes of a part's text, and the most that are looked through for comments on either side of it.
const TEXT_BYTES: usize = 4000;
const REACH_BYTES: usize = 2000;

/// A spec's file, and how its language writes comments.
pub struct File<'a> {
    text: &'a str,
    /// What starts a comment, and what opens and closes a quoted name or a string.
    markers: &'static [&'static str],
    quotes: &'static [char],
}

impl<'a> File<'a> {
    pub fn new(text: &'a str) -> File<'a> {
        match text.trim_start().starts_with([';', '(']) {
            true => File { text, markers: &[";"], quotes: &['|', '"'] },
            false => File { text, markers: &["#", "//", "/*"], quotes: &['`'] },
        }
    }

    /// The part at `place`, after `keyword`.
    pub fn excerpt(&self, place: &Place, keyword: &str) -> Excerpt {
        let whole = &self.text[place.bytes.clone()];
        let shown = head(whole, TEXT_BYTES);
        let lines: Vec<String> = shown.lines().map(|line| printable(line.trim())).collect();
        let text = format!("{keyword}{}{}", lines.join("\n"), if shown.len() < whole.len() { "…" } else { "" });
        let comments = self.above(place.bytes.start).into_iter().chain(self.beside(place.bytes.end));
        let words = comments.map(words).filter(|words| !words.is_empty());
        Excerpt { line: place.line, text, comment: words.collect::<Vec<_>>().join(" ") }
    }

    /// The comment that ends the line in which `end` lies.
    fn beside(&self, end: usize) -> Option<&'a str> {
        let (rest, mut open) = (head(&self.text[end..], REACH_BYTES).lines().next()?, None);
        for (at, c) in rest.char_indices() {
            match open {
                None if self.is_comment(&rest[at..]) => return Some(&rest[at..]),
                None if self.quotes.contains(&c) => open = Some(c),
                Some(quote) if quote == c => open = None,
                _ => {}
            }
        }
        None
    }

    /// The lines of comment right above the statement in which `start` lies. Those that open the file are its title.
    fn above(&self, start: usize) -> Vec<&'a str> {
        let before = tail(&self.text[..start], REACH_BYTES);
        let mut lines = before.rsplit('\n').map(str::trim).peekable();
        // The statement's keyword may stand on a line of its own.
        if lines.next() == Some("") {
            lines.next_if(|line| !line.is_empty() && line.trim_start_matches('(').chars().all(char::is_alphabetic));
        }
        let (mut block, mut is_within_block) = (Vec::new(), false);
        for line in lines {
            is_within_block |= self.markers.contains(&"/*") && line.ends_with("*/");
            if !is_within_block && !self.is_comment(line) {
                block.reverse();
                return block;
            }
            // Such a comment belongs to the code in front of it.
            if is_within_block && line.contains("/*") && !self.is_comment(line) {
                return Vec::new();
            }
            is_within_block &= !line.contains("/*");
            block.push(line);
        }
        Vec::new()
    }

    fn is_comment(&self, text: &str) -> bool {
        self.markers.iter().any(|marker| text.starts_with(marker))
    }
}

/// A line of comment without its markers.
fn words(comment: &str) -> String {
    let words = comment.strip_prefix("/*").map_or(comment, |block| block.split("*/").next().unwrap_or(block));
    printable(words.trim_end_matches("*/").trim_start_matches(['#', '/', ';', '*']).trim())
}

fn printable(line: &str) -> String {
    escape(&line.replace('\t', " ")).into_owned()
}

/// At most `most` bytes from the start.
fn head(text: &str, most: usize) -> &str {
    (0..=most.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}

/// At most `most` bytes from the end.
fn tail(text: &str, most: usize) -> &str {
    (text.len().saturating_sub(most)..).find_map(|start| text.get(start..)).unwrap_or_default()
}
