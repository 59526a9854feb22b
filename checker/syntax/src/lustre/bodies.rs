//! Parses what stands inside a node or a contract.

use super::lexer::{Class, REALIZABLE};
use super::parser::{Parser, unsupported};
use super::tree::{Body, Claim, Equation, Import, Mode, Name, Space};
use crate::error::Result;
use crate::source::Span;

impl<'a> Parser<'a> {
    /// From the locals of a node to its `tel`.
    pub fn body(&mut self) -> Result<Body<'a>> {
        let mut body = Body::default();
        while !self.skip("let") {
            let is_constant = self.skip("const");
            if !is_constant && !self.skip("var") {
                return Err(self.expected("`var` or `let`"));
            }
            loop {
                if is_constant {
                    body.constants.push(self.constant()?);
                } else {
                    body.locals.extend(self.variables()?);
                    self.expect(";")?;
                }
                if !self.at_name() {
                    break;
                }
            }
        }
        while !self.skip("tel") {
            self.statement(&mut body)?;
        }
        Ok(body)
    }

    fn statement(&mut self, body: &mut Body<'a>) -> Result<()> {
        let start = self.token().span;
        if self.skip(";") {
            return Ok(());
        }
        if self.skip("--%MAIN") {
            body.main = Some(start);
            return Ok(());
        }
        if self.skip(REALIZABLE) {
            return match body.environment.replace(self.list(";", Parser::name)?) {
                Some(_) => Err(self.source.blame(start, "stands twice in this node")),
                None => Ok(()),
            };
        }
        if self.skip("--%IVC") {
            return self.list(";", Parser::name).map(drop);
        }
        if self.skip("assert") {
            body.assumptions.push(self.claim()?);
        } else if self.skip("--%PROPERTY") || !self.at_declaration() && self.skip("check") {
            body.requirements.extend(self.separated(",", Parser::claim)?);
        } else if self.skip("(") {
            let targets = self.list(")", Parser::name)?;
            body.equations.push(self.equation(targets, start)?);
        } else if self.at_name() {
            let targets = self.separated(",", Parser::name)?;
            body.equations.push(self.equation(targets, start)?);
        } else if self.peek(0) == "if" {
            return Err(unsupported(self.source, start, "write an equation for each stream, with `if` on its right"));
        } else {
            return Err(self.expected("an equation, `assert`, `--%PROPERTY`, `--%REALIZABLE` or `tel`"));
        }
        self.expect(";")
    }

    fn equation(&mut self, targets: Vec<Name<'a>>, start: Span) -> Result<Equation<'a>> {
        if matches!(self.peek(0), "[" | ".") {
            return Err(unsupported(self.source, start.to(self.take()), "an equation defines a whole array or record"));
        }
        self.expect("=")?;
        let value = self.expression()?;
        Ok(Equation { targets, span: start.to(value.span), value })
    }

    fn claim(&mut self) -> Result<Claim<'a>> {
        let start = self.token().span;
        self.skip_class(Class::Label);
        let formula = self.expression()?;
        Ok(Claim { span: start.to(formula.span), formula })
    }

    /// The items of a contract, up to the token that `ends` takes.
    pub fn contract(&mut self, ends: impl Fn(&mut Self) -> bool) -> Result<Body<'a>> {
        let mut body = Body::default();
        while !ends(self) {
            if self.skip("const") {
                body.constants.push(self.constant()?);
            } else {
                self.contract_item(&mut body)?;
                self.expect(";")?;
            }
        }
        Ok(body)
    }

    fn contract_item(&mut self, body: &mut Body<'a>) -> Result<()> {
        // `weakly` only marks what Kind 2 may leave out of a minimal core.
        if matches!(self.peek(1), "assume" | "guarantee") {
            self.skip("weakly");
        }
        if self.skip("assume") {
            body.assumptions.push(self.claim()?);
        } else if self.skip("guarantee") {
            body.requirements.push(self.claim()?);
        } else if self.skip("var") {
            let start = self.token().span;
            let locals: Vec<_> = self.separated(",", Parser::variables)?.into_iter().flatten().collect();
            body.equations.push(self.equation(locals.iter().map(|local| local.name).collect(), start)?);
            body.locals.extend(locals);
        } else if self.skip("mode") {
            let name = self.name()?;
            self.expect("(")?;
            body.modes.push(Mode { name, requires: self.claims("require")?, ensures: self.claims("ensure")? });
            self.expect(")")?;
        } else if self.skip("import") {
            let contract = self.mention(Space::Contract)?;
            self.expect("(")?;
            let inputs = self.list(")", Parser::expression)?;
            self.expect("returns")?;
            self.expect("(")?;
            body.imports.push(Import { contract, inputs, outputs: self.list(")", Parser::expression)? });
        } else {
            return Err(self.expected("`assume`, `guarantee`, `var`, `const`, `mode`, `import` or the contract's end"));
        }
        Ok(())
    }

    fn claims(&mut self, keyword: &str) -> Result<Vec<Claim<'a>>> {
        let mut claims = Vec::new();
        while self.skip(keyword) {
            claims.push(self.claim()?);
            self.expect(";")?;
        }
        Ok(claims)
    }
}
