//! The preprocessor: obeys the directives of a file and its headers, and gives the tokens that remain.

mod macros;
mod standard;

use super::fault::{Fault, Location, Result};
use super::files::Files;
use super::lexer::{self, Class, Token};
use super::parser;
use crate::source::Source;
use macros::Macros;
use pfns_terms::limits::{Limit, Limits};
use rustc_hash::FxHashSet;
use std::path::PathBuf;

/// How deeply headers may include headers, as in GCC.
const DEEPEST_INCLUDE: usize = 200;

/// An `#if` that is open.
struct Conditional {
    at: Location,
    /// Whether the present lines are kept.
    is_live: bool,
    /// Whether no later branch can be kept.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    files: &'a mut Files,
    limits: &'a Limits,
    warnings: &'a mut Vec<Fault>,
    macros: Macros,
    /// The files that have said `#pragma once`.
    once: FxHashSet<PathBuf>,
    depth: usize,
    output: Vec<Token>,
}

/// The tokens of file 0.
pub(super) fn preprocess(files: &mut Files, limits: &Limits, warnings: &mut Vec<Fault>) -> Result<Vec<Token>> {
    let (macros, once) = (Macros::new(limits), FxHashSet::default());
    let mut preprocessor = Preprocessor { files, limits, warnings, macros, once, depth: 0, output: Vec::new() };
    preprocessor.built_in("<built-in>", standard::PREDEFINED.into())?;
    preprocessor.file(0)?;
    let output = preprocessor.output;
    if let Some(name) = output.iter().find(|token| token.class == Class::Word && standard::is_numbered(&token.text)) {
        warnings.push(name.at.fault(format_args!("{} is read as it stands, without a number in it", name.shown())));
    }
    Ok(output)
}

impl Preprocessor<'_> {
    fn built_in(&mut self, name: &str, text: String) -> Result<()> {
        let source = Source::new(name, text.into(), &self.limits.with(Limit::SpecBytes, u64::MAX));
        let file = self.files.add(source.map_err(Fault::whole)?, None);
        self.file(file)
    }

    fn file(&mut self, file: u32) -> Result<()> {
        let tokens = lexer::tokens(file, self.files.source(file), self.limits, self.warnings)?;
        let mut lines = tokens.chunk_by(|_, next| !next.starts_line).peekable();
        let (mut open, mut text): (Vec<Conditional>, Vec<Token>) = (Vec::new(), Vec::new());
        while let Some(line) = lines.next() {
            self.macros.spend(line[0].at, line.len())?;
            let is_live = open.last().is_none_or(|conditional| conditional.is_live);
            if !line[0].is("#") {
                text.extend_from_slice(if is_live { line } else { &[] });
                continue;
            }
            self.output.extend(self.macros.expand(&std::mem::take(&mut text))?);
            let [_, directive, rest @ ..] = line else { continue };
            match &*directive.text {
                "if" | "ifdef" | "ifndef" => {
                    let is_kept = is_live && self.holds(directive, rest, lines.peek().copied())?;
                    let is_settled = is_kept || !is_live;
                    open.push(Conditional { at: directive.at, is_live: is_kept, is_settled, has_else: false });
                }
                "elif" | "else" => {
                    let Some(conditional) = open.last_mut().filter(|conditional| !conditional.has_else) else {
                        return directive.at.refuse("no `#if` is open for this");
                    };
                    conditional.has_else = directive.is("else");
                    conditional.is_live =
                        !conditional.is_settled && (conditional.has_else || self.holds(directive, rest, None)?);
                    conditional.is_settled |= conditional.is_live;
                }
                "endif" => _ = open.pop().ok_or_else(|| directive.at.fault("no `#if` is open for this"))?,
                "elifdef" | "elifndef" => return directive.at.outside(directive.shown()),
                _ if is_live => self.obey(directive, rest)?,
                _ => {}
            }
        }
        self.output.extend(self.macros.expand(&text)?);
        open.last().map_or(Ok(()), |conditional| conditional.at.refuse("this has no `#endif`"))
    }

    fn obey(&mut self, directive: &Token, rest: &[Token]) -> Result<()> {
        let at = rest.last().map_or(directive.at, |last| directive.at.to(last.at));
        let words: Vec<&str> = rest.iter().map(|token| &*token.text).collect();
        match (&*directive.text, &words[..]) {
            ("define", _) => {
                let name = macro_name(directive, rest)?;
                if self.macros.define(name, &rest[1..])? {
                    self.warnings.push(name.at.fault(format_args!("{} is defined again, differently", name.shown())));
                }
            }
            ("undef", _) => self.macros.undefine(&macro_name(directive, rest)?.text),
            ("include", _) => self.include(at, rest, &words.concat())?,
            ("pragma", ["once"]) => self.once.extend(self.files.identity(at.file)),
            ("pragma", ["GCC" | "clang", "diagnostic", ..] | ["GCC", "unroll", ..]) => {}
            ("pragma", ["region" | "endregion" | "mark" | "message", ..]) => {}
            ("warning", _) => self.warnings.push(at.fault("the file gives this warning")),
            ("error", _) => return at.refuse("the file stops here with an error"),
            _ => return at.outside("this directive"),
        }
        Ok(())
    }

    fn include(&mut self, at: Location, rest: &[Token], spelling: &str) -> Result<()> {
        let is_local = matches!(rest, [name] if name.class == Class::String);
        if !(is_local || spelling.starts_with('<') && spelling.ends_with('>')) {
            return at.refuse("expected \"FILE\" or <FILE> after `#include`");
        }
        let name = &spelling[1..spelling.len() - 1];
        self.depth += 1;
        if self.depth > DEEPEST_INCLUDE {
            return at.refuse(format_args!("over the limit of {DEEPEST_INCLUDE} headers inside each other"));
        }
        let local = if is_local { self.files.open_beside(at, name, self.limits)? } else { None };
        match (local, standard::header(name)) {
            (Some(file), _) if self.files.identity(file).is_some_and(|path| self.once.contains(&path)) => {}
            (Some(file), _) => self.file(file)?,
            (None, Some(text)) => self.standard_header(name, text)?,
            (None, None) if is_local => return at.refuse("no such header stands beside this file"),
            (None, None) => return at.outside("this header"),
        }
        self.depth -= 1;
        Ok(())
    }

    /// Only `assert.h` has any effect a second time.
    fn standard_header(&mut self, name: &str, text: String) -> Result<()> {
        let shown = format!("<{name}>");
        if name == "assert.h" || self.once.insert(shown.clone().into()) { self.built_in(&shown, text) } else { Ok(()) }
    }

    /// The condition of a directive, which `next` follows.
    fn holds(&mut self, directive: &Token, rest: &[Token], next: Option<&[Token]>) -> Result<bool> {
        if !directive.is("ifdef") && !directive.is("ifndef") {
            return self.evaluate(directive, rest);
        }
        let name = macro_name(directive, rest)?;
        let is_guard = directive.is("ifndef")
            && standard::is_named_like_a_guard(&name.text)
            && matches!(next, Some([_, define, same, value @ ..])
                if define.is("define") && same.text == name.text && value.iter().all(|one| one.is("1")));
        let is_defined = if is_guard { self.macros.is_defined(&name.text) } else { self.is_defined(name) };
        Ok(is_defined == directive.is("ifdef"))
    }

    /// Warns if a compiler could answer otherwise.
    fn is_defined(&mut self, name: &Token) -> bool {
        let is_defined = self.macros.is_defined(&name.text);
        if !is_defined && standard::may_be_predefined(&name.text) {
            let cause = format!("{} is read as not defined, though a compiler may define it", name.shown());
            self.warnings.push(name.at.fault(cause));
        }
        is_defined
    }

    fn evaluate(&mut self, directive: &Token, mut rest: &[Token]) -> Result<bool> {
        let mut tokens = Vec::new();
        while let [first, after @ ..] = rest {
            rest = after;
            if !first.is("defined") {
                tokens.push(first.clone());
                continue;
            }
            let name = match after {
                [open, _, close, ..] if open.is("(") && close.is(")") => {
                    rest = &after[3..];
                    macro_name(first, &after[1..])?
                }
                _ => {
                    rest = after.get(1..).unwrap_or_default();
                    macro_name(first, after)?
                }
            };
            let value = Token::new(Class::Number, if self.is_defined(name) { "1" } else { "0" }, name.at);
            tokens.push(Token { is_frozen: true, ..value });
        }
        let mut tokens = self.macros.expand(&tokens)?;
        for word in tokens.iter_mut().filter(|token| token.class == Class::Word) {
            if word.is("defined") || word.is("true") {
                return word.at.refuse(format_args!("compilers differ on what {} means here", word.shown()));
            }
            self.is_defined(word);
            *word = Token::new(Class::Number, "0", word.at);
        }
        parser::condition(tokens, directive.at, self.limits)
    }
}

fn macro_name<'t>(before: &Token, rest: &'t [Token]) -> Result<&'t Token> {
    // A compiler may take more into a name than is taken here: an escape, an emoji, or a character without width.
    let is_glued = |next: &&Token| !next.follows_space && next.text.starts_with(|c: char| c == '\\' || !c.is_ascii());
    if let Some(next) = rest.get(1).filter(is_glued) {
        return next.at.refuse(format_args!("compilers differ on whether {} is a part of this name", next.shown()));
    }
    let name = rest.first().filter(|name| name.class == Class::Word);
    name.ok_or_else(|| before.at.fault(format_args!("expected a name after {}", before.shown())))
}
