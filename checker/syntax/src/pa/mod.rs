//! The statements of the `.pa` language.

mod expression;
mod lexer;

use super::Spec;
use super::elaborator::{Elaborator, Meaning, Operand, Operator, Relation};
use super::error::{Result, SpecError};
use super::source::Span;
use lexer::{Kind, Lexer, Token};
use pfns_kernel::{Role, Sort, TermId};
use pfns_terms::notation::is_reserved;
use pfns_terms::parameters::misfits;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

struct Parser<'a> {
    store: Elaborator<'a>,
    lexer: Lexer<'a>,
    /// The next token, and the last one taken.
    token: Token,
    previous: Token,
    names: FxHashMap<Cow<'a, str>, Meaning>,
    /// Where each variable with parameters is declared.
    functions: FxHashMap<Cow<'a, str>, Span>,
    stacks: expression::Stacks<'a>,
}

pub(super) fn read(store: Elaborator) -> Result<Spec> {
    let mut lexer = Lexer::new(store.source);
    let token = lexer.next()?;
    if token.kind == Kind::End {
        return Err(store.source.error(token.span, "the spec is empty"));
    }
    let (names, functions, stacks) = Default::default();
    let mut parser = Parser { store, lexer, token, previous: token, names, functions, stacks };
    while parser.token.kind != Kind::End {
        parser.statement()?;
    }
    parser.store.skolemize_requirements(Role::Hidden)?;
    let source = parser.store.source;
    let spec = parser.store.finish()?;
    match misfits(&spec.statement).into_iter().min() {
        None => Ok(spec),
        Some(id) => {
            let span = parser.functions[spec.statement.variables[id.index()].name.as_str()];
            Err(source.blame(span, "must be a visible output with distinct parameters for all the inputs"))
        }
    }
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token> {
        self.previous = std::mem::replace(&mut self.token, self.lexer.next()?);
        Ok(self.previous)
    }

    fn accept(&mut self, kind: Kind) -> Result<bool> {
        if self.token.kind == kind { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Result<()> {
        if self.accept(kind)? { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn text(&self, token: Token) -> &'a str {
        self.store.source.slice(token.span)
    }

    /// Whether `token` is a word that has a meaning only in its context, such as `in` or `max`.
    fn spells(&self, token: Token, word: &str) -> bool {
        token.kind == Kind::Word && self.text(token).eq_ignore_ascii_case(word)
    }

    /// Whether `token` may be a name. A keyword may, unless it is in lower case.
    fn may_be_name(&self, token: Token) -> bool {
        matches!(token.kind, Kind::Word | Kind::Quoted) || self.text(token).bytes().any(|b| b.is_ascii_uppercase())
    }

    fn unexpected(&self, wanted: &str) -> SpecError {
        let error = self.store.source.expected(self.token.span, wanted);
        let adjacent = self.previous.span.end == self.token.span.start;
        match (self.previous.kind, self.token.kind) {
            (Kind::Number, Kind::Comma | Kind::Number) => error.help(lexer::SEPARATORS),
            (Kind::Number | Kind::Close, Kind::Open) | (Kind::Close, Kind::Word) if adjacent => {
                error.help("write `*` between two factors")
            }
            (Kind::Word, Kind::Open) if adjacent => error.help("the only functions are min, max and abs"),
            (Kind::Times, Kind::Times) => error.help("a power is written with `^`"),
            (Kind::Minus, Kind::Compare(Relation::Greater)) => error.help("an implication is written `=>`"),
            (Kind::Compare(_), Kind::Compare(_)) => error.help("the comparisons are = != < <= > >="),
            _ => error,
        }
    }

    fn name(&mut self) -> Result<(Cow<'a, str>, Span)> {
        if !self.may_be_name(self.token) {
            let error = self.unexpected("a name");
            let reserved = is_reserved(self.text(self.token));
            return Err(if reserved { error.help("a keyword is a name only between backticks") } else { error });
        }
        let token = self.advance()?;
        Ok((self.lexer.name(token)?, token.span))
    }

    /// One or more items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(Kind::Comma)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn define(&mut self, name: Cow<'a, str>, span: Span, meaning: Meaning) -> Result<()> {
        match self.names.insert(name, meaning) {
            Some(_) => Err(self.store.source.blame(span, "is declared twice")),
            None => Ok(()),
        }
    }

    fn statement(&mut self) -> Result<()> {
        use Kind::*;
        if !matches!(self.token.kind, Input | Output | Let | Assume | Require | Minimize | Maximize | Semicolon) {
            let error = self.unexpected("a statement");
            return Err(error.help("one starts with input, output, let, assume, require, minimize or maximize"));
        }
        match self.advance()?.kind {
            Input => self.declaration(Role::Input)?,
            Output if self.says_hidden()? => self.advance().and_then(|_| self.declaration(Role::Hidden))?,
            Output => self.declaration(Role::Output)?,
            Let => {
                let (name, span) = self.name()?;
                self.expect(Compare(Relation::Equal), "`=`")?;
                let value = self.expression()?;
                self.define(name, span, value.meaning)?;
            }
            kind @ (Assume | Require) => {
                let formula = self.expression()?;
                self.state(formula, kind == Assume)?;
            }
            kind @ (Minimize | Maximize) => {
                for objective in self.list(Self::expression)? {
                    self.store.objective(&objective, kind == Maximize)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn state(&mut self, formula: Operand, assumed: bool) -> Result<()> {
        if assumed { self.store.assume(formula) } else { self.store.require(formula) }
    }

    /// Whether `hidden` and a name come next. Otherwise `hidden` is itself a name.
    fn says_hidden(&self) -> Result<bool> {
        let is_name = |next: Token| matches!(next.kind, Kind::Word | Kind::Quoted) && !self.spells(next, "in");
        Ok(self.spells(self.token, "hidden") && is_name(self.lexer.clone().next()?))
    }

    /// Reads `(a = x, b = y)`, the parameters of a SyGuS function, if they come next.
    fn parameters(&mut self) -> Result<Vec<(String, TermId)>> {
        if !self.accept(Kind::Open)? {
            return Ok(Vec::new());
        }
        let parameters = self.list(|parser| {
            let (name, _) = parser.name()?;
            parser.expect(Kind::Compare(Relation::Equal), "`=`")?;
            let argument = parser.expression()?;
            let input = parser.store.input(&argument)?;
            Ok((name.into_owned(), input.ok_or_else(|| parser.store.source.blame(argument.span, "is not an input"))?))
        })?;
        self.expect(Kind::Close, "`)`").map(|()| parameters)
    }

    fn declaration(&mut self, role: Role) -> Result<()> {
        let names = self.list(|parser| Ok((parser.name()?, parser.parameters()?)))?;
        let mut sort = Sort::Int;
        if self.accept(Kind::Colon)? {
            if self.spells(self.token, "bool") {
                sort = Sort::Bool;
            } else if !self.spells(self.token, "int") {
                return Err(self.unexpected("`int` or `bool`"));
            }
            self.advance()?;
        }
        let mut range = None;
        if self.spells(self.token, "in") {
            let keyword = self.advance()?;
            if sort == Sort::Bool {
                return Err(self.store.source.error(keyword.span, "a Boolean has no range"));
            }
            let low = self.expression()?;
            self.expect(Kind::Dots, "`..`")?;
            range = Some((low, self.expression()?));
        }
        for ((name, span), parameters) in names {
            self.store.at = span;
            let meaning = self.store.declare(&name, sort, Some(role))?;
            if let Some(function) = self.store.variables.last_mut().filter(|_| !parameters.is_empty()) {
                function.parameters = parameters;
                self.functions.insert(name.clone(), span);
            }
            self.define(name, span, meaning)?;
            if let Some((low, high)) = range {
                let (chain, span) = ([low, Operand { meaning, span }, high], span.to(high.span));
                let meaning = self.store.apply(Operator::Chain(Relation::AtMost), &chain, span)?;
                self.state(Operand { meaning, span }, role == Role::Input)?;
            }
        }
        Ok(())
    }
}
