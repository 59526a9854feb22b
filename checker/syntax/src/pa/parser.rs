//! The grammar of statements.

use super::expression::Stacks;
use super::hints;
use super::lexer::{self, Kind, Lexer, Name, Token};
use super::tree::{Declaration, Declarator, Example, Form, NodeId, Statement, Tree};
use crate::elaborator::Relation;
use crate::error::{Result, SpecError};
use crate::source::{Source, Span};
use pfns_kernel::{Role, Sort};
use pfns_terms::limits::Limits;
use pfns_terms::notation::is_reserved;
use rustc_hash::FxHashMap;

const EQUALS: Kind = Kind::Compare(Relation::Equal);

pub(super) struct Parser<'a> {
    pub source: &'a Source<'a>,
    pub limits: &'a Limits,
    lexer: Lexer<'a>,
    /// The next token, and the last one taken.
    pub token: Token,
    pub previous: Token,
    pub tree: Tree,
    pub stacks: Stacks,
    /// Each name that has been declared, and how many of its declarations as a value are in scope. The grammar needs
    /// them, since `NOT` and the `x1` of `0x1` are names where they are declared.
    pub names: FxHashMap<Name<'a>, usize>,
    /// Each `0x1` or the like that is read as a product.
    pub zero_products: Vec<Span>,
    /// Each operand that `//` follows on its line.
    pub before_slashes: Vec<NodeId>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source<'a>, limits: &'a Limits) -> Parser<'a> {
        let mut lexer = Lexer::new(source, Span::new(0, source.text.len()));
        let (token, previous) = (lexer.next(), Token { kind: Kind::Semicolon, span: Span::default() });
        let (tree, stacks, names, zero_products, before_slashes) = Default::default();
        Parser { source, limits, lexer, token, previous, tree, stacks, names, zero_products, before_slashes }
    }

    pub fn advance(&mut self) -> Token {
        self.previous = std::mem::replace(&mut self.token, self.lexer.next());
        self.previous
    }

    /// The token after the next.
    pub fn peek(&self) -> Token {
        self.lexer.clone().next()
    }

    pub fn accept(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Result<()> {
        if self.accept(kind) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    pub fn unexpected(&self, wanted: &str) -> SpecError {
        hints::unexpected(self.source, self.previous, self.token, wanted)
    }

    pub fn text(&self, token: Token) -> &'a str {
        self.source.slice(token.span)
    }

    /// Whether `token` is a word that has a meaning only in its context, such as `in` or `max`.
    pub fn spells(&self, token: Token, word: &str) -> bool {
        token.kind == Kind::Word && self.text(token).eq_ignore_ascii_case(word)
    }

    /// Whether `token` may be a name. A keyword may, unless it is in lower case.
    fn may_be_name(&self, token: Token) -> bool {
        let text = self.text(token);
        token.kind.is_name() || is_reserved(text) && text.bytes().any(|b| b.is_ascii_uppercase())
    }

    /// Whether `token` is the name of a value that is in scope.
    pub fn is_declared(&self, token: Token) -> bool {
        let in_scope = |name: Name| self.names.get(&name).is_some_and(|&count| count > 0);
        self.may_be_name(token) && lexer::name(self.source, token.span).is_ok_and(in_scope)
    }

    /// The count in [`Parser::names`] of the name at `span`.
    pub fn declarations(&mut self, span: Span) -> Result<&mut usize> {
        Ok(self.names.entry(lexer::name(self.source, span)?).or_default())
    }

    /// Takes a name that is being declared.
    pub fn name(&mut self) -> Result<Span> {
        if !self.may_be_name(self.token) {
            return Err(self.unexpected("a name"));
        }
        let span = self.advance().span;
        self.declarations(span).map(|_| span)
    }

    /// Takes the names that a quantifier or a function binds. They are in scope until [`Parser::release`].
    pub fn binders(&mut self) -> Result<Vec<NodeId>> {
        self.list(|parser| {
            let span = parser.name()?;
            *parser.declarations(span)? += 1;
            parser.node(Form::Binder, Kind::Comma, span, &[])
        })
    }

    pub fn release(&mut self, binders: &[NodeId]) -> Result<()> {
        binders.iter().try_for_each(|&binder| self.declarations(self.tree[binder].span).map(|count| *count -= 1))
    }

    /// One or more items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(Kind::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Whether the next token starts a statement, given that the one before it is complete.
    fn is_at_statement(&self) -> bool {
        self.token.kind.ends_statement()
            || ["example", "state", "next"].iter().any(|word| self.spells(self.token, word))
    }

    fn expect_statement(&self) -> Result<()> {
        if self.is_at_statement() { Ok(()) } else { Err(self.unexpected("a statement")) }
    }

    /// Reads the next statement, if there is one.
    pub fn statement(&mut self) -> Result<Option<Statement>> {
        while self.accept(Kind::Semicolon) {}
        self.expect_statement()?;
        let keyword = self.advance();
        let statement = match keyword.kind {
            Kind::End => return Ok(None),
            Kind::Input => Statement::Declare(self.declaration(Role::Input)?),
            Kind::Output if self.says_hidden() => {
                self.advance();
                Statement::Declare(self.declaration(Role::Hidden)?)
            }
            Kind::Output => Statement::Declare(self.declaration(Role::Output)?),
            Kind::Let => self.definition()?,
            Kind::Assume => Statement::Assume(self.expression()?),
            Kind::Require => Statement::Require(self.expression()?),
            Kind::Minimize => Statement::Objectives { maximize: false, list: self.bare_list()? },
            Kind::Maximize => Statement::Objectives { maximize: true, list: self.bare_list()? },
            _ if self.spells(keyword, "state") => self.state()?,
            _ if self.spells(keyword, "next") => self.next()?,
            _ => self.example(keyword)?,
        };
        self.expect_statement().map(|()| Some(statement))
    }

    /// After an error, goes on to a keyword that surely starts a statement: `;`, or the first token of a line.
    pub fn recover(&mut self) {
        loop {
            let starts_line = || hints::breaks_line(self.source, self.previous, self.token);
            if matches!(self.token.kind, Kind::Semicolon | Kind::End) || self.is_at_statement() && starts_line() {
                return;
            }
            self.advance();
        }
    }

    /// Reads the text of `span` as one expression, and gives it if the statement could end there.
    pub fn expression_in(&mut self, span: Span) -> Option<NodeId> {
        self.lexer = Lexer::new(self.source, span);
        self.advance();
        self.expression().ok().filter(|_| self.token.kind.ends_statement())
    }

    /// Whether `hidden` and a name come next. Otherwise `hidden` is itself a name.
    fn says_hidden(&self) -> bool {
        self.spells(self.token, "hidden") && self.peek().kind.is_name() && !self.spells(self.peek(), "in")
    }

    fn declaration(&mut self, role: Role) -> Result<Declaration> {
        let variables = self.list(Self::declarator)?;
        let mut sort = Sort::Int;
        if self.accept(Kind::Colon) {
            if self.spells(self.token, "bool") {
                sort = Sort::Bool;
            } else if !self.spells(self.token, "int") {
                return Err(self.unexpected("`int` or `bool`"));
            }
            self.advance();
        }
        let mut domain = None;
        if self.spells(self.token, "in") {
            let keyword = self.advance();
            if sort == Sort::Bool {
                return Err(self.source.error(keyword.span, "a Boolean has no range"));
            }
            domain = Some(self.expression()?);
        }
        for variable in &variables {
            *self.declarations(variable.name)? += 1;
        }
        Ok(Declaration { role, variables, sort, domain })
    }

    /// Reads what follows `state`.
    fn state(&mut self) -> Result<Statement> {
        let declaration = self.declaration(Role::Input)?;
        if let Some(domain) = declaration.domain {
            let error = self.source.error(self.tree[domain].span, "a state's range follows its initial value");
            return Err(error.help("write `state level = 50 in 0..100`"));
        }
        if let Some(function) = declaration.variables.iter().find(|variable| !variable.parameters.is_empty()) {
            return Err(self.source.blame(function.name, "is a state, and cannot have parameters"));
        }
        self.expect(EQUALS, "`=` and an initial value")?;
        Ok(Statement::State { declaration, initial: self.expression()? })
    }

    /// Reads what follows `next`.
    fn next(&mut self) -> Result<Statement> {
        let name = self.name()?;
        let mut target = self.node(Form::Name, Kind::Comma, name, &[])?;
        while self.accept(Kind::OpenSquare) {
            let index = self.expression()?;
            self.expect(Kind::CloseSquare, "`]`")?;
            target = self.node(Form::Index, Kind::Comma, name.to(self.previous.span), &[target, index])?;
        }
        self.expect(EQUALS, "`=`")?;
        let value = self.expression()?;
        if self.spells(self.token, "for") {
            return Err(self.unexpected("a statement").help("a whole array is `next x = [e for i in LO..HI]`"));
        }
        Ok(Statement::Next { target, value })
    }

    fn declarator(&mut self) -> Result<Declarator> {
        let (name, mut sizes, mut parameters) = (self.name()?, Vec::new(), Vec::new());
        while self.accept(Kind::OpenSquare) {
            sizes.push(self.expression()?);
            self.expect(Kind::CloseSquare, "`]`")?;
        }
        let span = name.to(self.previous.span);
        if sizes.is_empty() && self.accept(Kind::Open) {
            parameters = self.list(|parser| {
                let name = lexer::name(parser.source, parser.name()?)?;
                parser.expect(EQUALS, "`=`")?;
                Ok((name.into_owned(), parser.expression()?))
            })?;
            self.expect(Kind::Close, "`)`")?;
        }
        Ok(Declarator { name, span, sizes, parameters })
    }

    /// Reads what follows `let`.
    fn definition(&mut self) -> Result<Statement> {
        let name = self.name()?;
        if !self.previous.kind.is_name() || !self.accept(Kind::Open) {
            self.expect(EQUALS, "`=`")?;
            let value = self.expression()?;
            *self.declarations(name)? += 1;
            return Ok(Statement::Let { name, value });
        }
        let parameters = self.binders()?;
        self.expect(Kind::Close, "`)`")?;
        self.expect(EQUALS, "`=`")?;
        let body = self.expression()?;
        self.release(&parameters)?;
        Ok(Statement::Function { name, parameters, body })
    }

    fn example(&mut self, keyword: Token) -> Result<Statement> {
        let sets_nothing =
            self.token.kind == Kind::Colon || self.token.kind.ends_statement() && !self.is_declared(self.token);
        let settings = if sets_nothing { Vec::new() } else { self.list(Self::expression)? };
        for &setting in &settings {
            let equates = matches!(*self.tree.children(setting), [_, value] if self.tree[value].link == EQUALS);
            if self.tree[setting].form != Form::Comparison || !equates {
                let error = self.source.blame(self.tree[setting].span, "does not give an input its value");
                return Err(error.help("an example is written `example a = 1, b = true: condition`"));
            }
        }
        let condition = self.accept(Kind::Colon).then(|| self.expression()).transpose()?;
        Ok(Statement::Example(Example { span: keyword.span.to(self.previous.span), settings, condition }))
    }
}
