//! Parses an expression by the precedence of its operators, with a stack of what is still open.

use super::lexer::Class;
use super::parser::{Parser, unsupported};
use super::tree::{Action, Dialect, Expression, Name, Space, Step};
use crate::elaborator::{Operator, Relation};
use crate::error::Result;
use crate::source::Span;
use pfns_terms::limits::Limit;

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Else,
    Arrow,
    Implies,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Repeat,
}

fn infix<'a>(text: &str) -> Option<(Level, Action<'a>)> {
    let compare = |relation| (Level::Comparison, Operator::Chain(relation));
    let (level, operator) = match text {
        "->" => return Some((Level::Arrow, Action::Arrow)),
        "^" => return Some((Level::Repeat, Action::Repeat)),
        "=>" => (Level::Implies, Operator::Implies),
        "or" => (Level::Or, Operator::Or),
        "xor" => (Level::Or, Operator::Xor),
        "and" => (Level::And, Operator::And),
        "=" => compare(Relation::Equal),
        "<>" => compare(Relation::Unequal),
        "<" => compare(Relation::Less),
        "<=" => compare(Relation::AtMost),
        ">" => compare(Relation::Greater),
        ">=" => compare(Relation::AtLeast),
        "+" => (Level::Sum, Operator::Add),
        "-" => (Level::Sum, Operator::Subtract),
        "*" => (Level::Product, Operator::Multiply),
        "div" => (Level::Product, Operator::Div),
        "mod" => (Level::Product, Operator::Mod),
        _ => return None,
    };
    Some((level, Action::Apply(operator)))
}

/// What ends the operand that is being read.
#[derive(Clone, Copy)]
enum Until {
    /// An operator that binds less tightly, or any other token.
    Looser(Level),
    Token(&'static str),
}

/// A step whose last operand is still being read.
struct Open<'a> {
    action: Action<'a>,
    until: Until,
    /// With that one.
    operands: usize,
    start: Span,
}

struct Reader<'p, 'a> {
    parser: &'p mut Parser<'a>,
    steps: Vec<Step<'a>>,
    open: Vec<Open<'a>>,
    /// Where the operand that was completed last starts.
    start: Span,
}

/// What the reader looks for next.
enum Next {
    Operand,
    Operator,
    Nothing,
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Result<Expression<'a>> {
        Reader::read(self, true)
    }

    /// An expression that ends before an infix operator, as the length in `int^3 = …` does.
    pub fn operand(&mut self) -> Result<Expression<'a>> {
        Reader::read(self, false)
    }
}

impl<'p, 'a> Reader<'p, 'a> {
    fn read(parser: &'p mut Parser<'a>, takes_infix: bool) -> Result<Expression<'a>> {
        let first = parser.token().span;
        let mut reader = Reader { parser, steps: Vec::new(), open: Vec::new(), start: first };
        let mut next = Next::Operand;
        loop {
            next = match next {
                Next::Operand => reader.operand()?,
                Next::Operator if reader.open.is_empty() && !takes_infix => Next::Nothing,
                Next::Operator => reader.operator()?,
                Next::Nothing => {
                    return Ok(Expression { steps: reader.steps, span: first.to(reader.parser.previous()) });
                }
            };
        }
    }

    /// Adds a step that ends with the token taken last.
    fn emit(&mut self, action: Action<'a>, operands: usize, start: Span) -> Result<Next> {
        self.start = start;
        if !matches!((&action, operands), (Action::Tuple, 1)) {
            self.steps.push(Step { action, operands, span: start.to(self.parser.previous()) });
        }
        Ok(Next::Operator)
    }

    fn begin(&mut self, action: Action<'a>, until: Until, operands: usize, start: Span) -> Result<Next> {
        self.open.push(Open { action, until, operands, start });
        let depth = self.parser.limits.check(Limit::Nesting, self.open.len() as u64);
        depth.map(|()| Next::Operand).map_err(|exceeded| self.parser.source.error(self.parser.previous(), exceeded))
    }

    fn operand(&mut self) -> Result<Next> {
        if self.parser.at_name() {
            return self.named();
        }
        let (text, start) = (self.parser.peek(0), self.parser.token().span);
        if self.parser.skip_class(Class::Number) {
            return match text.bytes().all(|byte| byte.is_ascii_digit()) {
                true => self.emit(Action::Number, 0, start),
                false => {
                    Err(unsupported(self.parser.source, start, "a number is a decimal integer; reals are not read"))
                }
            };
        }
        if self.parser.skip("true") || self.parser.skip("false") {
            return self.emit(Action::Truth(text == "true"), 0, start);
        }
        if self.parser.skip("::") {
            let path = self.parser.separated("::", Parser::name)?;
            return self.emit(Action::Mode(path), 0, start);
        }
        // `-x div 2` is `(-x) div 2` to JKind, and `-(x div 2)` to Kind 2.
        let minus = if self.parser.dialect == Dialect::JKind { Level::Prefix } else { Level::Sum };
        let (action, until) = match text {
            "pre" => (Action::Pre, Until::Looser(Level::Prefix)),
            "not" => (Action::Apply(Operator::Not), Until::Looser(Level::Prefix)),
            "-" => (Action::Apply(Operator::Subtract), Until::Looser(minus)),
            "if" => (Action::Apply(Operator::Ite), Until::Token("then")),
            "(" => (Action::Tuple, Until::Token(")")),
            "[" => (Action::Array, Until::Token("]")),
            _ => return Err(self.parser.expected("an expression")),
        };
        self.parser.take();
        self.begin(action, until, 1, start)
    }

    /// A stream, a call or a record.
    fn named(&mut self) -> Result<Next> {
        match (self.parser.peek(1), self.parser.peek(3)) {
            ("(", _) => {
                let node = self.parser.mention(Space::Node)?;
                self.parser.take();
                match self.parser.skip(")") {
                    true => self.emit(Action::Call(node), 0, node.span),
                    false => self.begin(Action::Call(node), Until::Token(")"), 1, node.span),
                }
            }
            ("{", "=") => {
                let record = self.parser.mention(Space::Type)?;
                let field = self.field_between("{", "=")?;
                self.begin(Action::Record(record, vec![field]), Until::Token("}"), 1, record.span)
            }
            _ => {
                let name = self.parser.mention(Space::Value)?;
                self.emit(Action::Name(name), 0, name.span)
            }
        }
    }

    fn field_between(&mut self, before: &str, after: &str) -> Result<Name<'a>> {
        self.parser.expect(before)?;
        let field = self.parser.name()?;
        self.parser.expect(after).map(|()| field)
    }

    /// What follows an operand.
    fn operator(&mut self) -> Result<Next> {
        if self.parser.skip(".") {
            let field = self.parser.name()?;
            return self.emit(Action::Field(field), 1, self.start);
        }
        if self.parser.peek(0) == "{" {
            let field = self.field_between("{", ":=")?;
            return self.begin(Action::WithField(field), Until::Token("}"), 2, self.start);
        }
        if self.parser.skip("[") {
            let mut action = Action::Element;
            if self.parser.at_name() && self.parser.peek(1) == ":=" {
                action = Action::WithNamed(self.parser.mention(Space::Value)?);
                self.parser.take();
            }
            return self.begin(action, Until::Token("]"), 2, self.start);
        }
        let Some((level, action)) = infix(self.parser.peek(0)) else {
            self.complete(|_| true)?;
            return self.open.pop().map_or(Ok(Next::Nothing), |group| self.punctuation(group));
        };
        let groups_left = !matches!(level, Level::Arrow | Level::Implies);
        self.complete(|open| open > level || open == level && groups_left)?;
        self.parser.take();
        self.begin(action, Until::Looser(level), 2, self.start)
    }

    /// Completes the innermost operators, for as long as `ends` holds of their levels.
    fn complete(&mut self, ends: impl Fn(Level) -> bool) -> Result<()> {
        while let Some(open) = self.open.pop_if(|open| matches!(open.until, Until::Looser(level) if ends(level))) {
            self.emit(open.action, open.operands, open.start)?;
        }
        Ok(())
    }

    /// What follows an operand between brackets, or a part of an `if`.
    fn punctuation(&mut self, group: Open<'a>) -> Result<Next> {
        let Open { mut action, mut until, operands, start } = group;
        let Until::Token(end) = until else { unreachable!("all operators are complete") };
        if matches!(action, Action::Record(..)) && self.parser.peek(1) == end {
            self.parser.skip(";");
        }
        match (&mut action, self.parser.peek(0)) {
            (Action::Tuple | Action::Call(_) | Action::Array, ",") => _ = self.parser.take(),
            (Action::Record(_, fields), ";") => fields.push(self.field_between(";", "=")?),
            (Action::Element, ":=") => {
                self.parser.take();
                action = Action::WithElement;
            }
            (Action::Tuple, "with") if operands == 1 => {
                self.parser.take();
                action = Action::WithField(self.field_between(".", "=")?);
            }
            _ => {
                self.parser.expect(end)?;
                until = match end {
                    "then" => Until::Token("else"),
                    "else" => Until::Looser(Level::Else),
                    _ => return self.emit(action, operands, start),
                };
            }
        }
        self.begin(action, until, operands + 1, start)
    }
}
