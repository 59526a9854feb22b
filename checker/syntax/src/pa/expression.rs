//! The expressions of the `.pa` language, by operator precedence. The stacks are explicit, so depth is no danger.

use super::Parser;
use super::lexer::{Kind, Token};
use crate::elaborator::{Connective, Meaning, Operand, Operator, Relation};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::Sort;
use pfns_terms::limits::Limit;
use pfns_terms::notation::Level;
use std::borrow::Cow;

/// A construct that waits for its last operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Construct {
    Apply(Operator),
    /// Its operands are joined by the last of [`Stacks::links`].
    Sum,
    Comparison,
    /// A comparison, and then the modulus.
    Congruence,
    Group,
    Call(Operator),
    If,
    Then,
    /// With the position of its first variable in the store, and their number.
    Exists(usize, usize),
}

struct Frame {
    construct: Construct,
    level: Level,
    /// Its first token or operand, and the position of its first operand.
    start: Span,
    base: usize,
}

#[derive(Default)]
pub(super) struct Stacks<'a> {
    frames: Vec<Frame>,
    operands: Vec<Operand>,
    links: Vec<Kind>,
    /// The names that an `exists` binds, with what they meant before.
    shadowed: Vec<(Cow<'a, str>, Option<Meaning>)>,
}

fn infix(kind: Kind) -> Option<(Construct, Level)> {
    Some(match kind {
        Kind::Iff => (Construct::Apply(Operator::Iff), Level::Iff),
        Kind::Implies => (Construct::Apply(Operator::Implies), Level::Implies),
        Kind::Or => (Construct::Apply(Operator::Or), Level::Or),
        Kind::And => (Construct::Apply(Operator::And), Level::And),
        Kind::Compare(_) => (Construct::Comparison, Level::Comparison),
        Kind::Plus | Kind::Minus => (Construct::Sum, Level::Sum),
        Kind::Times => (Construct::Apply(Operator::Multiply), Level::Product),
        Kind::Div => (Construct::Apply(Operator::Div), Level::Product),
        Kind::Mod => (Construct::Apply(Operator::Mod), Level::Product),
        Kind::Power => (Construct::Apply(Operator::Power), Level::Power),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Operand> {
        loop {
            while !self.operand()? {}
            if !self.operator()? {
                return Ok(self.stacks.operands.pop().expect("a finished expression leaves its value"));
            }
        }
    }

    fn open(&mut self, construct: Construct, level: Level, start: Span, base: usize) -> Result<()> {
        self.stacks.frames.push(Frame { construct, level, start, base });
        self.store.at = start;
        self.store.check(Limit::Nesting, self.stacks.frames.len() as u64)
    }

    fn top(&self) -> Option<Construct> {
        self.stacks.frames.last().map(|frame| frame.construct)
    }

    /// Turns the innermost construct into its next stage.
    fn proceed(&mut self, construct: Construct, level: Level) {
        if let Some(frame) = self.stacks.frames.last_mut() {
            (frame.construct, frame.level) = (construct, level);
        }
    }

    fn declared(&self, token: Token) -> Result<Option<Meaning>> {
        Ok(if self.may_be_name(token) { self.names.get(&self.lexer.name(token)?).copied() } else { None })
    }

    /// Whether `(mod` comes next.
    fn at_modulus(&self) -> Result<bool> {
        Ok(self.token.kind == Kind::Open && self.lexer.clone().next()?.kind == Kind::Mod)
    }

    /// Reads an atom and gives true, or opens a prefix construct and gives false.
    fn operand(&mut self) -> Result<bool> {
        use Kind::*;
        let (token, declared) = (self.token, self.declared(self.token)?);
        let starts =
            matches!(token.kind, Number | Word | Quoted | True | False | Not | Minus | Plus | Open | If | Exists);
        if !starts && declared.is_none() {
            return Err(self.unexpected("an expression"));
        }
        self.advance()?;
        self.store.at = token.span;
        let (construct, level) = match (self.function(token)?, declared, token.kind) {
            (Some(function), ..) => self.advance().map(|_| (Construct::Call(function), Level::Bracket))?,
            (_, None, Not) => (Construct::Apply(Operator::Not), Level::Not),
            (_, None, Minus) => (Construct::Apply(Operator::Subtract), Level::Sign),
            (_, None, Plus) => (Construct::Apply(Operator::Add), Level::Sign),
            (_, None, Open) => (Construct::Group, Level::Bracket),
            (_, None, If) => (Construct::If, Level::Bracket),
            (_, None, Exists) => (self.binder()?, Level::Open),
            _ => {
                let meaning = declared.map_or_else(|| self.literal(token), Ok)?;
                self.stacks.operands.push(Operand { meaning, span: token.span });
                return Ok(true);
            }
        };
        self.open(construct, level, token.span, self.stacks.operands.len()).map(|()| false)
    }

    /// The function that the token just taken calls.
    fn function(&self, token: Token) -> Result<Option<Operator>> {
        if token.kind != Kind::Word || self.token.kind != Kind::Open || self.at_modulus()? && !self.mod_is_a_name()? {
            return Ok(None);
        }
        let functions = [("min", Operator::Min), ("max", Operator::Max), ("abs", Operator::Abs)];
        Ok(functions.into_iter().find(|function| self.spells(token, function.0)).map(|function| function.1))
    }

    /// Whether the token after the next is a declared name such as `MOD`.
    fn mod_is_a_name(&self) -> Result<bool> {
        Ok(self.declared(self.lexer.clone().next()?)?.is_some())
    }

    fn literal(&mut self, token: Token) -> Result<Meaning> {
        match (token.kind, self.text(token)) {
            (Kind::Number, digits) if digits.contains('_') => self.store.number(&digits.replace('_', ""), false),
            (Kind::Number, digits) => self.store.number(digits, false),
            (Kind::True | Kind::False, _) => Ok(self.store.truth(token.kind == Kind::True)),
            _ => Err(self.undeclared(token)),
        }
    }

    fn undeclared(&self, token: Token) -> SpecError {
        let error = self.store.source.blame(token.span, "is not declared");
        match self.names.keys().filter(|name| name.eq_ignore_ascii_case(self.text(token))).min() {
            Some(name) => {
                error.help(format_args!("names are case-sensitive; there is {}", pfns_terms::names::show(name)))
            }
            None if self.spells(token, "forall") => error.help("there is no `forall`; declare an input"),
            None if self.token.kind == Kind::Open => error.help("the only functions are min, max and abs"),
            None => error.help("declare it first, with input, output or let"),
        }
    }

    fn binder(&mut self) -> Result<Construct> {
        let (first, names) = (self.store.variables.len(), self.list(Self::name)?);
        self.expect(Kind::Colon, "`:`")?;
        for (name, _) in &names {
            let meaning = self.store.declare(name, Sort::Int, None)?;
            self.stacks.shadowed.push((name.clone(), self.names.insert(name.clone(), meaning)));
        }
        Ok(Construct::Exists(first, names.len()))
    }

    /// Reads what follows an operand. Gives true if another operand must follow, and false at the expression's end.
    fn operator(&mut self) -> Result<bool> {
        loop {
            let touches_number = self.previous.kind == Kind::Number && self.previous.span.end == self.token.span.start;
            let named = matches!(self.token.kind, Kind::Word | Kind::Quoted);
            if touches_number && (named || self.declared(self.token)?.is_some()) {
                return self.join(Construct::Apply(Operator::Multiply), Level::Product).map(|()| true);
            }
            if let Some((construct, level)) = infix(self.token.kind) {
                self.join(construct, level)?;
                return self.advance().map(|_| true);
            }
            if self.at_modulus()? {
                return self.modulus().map(|()| true);
            }
            self.reduce_while(|frame| frame.level > Level::Bracket)?;
            match (self.top(), self.token.kind) {
                (None, _) => return Ok(false),
                (Some(Construct::Call(_)), Kind::Comma) => {}
                (Some(Construct::If), Kind::Then) => self.proceed(Construct::Then, Level::Bracket),
                (Some(Construct::Then), Kind::Else) => self.proceed(Construct::Apply(Operator::Ite), Level::Open),
                (Some(Construct::If), _) => return Err(self.unexpected("`then`")),
                (Some(Construct::Then), _) => return Err(self.unexpected("`else`")),
                (_, Kind::Close) => {
                    self.advance()?;
                    self.reduce()?;
                    continue;
                }
                _ => return Err(self.unexpected("`)`")),
            }
            return self.advance().map(|_| true);
        }
    }

    /// Makes the last operand the left side of the infix operator that comes next.
    fn join(&mut self, construct: Construct, level: Level) -> Result<()> {
        let to_the_left = matches!(level, Level::Iff | Level::Product);
        self.reduce_while(|frame| frame.level > level || frame.level == level && to_the_left)?;
        if matches!(level, Level::Sum | Level::Comparison) {
            self.stacks.links.push(self.token.kind);
        }
        if level != Level::Power && self.top() == Some(construct) {
            return Ok(());
        }
        let base = self.stacks.operands.len() - 1;
        self.open(construct, level, self.stacks.operands[base].span, base)
    }

    /// Reads `(mod`, which turns the comparison before it into a congruence.
    fn modulus(&mut self) -> Result<()> {
        self.reduce_while(|frame| {
            frame.level > Level::Comparison || frame.construct == Construct::Apply(Operator::Ite)
        })?;
        let opening = self.advance()?.span.to(self.advance()?.span);
        if self.top() != Some(Construct::Comparison) {
            return Err(self.store.source.blame(opening, "follows no comparison").help(CONGRUENCE));
        }
        self.proceed(Construct::Congruence, Level::Bracket);
        Ok(())
    }

    fn reduce_while(&mut self, ends: impl Fn(&Frame) -> bool) -> Result<()> {
        while self.stacks.frames.last().is_some_and(&ends) {
            self.reduce()?;
        }
        Ok(())
    }

    /// Evaluates the innermost construct, which ends with the last token taken.
    fn reduce(&mut self) -> Result<()> {
        let Parser { stacks: Stacks { frames, operands: stack, links, shadowed }, store, names, .. } = self;
        let Some(Frame { construct, start, base, .. }) = frames.pop() else { return Ok(()) };
        let (operands, span) = (&stack[base..], start.to(self.previous.span));
        let own_links = match construct {
            Construct::Sum | Construct::Comparison => links.len() + 1 - operands.len(),
            Construct::Congruence => links.len() + 2 - operands.len(),
            _ => links.len(),
        };
        let relation = |link: &Kind| if let Kind::Compare(relation) = *link { relation } else { Relation::Equal };
        let pairs =
            links[own_links..].iter().zip(operands.windows(2)).map(|(link, two)| (relation(link), &two[0], &two[1]));
        store.at = span;
        let meaning = match construct {
            Construct::Apply(operator) | Construct::Call(operator) => store.apply(operator, operands, span)?,
            Construct::Sum => store.add(operands, |index| index > 0 && links[own_links + index - 1] == Kind::Minus)?,
            Construct::Comparison => store.all(pairs)?,
            Construct::Congruence => {
                let mut lits = Vec::new();
                for (relation, a, b) in pairs {
                    if !matches!(relation, Relation::Equal | Relation::Unequal) {
                        return Err(store.source.blame(span, "is not a congruence").help(CONGRUENCE));
                    }
                    let difference = store.difference(a, b)?;
                    lits.push(
                        store.divisible(&difference, &stack[stack.len() - 1])?.xor(relation == Relation::Unequal),
                    );
                }
                Meaning::Bool(store.builder.and(lits), None)
            }
            Construct::Exists(first, count) => {
                for (name, before) in shadowed.drain(shadowed.len() - count..).rev() {
                    match before {
                        Some(meaning) => names.insert(name, meaning),
                        None => names.remove(&name),
                    };
                }
                store.shaped(store.lit(&operands[0])?, Connective::Exists(first..first + count), operands)
            }
            Construct::Group | Construct::If | Construct::Then => operands[0].meaning,
        };
        links.truncate(own_links);
        stack.truncate(base);
        stack.push(Operand { meaning, span });
        Ok(())
    }
}

const CONGRUENCE: &str = "a congruence is written `a = b (mod m)` or `a != b (mod m)`";
