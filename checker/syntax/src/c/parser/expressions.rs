//! Parses expressions.

use super::state::{Meaning, Parser};
use super::{literals, typing};
use crate::c::fault::{Location, Result};
use crate::c::lexer::{Class, Token};
use crate::c::machine;
use crate::c::tree::{Definition, Expression, FunctionId, Kind, Operator};
use crate::c::types::{Integer, Shape, Type};

/// How tightly an operator binds, and what it computes. `&&` and `||` are no [`Operator`]s.
fn infix(text: &str) -> Option<(u8, Option<Operator>)> {
    use Operator::*;
    let (level, operator) = match text {
        "||" => return Some((1, None)),
        "&&" => return Some((2, None)),
        "|" => (3, Or),
        "^" => (4, Xor),
        "&" => (5, And),
        "==" => (6, Equal),
        "!=" => (6, Unequal),
        "<" => (7, Less),
        "<=" => (7, AtMost),
        ">" => (7, Greater),
        ">=" => (7, AtLeast),
        "<<" => (8, ShiftLeft),
        ">>" => (8, ShiftRight),
        "+" => (9, Add),
        "-" => (9, Subtract),
        "*" => (10, Multiply),
        "/" => (10, Divide),
        "%" => (10, Remainder),
        _ => return None,
    };
    Some((level, Some(operator)))
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expression> {
        let mut left = self.assignment()?;
        while self.eat(",") {
            let (first, second) = (typing::value(left)?, typing::value(self.assignment()?)?);
            let (at, ty) = (first.at.to(second.at), second.ty.clone());
            left = self.shallow(Expression::new(Kind::Comma(first.into(), second.into()), ty, at))?;
        }
        Ok(left)
    }

    /// A chain of operators nests without the parser recursing.
    fn shallow(&self, expression: Expression) -> Result<Expression> {
        expression.at.check_depth(self.limits, expression.height).map(|()| expression)
    }

    pub fn assignment(&mut self) -> Result<Expression> {
        let target = self.conditional()?;
        if self.eat("=") {
            return typing::assign(target, self.nested(Self::assignment)?);
        }
        let Some((_, Some(operator))) = self.peek().text.strip_suffix('=').and_then(infix) else { return Ok(target) };
        self.advance();
        typing::update(operator, target, self.nested(Self::assignment)?, false)
    }

    /// An integer constant expression.
    pub fn constant(&mut self) -> Result<i128> {
        let expression = self.conditional()?;
        machine::fold(&expression, self.limits)
    }

    pub fn conditional(&mut self) -> Result<Expression> {
        let test = self.binary(1)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let then = self.nested(Self::expression)?;
        self.expect(":")?;
        typing::conditional(test, then, self.nested(Self::conditional)?)
    }

    fn binary(&mut self, loosest: u8) -> Result<Expression> {
        let mut left = self.nested(Self::unary)?;
        while let Some((level, operator)) = infix(&self.peek().text).filter(|(level, _)| *level >= loosest) {
            let sign = self.advance();
            let right = self.nested(|parser| parser.binary(level + 1))?;
            left = self.shallow(match operator {
                Some(operator) => typing::binary(operator, left, right, self.int)?,
                None => typing::logical(sign.is("&&"), left, right, self.int)?,
            })?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expression> {
        if self.peek().is("(") && self.starts_type(1) {
            return self.cast();
        }
        if self.peek().is("sizeof") {
            return self.size();
        }
        if !matches!(&*self.peek().text, "+" | "-" | "~" | "!" | "*" | "&" | "++" | "--") {
            let primary = self.primary()?;
            return self.postfix(primary);
        }
        let sign = self.advance();
        let operand = self.nested(Self::unary)?;
        let at = self.since(sign.at);
        match &*sign.text {
            "*" => typing::pointee(operand, at),
            "&" => typing::address(operand, at),
            "++" | "--" => step(&sign, Expression { at, ..operand }, false),
            _ => typing::unary(&sign, operand, self.int),
        }
    }

    /// A cast or a compound literal.
    fn cast(&mut self) -> Result<Expression> {
        let start = self.advance().at;
        let ty = self.type_name()?;
        self.expect(")")?;
        if !self.peek().is("{") {
            let converted = typing::convert(self.nested(Self::unary)?, &ty)?;
            return Ok(Expression { at: self.since(start), ..converted });
        }
        let (ty, values) = self.initializer(&ty)?;
        let at = self.since(start);
        let literal = Definition { variable: self.variable(ty.clone(), at)?, at, values: Some(values) };
        self.postfix(Expression::new(Kind::Literal(literal), ty, at))
    }

    fn size(&mut self) -> Result<Expression> {
        let start = self.advance().at;
        let ty: Type = if self.peek().is("(") && self.starts_type(1) {
            self.advance();
            let ty = self.type_name()?;
            self.expect(")")?;
            ty
        } else {
            self.nested(Self::unary)?.ty
        };
        let at = self.since(start);
        let layout = ty.layout().ok_or_else(|| at.fault("an incomplete type has no size"))?;
        Ok(typing::constant(layout.bytes as i128, Integer::SIZE, at))
    }

    fn postfix(&mut self, mut operand: Expression) -> Result<Expression> {
        while matches!(&*self.peek().text, "[" | "." | "->" | "++" | "--") {
            let (start, sign) = (operand.at, self.advance());
            operand = match &*sign.text {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    typing::element(operand, index, self.since(start))?
                }
                "." => typing::member(operand, &self.name()?)?,
                "->" => typing::member(typing::pointee(operand, start)?, &self.name()?)?,
                _ => step(&sign, operand, true)?,
            };
            operand = self.shallow(operand)?;
        }
        Ok(operand)
    }

    fn primary(&mut self) -> Result<Expression> {
        let Token { at, class, .. } = *self.peek();
        match class {
            Class::Number => {
                let (value, integer) = literals::number(&self.advance(), self.int.rank)?;
                Ok(typing::constant(value, integer, at))
            }
            Class::Character => Ok(typing::constant(literals::character(&self.advance())?, self.int, at)),
            // In `assert(x && "why")` and `assert(!"why")`, a string is only true.
            Class::String if matches!(&*self.previous().text, "&&" | "!") && self.ahead(1).is(")") => {
                Ok(typing::constant(1, self.int, self.advance().at))
            }
            Class::String => at.outside("a string"),
            _ if self.eat("(") => {
                let inside = self.expression()?;
                self.expect(")")?;
                Ok(Expression { at: self.since(at), ..inside })
            }
            _ if self.eat("__assert") => {
                let test = self.test()?;
                Ok(Expression::new(Kind::Assert(test.into()), Shape::Void, at))
            }
            _ if self.is_at_name() => self.named(),
            _ => self.expected("an expression"),
        }
    }

    /// A condition in parentheses.
    pub fn test(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let test = typing::truth(self.expression()?)?;
        self.expect(")").map(|()| test)
    }

    fn named(&mut self) -> Result<Expression> {
        let name = self.advance();
        match self.meaning(&name.text) {
            Some(&Meaning::Constant(value)) => Ok(typing::constant(value, Integer::INT, name.at)),
            Some(&Meaning::Variable(id)) => {
                Ok(Expression::new(Kind::Variable(id), self.program.variables[id.0].ty.clone(), name.at))
            }
            Some(&Meaning::Function(id)) => self.call(id, name.at),
            Some(Meaning::Type(_)) => name.at.refuse(format_args!("{} is a type, not a value", name.shown())),
            None => name.at.refuse(format_args!("{} is not declared, or is outside the subset of C", name.shown())),
        }
    }

    fn call(&mut self, id: FunctionId, start: Location) -> Result<Expression> {
        if !self.eat("(") {
            return start.outside("a pointer to a function");
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.assignment()?);
        }
        let (at, function) = (self.since(start), &self.program.functions[id.0]);
        if arguments.len() != function.parameters.len() {
            let wanted = function.parameters.len();
            return at.refuse(format_args!("this function takes {wanted} arguments, not {}", arguments.len()));
        }
        let pairs = arguments.into_iter().zip(&function.parameters);
        let arguments = pairs.map(|(argument, to)| typing::convert(argument, &to.ty)).collect::<Result<_>>()?;
        Ok(Expression::new(Kind::Call(id, arguments), function.returns.clone(), at))
    }
}

/// `++` or `--`.
fn step(sign: &Token, target: Expression, yields_old: bool) -> Result<Expression> {
    let operator = if sign.is("++") { Operator::Add } else { Operator::Subtract };
    typing::update(operator, target, typing::constant(1, Integer::INT, sign.at), yields_old)
}
