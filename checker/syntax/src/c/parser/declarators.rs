//! Parses a declared name with the pointers, arrays and parameters around it.

use super::state::{Meaning, Parser};
use crate::c::fault::{Location, Result};
use crate::c::lexer::Token;
use crate::c::tree::Parameter;
use crate::c::types::{Shape, Type};
use pfns_terms::limits::Limit;
use std::rc::Rc;

/// The most levels of pointers, arrays and structs in a type.
const DEEPEST_TYPE: usize = 32;

pub(super) struct Declarator {
    pub name: Option<Token>,
    /// For a function, what it returns.
    pub ty: Type,
    /// Those of a function.
    pub parameters: Option<Vec<Parameter>>,
}

/// One step from a basic type towards a declared one.
enum Derivation {
    Pointer { is_const: bool },
    Array(Option<usize>),
    Function(Vec<Parameter>),
}

impl Parser<'_> {
    pub fn type_name(&mut self) -> Result<Type> {
        let base = self.plain_specifiers()?;
        let at = self.peek().at;
        match self.declarator(&base)? {
            Declarator { name: None, ty, parameters: None } => Ok(ty),
            _ => at.refuse("expected `)` after the type"),
        }
    }

    /// A declarator that has a name and is no function.
    pub fn object_declarator(&mut self, base: &Type) -> Result<(Token, Type)> {
        match self.declarator(base)? {
            Declarator { name: Some(name), ty, parameters: None } => Ok((name, ty)),
            _ => self.expected("the name of a member"),
        }
    }

    pub fn declarator(&mut self, base: &Type) -> Result<Declarator> {
        let start = self.peek().at;
        let mut declarator = Declarator { name: None, ty: base.clone(), parameters: None };
        let derivations = self.derivations(&mut declarator.name)?;
        let at = self.since(start);
        for derivation in derivations {
            match derivation {
                _ if declarator.parameters.is_some() => return at.outside("a pointer to a function"),
                Derivation::Function(parameters) => declarator.parameters = Some(parameters),
                Derivation::Pointer { is_const } => declarator.ty = declarator.ty.pointer().qualified(is_const),
                Derivation::Array(length) => declarator.ty = self.array(declarator.ty, length, at)?,
            }
            check_type_depth(&declarator.ty, at)?;
        }
        check_type_depth(&declarator.ty, at)?;
        self.attributes().map(|()| declarator)
    }

    fn array(&self, element: Type, length: Option<usize>, at: Location) -> Result<Type> {
        if element.layout().is_none() {
            return at.refuse("the elements of an array must have a complete type");
        }
        at.check(self.limits, Limit::Elements, element.cells().saturating_mul(length.unwrap_or(1)))?;
        Ok(Shape::Array(Rc::new(element), length).into())
    }

    /// In the order in which they apply to the basic type.
    fn derivations(&mut self, name: &mut Option<Token>) -> Result<Vec<Derivation>> {
        let mut derivations = Vec::new();
        while self.eat("*") {
            derivations.push(Derivation::Pointer { is_const: self.qualifiers() });
        }
        let mut inner = Vec::new();
        if self.peek().is("(") && !self.ahead(1).is(")") && !self.starts_type(1) {
            self.advance();
            inner = self.nested(|parser| parser.derivations(name))?;
            self.expect(")")?;
        } else if self.is_at_name() && !self.peek().is("__attribute__") {
            *name = Some(self.advance());
        }
        let mut suffixes = Vec::new();
        loop {
            if self.eat("[") {
                suffixes.push(Derivation::Array(self.length()?));
            } else if self.eat("(") {
                suffixes.push(Derivation::Function(self.scoped(Self::parameters)?));
            } else {
                derivations.extend(suffixes.into_iter().rev().chain(inner));
                return Ok(derivations);
            }
        }
    }

    /// Says whether one of them is `const`, and notes each `restrict`.
    fn qualifiers(&mut self) -> bool {
        let mut is_const = false;
        loop {
            if self.eat("const") {
                is_const = true;
            } else if matches!(&*self.peek().text, "restrict" | "__restrict" | "__restrict__") {
                let at = self.advance().at;
                self.restrictions.push(at);
            } else {
                return is_const;
            }
        }
    }

    /// After a `[`.
    fn length(&mut self) -> Result<Option<usize>> {
        self.qualifiers();
        self.eat("static");
        self.qualifiers();
        if self.eat("]") {
            return Ok(None);
        }
        let start = self.peek().at;
        let length = usize::try_from(self.constant()?).ok().filter(|&length| length > 0);
        let length = length.ok_or_else(|| self.since(start).fault("the length of an array must be positive"))?;
        self.expect("]").map(|()| Some(length))
    }

    /// After a `(`.
    fn parameters(&mut self) -> Result<Vec<Parameter>> {
        let (first, mut parameters) = (self.peek().at, Vec::new());
        if self.peek().is("void") && self.ahead(1).is(")") {
            self.advance();
        }
        while !self.eat(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            let start = self.peek().at;
            if self.peek().is("...") {
                return start.outside("a variable number of arguments");
            }
            let (base, restrictions) = (self.plain_specifiers()?, self.restrictions.len());
            let Declarator { name, ty, parameters: None } = self.declarator(&base)? else {
                return start.outside("a pointer to a function");
            };
            let (ty, length) = match ty.shape {
                Shape::Array(element, length) => (Shape::Pointer(element).into(), length),
                _ => (ty, None),
            };
            let is_restricted = self.restrictions.split_off(restrictions).pop().is_some();
            if let Some(name) = &name {
                // It hides any outer name from the parameters that follow.
                let variable = self.variable(ty.clone(), name.at)?;
                self.declare(name, Meaning::Variable(variable))?;
            }
            let name = name.map_or("".into(), |name| name.text);
            parameters.push(Parameter { name, at: self.since(start), ty, length, is_restricted });
        }
        // A function's body would see such a name, and it ends with this scope.
        if self.scope().defines_a_type() {
            return self.since(first).outside("defining an enum or a struct among parameters");
        }
        Ok(parameters)
    }
}

fn check_type_depth(ty: &Type, at: Location) -> Result<()> {
    if ty.depth() > DEEPEST_TYPE {
        return at.refuse(format_args!("over the limit of {DEEPEST_TYPE} levels in a type"));
    }
    Ok(())
}
