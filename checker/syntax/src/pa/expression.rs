//! The grammar of expressions, by operator precedence. The stacks are explicit, so depth is no danger.

use super::lexer::{self, Kind, Token};
use super::parser::Parser;
use super::tree::{Form, NodeId};
use crate::elaborator::{KEPT, Operator, Relation};
use crate::error::Result;
use crate::source::{Span, is_space};
use pfns_kernel::Sort;
use pfns_terms::limits::Limit;
use pfns_terms::notation::Level;

const ITE: Form = Form::Apply(Operator::Ite);
const CONGRUENCE: &str = "a congruence is written `a = b (mod m)` or `a != b (mod m)`";

/// A construct that waits for its last operand.
struct Frame {
    form: Form,
    level: Level,
    /// The token before it, and its first token or operand.
    link: Kind,
    start: Span,
    /// The position of its first operand.
    base: usize,
}

#[derive(Default)]
pub(super) struct Stacks {
    frames: Vec<Frame>,
    operands: Vec<NodeId>,
}

/// Whether a construct holds items with commas between them, of which any may be a generator.
fn is_list(form: Form) -> bool {
    matches!(form, Form::Call | Form::Table | Form::Set | Form::List)
}

/// The token that ends a construct in brackets, and how a message calls it.
fn closer(form: Form) -> (Kind, &'static str) {
    match form {
        Form::Table | Form::Index => (Kind::CloseSquare, "`]`"),
        Form::Set => (Kind::CloseBrace, "`}`"),
        _ => (Kind::Close, "`)`"),
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<NodeId> {
        self.stacks.frames.clear();
        self.complete()
    }

    /// Reads a list without brackets.
    pub fn bare_list(&mut self) -> Result<NodeId> {
        self.stacks.frames.clear();
        self.open(Form::List, Level::Bracket, self.previous.kind, self.token.span)?;
        self.complete()
    }

    fn complete(&mut self) -> Result<NodeId> {
        loop {
            while !self.operand()? {}
            if !self.operator()? {
                return Ok(self.stacks.operands.pop().expect("a finished expression leaves its node"));
            }
        }
    }

    fn check(&self, limit: Limit, count: u64, span: Span) -> Result<()> {
        self.limits.check(limit, count).map_err(|exceeded| self.source.error(span, exceeded))
    }

    pub fn node(&mut self, form: Form, link: Kind, span: Span, children: &[NodeId]) -> Result<NodeId> {
        self.check(Limit::Work, KEPT * self.tree.size() as u64, span)?;
        Ok(self.tree.add(form, link, span, children))
    }

    fn leaf(&mut self, form: Form, link: Kind, span: Span) -> Result<()> {
        self.node(form, link, span, &[]).map(|leaf| self.stacks.operands.push(leaf))
    }

    /// Starts a construct whose operands are all to come.
    fn open(&mut self, form: Form, level: Level, link: Kind, start: Span) -> Result<()> {
        self.stacks.frames.push(Frame { form, level, link, start, base: self.stacks.operands.len() });
        self.check(Limit::Nesting, self.stacks.frames.len() as u64, start)
    }

    /// Starts a construct whose first operand is the last one read.
    fn open_after(&mut self, form: Form, level: Level) -> Result<()> {
        let first = self.stacks.operands.pop().expect("an operand has just been read");
        self.open(form, level, self.tree[first].link, self.tree[first].span)?;
        self.stacks.operands.push(first);
        Ok(())
    }

    fn top(&self) -> Option<Form> {
        self.stacks.frames.last().map(|frame| frame.form)
    }

    /// Turns the innermost construct into its next stage.
    fn proceed(&mut self, form: Form, level: Level) {
        if let Some(frame) = self.stacks.frames.last_mut() {
            (frame.form, frame.level) = (form, level);
        }
    }

    /// Reads an atom and gives true, or opens a prefix construct and gives false.
    fn operand(&mut self) -> Result<bool> {
        let (token, link) = (self.token, self.previous.kind);
        if self.top().is_some_and(|form| matches!(form, Form::Table | Form::Set) && token.kind == closer(form).0) {
            // The list is empty, or ends with a comma.
            self.advance();
            return self.reduce().map(|()| true);
        }
        let kind = if token.kind.is_name() || self.is_declared(token) { Kind::Word } else { token.kind };
        let (form, level) = match kind {
            Kind::Number => (Form::Number, Level::Atom),
            Kind::True | Kind::False => (Form::Truth(kind == Kind::True), Level::Atom),
            Kind::Word if self.at_forall() => (Form::Quantifier { is_universal: true, sort: Sort::Int }, Level::Open),
            Kind::Word => (Form::Name, Level::Atom),
            Kind::Not => (Form::Apply(Operator::Not), Level::Not),
            Kind::Minus => (Form::Apply(Operator::Subtract), Level::Sign),
            Kind::Plus => (Form::Apply(Operator::Add), Level::Sign),
            Kind::Open => (Form::Group, Level::Bracket),
            Kind::OpenSquare => (Form::Table, Level::Bracket),
            Kind::OpenBrace => (Form::Set, Level::Bracket),
            Kind::If => (ITE, Level::Bracket),
            Kind::Forall => (Form::Quantifier { is_universal: true, sort: Sort::Int }, Level::Open),
            Kind::Exists => (Form::Quantifier { is_universal: false, sort: Sort::Int }, Level::Open),
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        if form == Form::Name && self.at_arguments() {
            self.open(Form::Call, Level::Bracket, link, token.span)?;
            self.advance();
            return self.leaf(Form::Callee, link, token.span).map(|()| false);
        }
        if level == Level::Atom {
            self.take_radix_digits();
            return self.leaf(form, link, token.span.to(self.previous.span)).map(|()| true);
        }
        self.open(form, level, link, token.span)?;
        if let Form::Quantifier { is_universal, .. } = form {
            self.quantified(is_universal)?;
        }
        Ok(false)
    }

    /// Whether `forall` and a name come next. Where `forall` is declared, it is that name.
    fn at_forall(&self) -> bool {
        self.spells(self.token, "forall") && !self.is_declared(self.token) && self.peek().kind.is_name()
    }

    /// Reads a quantifier's binders and sort, up to its range or its body.
    fn quantified(&mut self, is_universal: bool) -> Result<()> {
        let binders = self.binders()?;
        self.stacks.operands.extend(binders);
        if self.spells(self.token, "in") {
            self.advance();
            self.proceed(Form::Quantifier { is_universal, sort: Sort::Int }, Level::Bracket);
            return Ok(());
        }
        self.expect(Kind::Colon, "`:`")?;
        let sort =
            [("int", Sort::Int), ("bool", Sort::Bool)].into_iter().find(|entry| self.spells(self.token, entry.0));
        if let Some((_, sort)) = sort.filter(|_| self.peek().kind == Kind::Colon) {
            self.advance();
            self.advance();
            self.proceed(Form::Quantifier { is_universal, sort }, Level::Open);
        }
        Ok(())
    }

    /// Whether the next token follows a number without a space.
    fn touches_number(&self) -> bool {
        self.previous.kind == Kind::Number && self.previous.span.end == self.token.span.start
    }

    /// After a `0`, takes a word such as `xFF` as the rest of the number, unless it is a declared name.
    fn take_radix_digits(&mut self) {
        if self.touches_number() && self.text(self.previous) == "0" && lexer::radix(self.text(self.token)).is_some() {
            if self.is_declared(self.token) {
                self.zero_products.push(self.previous.span.to(self.token.span));
            } else {
                self.advance();
            }
        }
    }

    /// Whether `(mod` comes next.
    fn at_modulus(&self) -> bool {
        self.token.kind == Kind::Open && self.peek().kind == Kind::Mod
    }

    /// Whether the name just taken is called. `(MOD` starts a modulus, unless that is a declared name and a function
    /// stands before it.
    fn at_arguments(&self) -> bool {
        let callee = self.previous;
        let is_function = || !self.is_declared(callee) || ["min", "max", "abs"].iter().any(|f| self.spells(callee, f));
        let opens = callee.kind.is_name() && self.token.kind == Kind::Open;
        opens && (!self.at_modulus() || self.is_declared(self.peek()) && is_function())
    }

    fn infix(&self, token: Token) -> Option<(Form, Level)> {
        Some(match token.kind {
            Kind::Iff => (Form::Apply(Operator::Iff), Level::Iff),
            Kind::Implies => (Form::Apply(Operator::Implies), Level::Implies),
            Kind::Or => (Form::Apply(Operator::Or), Level::Or),
            Kind::Word if self.spells(token, "xor") => (Form::Apply(Operator::Xor), Level::Xor),
            Kind::And => (Form::Apply(Operator::And), Level::And),
            Kind::Compare(_) => (Form::Comparison, Level::Comparison),
            Kind::Word if self.spells(token, "in") => (Form::In, Level::Comparison),
            Kind::Dots => (Form::Range, Level::Range),
            Kind::ShiftLeft | Kind::ShiftRight => (Form::Shift, Level::Shift),
            Kind::Plus | Kind::Minus => (Form::Sum, Level::Sum),
            Kind::Times => (Form::Apply(Operator::Multiply), Level::Product),
            Kind::Div => (Form::Apply(Operator::Div), Level::Product),
            Kind::Mod => (Form::Apply(Operator::Mod), Level::Product),
            Kind::Power => (Form::Apply(Operator::Power), Level::Power),
            _ => return None,
        })
    }

    /// Reads what follows an operand. Gives true if another operand must follow, and false at the expression's end.
    fn operator(&mut self) -> Result<bool> {
        loop {
            self.note_slashes();
            if self.touches_number() && (self.token.kind.is_name() || self.is_declared(self.token)) {
                return self.join(Form::Apply(Operator::Multiply), Level::Product).map(|()| true);
            }
            if let Some((form, level)) = self.infix(self.token) {
                self.join(form, level)?;
            } else if self.token.kind == Kind::OpenSquare {
                self.open_after(Form::Index, Level::Bracket)?;
            } else if self.at_modulus() {
                self.modulus()?;
            } else if !self.clause()? {
                self.reduce_while(|frame| frame.level > Level::Bracket)?;
                let Some(&Frame { form, base, .. }) = self.stacks.frames.last() else { return Ok(false) };
                match (form, self.stacks.operands.len() - base) {
                    (ITE, 1) => self.expect(Kind::Then, "`then`")?,
                    (ITE, _) => self.expect(Kind::Else, "`else`").map(|()| self.proceed(ITE, Level::Open))?,
                    (Form::Quantifier { .. }, _) => {
                        self.expect(Kind::Colon, "`:`").map(|()| self.proceed(form, Level::Open))?
                    }
                    _ if is_list(form) && self.accept(Kind::Comma) => {}
                    (Form::List, _) => return self.reduce().map(|()| false),
                    _ => {
                        let (kind, wanted) = closer(form);
                        self.expect(kind, wanted)?;
                        if form != Form::Index || !self.accept(Kind::OpenSquare) {
                            self.reduce()?;
                            continue;
                        }
                    }
                }
                return Ok(true);
            }
            self.advance();
            return Ok(true);
        }
    }

    fn note_slashes(&mut self) {
        let rest = &self.source.text[self.previous.span.end as usize..];
        if rest.trim_start_matches(|c| c != '\n' && is_space(c)).starts_with("//") {
            self.before_slashes.extend(self.stacks.operands.last());
        }
    }

    /// Makes the last operand the left side of the infix operator that comes next.
    fn join(&mut self, form: Form, level: Level) -> Result<()> {
        if form == Form::Range {
            self.reduce_integer(level)?;
        }
        let to_the_left = matches!(level, Level::Iff | Level::Shift | Level::Product);
        self.reduce_while(|frame| frame.level > level || frame.level == level && to_the_left)?;
        let chains = !matches!(form, Form::In | Form::Range | Form::Apply(Operator::Power));
        if chains && self.top() == Some(form) { Ok(()) } else { self.open_after(form, level) }
    }

    /// Goes to the `mod` of `(mod`, which turns the comparison before it into a congruence.
    fn modulus(&mut self) -> Result<()> {
        self.reduce_integer(Level::Comparison)?;
        let opening = self.advance().span.to(self.token.span);
        let Some(&Frame { form: Form::Comparison, base, .. }) = self.stacks.frames.last() else {
            return Err(self.source.blame(opening, "follows no comparison").help(CONGRUENCE));
        };
        let equates =
            |&side: &NodeId| matches!(self.tree[side].link, Kind::Compare(Relation::Equal | Relation::Unequal));
        if !self.stacks.operands[base + 1..].iter().all(equates) {
            let span = self.tree[self.stacks.operands[base]].span.to(opening);
            return Err(self.source.blame(span, "is not a congruence").help(CONGRUENCE));
        }
        self.proceed(Form::Congruence, Level::Bracket);
        Ok(())
    }

    /// Whether a clause of a generator comes next. If so, goes to its `if`, or to the `in` of its `for`.
    fn clause(&mut self) -> Result<bool> {
        self.reduce_while(|frame| frame.level > Level::Bracket && frame.form != Form::Generator)?;
        if !self.spells(self.token, "for") {
            return Ok(self.token.kind == Kind::If && self.top() == Some(Form::Generator));
        }
        match self.top() {
            Some(Form::Generator) => {}
            Some(form) if is_list(form) => self.open_after(Form::Generator, Level::Open)?,
            _ => return Ok(false),
        }
        self.advance();
        if !self.token.kind.is_name() {
            return Err(self.unexpected("a name"));
        }
        let name = self.name()?;
        self.leaf(Form::Binder, Kind::Word, name)?;
        if self.spells(self.token, "in") { Ok(true) } else { Err(self.unexpected("`in`")) }
    }

    /// Ends the integer before `..` or `(mod`: all that binds tighter than `level`, and any `else`.
    fn reduce_integer(&mut self, level: Level) -> Result<()> {
        self.reduce_while(|frame| frame.level > level || frame.form == ITE && frame.level == Level::Open)
    }

    fn reduce_while(&mut self, ends: impl Fn(&Frame) -> bool) -> Result<()> {
        while self.stacks.frames.last().is_some_and(&ends) {
            self.reduce()?;
        }
        Ok(())
    }

    /// Makes a node of the innermost construct, which ends with the last token taken.
    fn reduce(&mut self) -> Result<()> {
        let Some(Frame { form, link, start, base, .. }) = self.stacks.frames.pop() else { return Ok(()) };
        let children = self.stacks.operands.split_off(base);
        if let Form::Quantifier { .. } = form {
            let binders = children.iter().take_while(|&&child| self.tree[child].form == Form::Binder).count();
            self.release(&children[..binders])?;
        }
        let node = self.node(form, link, start.to(self.previous.span), &children)?;
        self.stacks.operands.push(node);
        Ok(())
    }
}
