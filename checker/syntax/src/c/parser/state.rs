//! Where the parser stands in the tokens, and what the names mean there.

use crate::c::fault::{Location, Result};
use crate::c::lexer::{Class, Token};
use crate::c::tree::{FunctionId, Program, Variable, VariableId};
use crate::c::types::{Integer, Shape, Type};
use pfns_terms::limits::{Limit, Limits};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const KEYWORDS: [&str; 30] = [
    "auto", "break", "case", "char", "const", "continue", "default", "do", "else", "enum", "extern", "for", "if",
    "inline", "int", "long", "register", "restrict", "return", "short", "signed", "sizeof", "static", "struct",
    "switch", "typedef", "unsigned", "void", "while", "_Bool",
];

/// What a keyword or a library function stands for, if that is outside the subset.
pub(super) fn excluded(word: &str) -> Option<&'static str> {
    Some(match word {
        "float" | "double" | "_Complex" | "_Imaginary" => "floating point",
        "malloc" | "calloc" | "realloc" | "alloca" => "the heap",
        "union" => "a union",
        "goto" => "`goto`",
        "volatile" | "_Atomic" => "an object that may change by itself",
        "asm" | "__asm" | "__asm__" => "assembly",
        "__int128" => "an integer of 128 bits",
        _ => return None,
    })
}

#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Type(Type),
    Constant(i128),
    Variable(VariableId),
    Function(FunctionId),
}

#[derive(Default)]
pub(super) struct Scope {
    pub names: FxHashMap<Rc<str>, Meaning>,
    pub tags: FxHashMap<Rc<str>, Type>,
}

impl Scope {
    pub fn defines_a_type(&self) -> bool {
        self.names.values().any(|meaning| matches!(meaning, Meaning::Constant(_)))
            || self.tags.values().any(|ty| ty.layout().is_some())
    }
}

/// What a statement stands in.
#[derive(Clone, Default)]
pub(super) struct Surroundings {
    pub returns: Option<Type>,
    pub may_break: bool,
    pub may_continue: bool,
}

pub(super) struct Parser<'a> {
    /// The last is of the class `End`.
    tokens: Vec<Token>,
    position: usize,
    depth: usize,
    cells: usize,
    pub limits: &'a Limits,
    /// What `int` stands for. In an `#if`, it has 64 bits.
    pub int: Integer,
    /// The file's scope comes first.
    pub scopes: Vec<Scope>,
    pub surroundings: Surroundings,
    pub loops: usize,
    /// Each `restrict` that is not a parameter's. What it promises would go unchecked.
    pub restrictions: Vec<Location>,
    pub program: Program,
}

impl<'a> Parser<'a> {
    pub fn new(mut tokens: Vec<Token>, start: Location, int: Integer, limits: &'a Limits) -> Parser<'a> {
        tokens.push(Token::new(Class::End, "", tokens.last().map_or(start, |last| last.at)));
        let (scopes, surroundings, program) = (vec![Scope::default()], Surroundings::default(), Program::default());
        Parser {
            tokens,
            position: 0,
            depth: 0,
            cells: 0,
            limits,
            int,
            scopes,
            surroundings,
            loops: 0,
            restrictions: Vec::new(),
            program,
        }
    }

    pub fn ahead(&self, count: usize) -> &Token {
        &self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek().clone();
        self.position += usize::from(token.class != Class::End);
        token
    }

    /// The last token taken.
    pub fn previous(&self) -> &Token {
        &self.tokens[self.position.saturating_sub(1)]
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Location) -> Location {
        start.to(self.previous().at)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek().is(text);
        self.position += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn expected<T>(&self, wanted: &str) -> Result<T> {
        let found = self.peek();
        match excluded(&found.text) {
            Some(construct) => found.at.outside(construct),
            None => found.at.refuse(format_args!("expected {wanted}, found {}", found.shown())),
        }
    }

    pub fn is_at_name(&self) -> bool {
        let token = self.peek();
        token.class == Class::Word && !KEYWORDS.contains(&&*token.text) && excluded(&token.text).is_none()
    }

    pub fn name(&mut self) -> Result<Token> {
        if self.is_at_name() { Ok(self.advance()) } else { self.expected("a name") }
    }

    /// Every recursion of the parser passes through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.peek().at.check_depth(self.limits, self.depth)?;
        let parsed = parse(self)?;
        self.depth -= 1;
        Ok(parsed)
    }

    pub fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.push(Scope::default());
        let parsed = self.nested(parse)?;
        self.scopes.pop();
        Ok(parsed)
    }

    pub fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the file's scope never ends")
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.scopes.iter().rev().find_map(|scope| scope.names.get(name))
    }

    pub fn declare(&mut self, name: &Token, meaning: Meaning) -> Result<()> {
        match self.scope().names.insert(name.text.clone(), meaning.clone()) {
            Some(old) if old != meaning => name.at.refuse(format_args!("{} is already declared", name.shown())),
            _ => Ok(()),
        }
    }

    pub fn variable(&mut self, ty: Type, at: Location) -> Result<VariableId> {
        let id = VariableId(self.program.variables.len());
        self.program.variables.push(Variable { ty: Shape::Void.into(), is_defined: true, is_lasting: false });
        self.retype(id, ty, at).map(|()| id)
    }

    /// An array gets its length only from its initializer.
    pub fn retype(&mut self, variable: VariableId, ty: Type, at: Location) -> Result<()> {
        at.check(self.limits, Limit::Elements, ty.cells())?;
        self.cells = self.cells + ty.cells() - self.program.variables[variable.0].ty.cells();
        self.program.variables[variable.0].ty = ty;
        at.check(self.limits, Limit::Terms, self.cells)
    }
}
