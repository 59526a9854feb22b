//! Parses statements.

use super::state::Parser;
use super::typing;
use crate::c::fault::{Location, Result};
use crate::c::machine;
use crate::c::tree::{Arm, Expression, Loop, Statement};
use crate::c::types::Shape;
use rustc_hash::FxHashSet;

impl Parser<'_> {
    /// Declarations and statements, up to a closing brace or a label of a `switch`.
    pub fn statements(&mut self) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !matches!(&*self.peek().text, "}" | "case" | "default") {
            if self.starts_declaration() {
                statements.extend(self.declaration()?);
            } else {
                statements.push(self.statement()?);
            }
        }
        Ok(statements)
    }

    /// A statement inside another is a block of its own.
    fn substatement(&mut self) -> Result<Statement> {
        match self.scoped(Self::statement)? {
            simple @ Statement::Expression(_) => Ok(Statement::Block(vec![simple])),
            other => Ok(other),
        }
    }

    fn statement(&mut self) -> Result<Statement> {
        let at = self.peek().at;
        let statement = match &*self.peek().text {
            "{" => return self.scoped(Self::block),
            "if" => return self.scoped(Self::branch),
            "switch" => return self.scoped(Self::switch),
            "while" | "do" | "for" => return self.scoped(Self::iteration),
            "return" => self.result()?,
            "break" if self.surroundings.may_break => self.expect("break").map(|()| Statement::Break)?,
            "continue" if self.surroundings.may_continue => self.expect("continue").map(|()| Statement::Continue)?,
            "break" | "continue" => return at.refuse("this stands in no loop"),
            ";" => Statement::Block(Vec::new()),
            _ if self.ahead(1).is(":") => return at.outside("a label here"),
            _ => Statement::Expression(self.effect()?),
        };
        self.expect(";").map(|()| statement)
    }

    /// An expression whose value is not used.
    fn effect(&mut self) -> Result<Expression> {
        typing::value(self.expression()?)
    }

    fn block(&mut self) -> Result<Statement> {
        self.expect("{")?;
        let statements = self.statements()?;
        if !self.eat("}") {
            return self.peek().at.outside("a label that does not stand directly in its `switch`");
        }
        Ok(Statement::Block(statements))
    }

    fn result(&mut self) -> Result<Statement> {
        let at = self.advance().at;
        match self.surroundings.returns.clone().filter(|returns| returns.shape != Shape::Void) {
            Some(returns) => Ok(Statement::Return(Some(typing::convert(self.expression()?, &returns)?))),
            None if self.peek().is(";") => Ok(Statement::Return(None)),
            None => at.refuse("this function returns no value"),
        }
    }

    fn branch(&mut self) -> Result<Statement> {
        self.advance();
        let (test, then) = (self.test()?, self.substatement()?);
        let otherwise = if self.eat("else") { self.substatement()? } else { Statement::Block(Vec::new()) };
        Ok(Statement::If(test, then.into(), otherwise.into()))
    }

    fn iteration(&mut self) -> Result<Statement> {
        let keyword = self.advance();
        let (mut statements, mut test, mut step) = (Vec::new(), None, None);
        if keyword.is("while") {
            test = Some(self.test()?);
        } else if keyword.is("for") {
            self.expect("(")?;
            statements = match self.starts_declaration() {
                true => self.declaration()?,
                false => self.clause(";")?.into_iter().map(Statement::Expression).collect(),
            };
            test = self.clause(";")?.map(typing::truth).transpose()?;
            step = self.clause(")")?;
        }
        let (at, outer): (Location, _) = (self.since(keyword.at), self.surroundings.clone());
        (self.surroundings.may_break, self.surroundings.may_continue) = (true, true);
        let body = self.substatement()?;
        self.surroundings = outer;
        if keyword.is("do") {
            self.expect("while")?;
            test = Some(self.test()?);
            self.expect(";")?;
        }
        self.loops += 1;
        let tests_first = !keyword.is("do");
        statements.push(Statement::Loop(Loop { number: self.loops, at, tests_first, test, body, step }.into()));
        Ok(Statement::Block(statements))
    }

    /// A part of the head of a `for`.
    fn clause(&mut self, end: &str) -> Result<Option<Expression>> {
        let clause = if self.peek().is(end) { None } else { Some(self.effect()?) };
        self.expect(end).map(|()| clause)
    }

    fn switch(&mut self) -> Result<Statement> {
        self.advance();
        self.expect("(")?;
        let (subject, _) = typing::promoted(self.expression()?)?;
        self.expect(")")?;
        self.expect("{")?;
        let may_break = std::mem::replace(&mut self.surroundings.may_break, true);
        let (mut arms, mut seen) = (Vec::new(), FxHashSet::default());
        while !self.eat("}") {
            let (at, mut case) = (self.peek().at, None);
            if !self.eat("default") {
                self.expect("case")?;
                case = Some(machine::fold(&typing::convert(self.conditional()?, &subject.ty)?, self.limits)?);
            }
            if !seen.insert(case) {
                return self.since(at).refuse("this label is there already");
            }
            self.expect(":")?;
            arms.push(Arm { case, statements: self.statements()? });
        }
        self.surroundings.may_break = may_break;
        Ok(Statement::Switch(subject, arms))
    }
}
