//! Parses initializers, with designators and with braces left out (C99 6.7.8).

use super::state::Parser;
use super::typing;
use crate::c::fault::{Location, Result};
use crate::c::tree::Expression;
use crate::c::types::{Shape, Type};
use pfns_terms::limits::Limit;
use std::collections::BTreeMap;

#[derive(Default)]
struct Found {
    values: Vec<(usize, Expression)>,
    /// The start and the end of each run of cells that has its initializer.
    covered: BTreeMap<usize, usize>,
}

/// An array or a struct that is being filled.
struct Level {
    ty: Type,
    offset: usize,
    /// The element or the member whose turn it is.
    next: usize,
}

impl Level {
    /// The type and the offset of the next part, unless it is full. A scalar in braces is its own only part.
    fn part(&self) -> Option<(Type, usize)> {
        match &self.ty.shape {
            Shape::Array(element, length) => {
                let is_inside = length.is_none_or(|length| self.next < length);
                is_inside.then(|| ((**element).clone(), self.offset + self.next * element.cells()))
            }
            Shape::Struct(_) => {
                self.ty.members().get(self.next).map(|part| (part.ty.clone(), self.offset + part.offset))
            }
            _ => (self.next == 0).then(|| (self.ty.clone(), self.offset)),
        }
    }
}

impl Found {
    /// A later initializer would replace an earlier one, whose side effects may or may not happen.
    fn check_fresh(&self, offset: usize, ty: &Type, at: Location) -> Result<()> {
        match self.covered.range(..offset + ty.cells()).next_back() {
            Some((_, &end)) if end > offset => at.outside("a second initializer for one element"),
            _ => Ok(()),
        }
    }

    fn cover(&mut self, offset: usize, ty: &Type) {
        let end = offset + ty.cells();
        while let Some((&inner, _)) = self.covered.range(offset..end).next() {
            self.covered.remove(&inner);
        }
        self.covered.insert(offset, end);
    }
}

impl Parser<'_> {
    /// The type, with its length if it had none, and each value with its offset.
    pub fn initializer(&mut self, ty: &Type) -> Result<(Type, Vec<(usize, Expression)>)> {
        let at = self.peek().at;
        if ty.layout().is_none() && !matches!(ty.shape, Shape::Array(..)) {
            return at.refuse("an incomplete type cannot be initialized");
        }
        if !self.eat("{") {
            return Ok((ty.clone(), vec![(0, typing::convert(self.assignment()?, ty)?)]));
        }
        let mut found = Found::default();
        self.braces(ty, 0, &mut found)?;
        let Shape::Array(element, None) = &ty.shape else { return Ok((ty.clone(), found.values)) };
        let Some((_, end)) = found.covered.last_key_value() else { return at.refuse("an array cannot be empty") };
        Ok((Shape::Array(element.clone(), Some(end.div_ceil(element.cells()))).into(), found.values))
    }

    /// After a `{`.
    fn braces(&mut self, ty: &Type, offset: usize, found: &mut Found) -> Result<()> {
        let mut levels = vec![Level { ty: ty.clone(), offset, next: 0 }];
        while !self.eat("}") {
            let at = self.peek().at;
            if self.peek().is(".") || self.peek().is("[") {
                self.designators(&mut levels)?;
            }
            let (mut part, mut offset) = current(&levels, at)?;
            at.check(self.limits, Limit::Elements, offset)?;
            if self.eat("{") {
                found.check_fresh(offset, &part, at)?;
                self.nested(|parser| parser.braces(&part, offset, found))?;
            } else {
                let value = typing::value(self.assignment()?)?;
                while !part.is_scalar() && part.shape != value.ty.shape {
                    levels.push(Level { ty: part, offset, next: 0 });
                    (part, offset) = current(&levels, at)?;
                }
                found.check_fresh(offset, &part, at)?;
                found.values.push((offset, typing::convert(value, &part)?));
            }
            found.cover(offset, &part);
            move_on(&mut levels);
            if !self.eat(",") {
                return self.expect("}");
            }
        }
        Ok(())
    }

    fn designators(&mut self, levels: &mut Vec<Level>) -> Result<()> {
        levels.truncate(1);
        loop {
            let (at, last) = (self.peek().at, levels.len() - 1);
            let position = if self.eat(".") {
                let name = self.name()?;
                levels[last].ty.members().iter().position(|member| member.name == name.text)
            } else {
                self.expect("[")?;
                let index = u32::try_from(self.constant()?).ok();
                self.expect("]")?;
                index.filter(|_| matches!(levels[last].ty.shape, Shape::Array(..))).map(|index| index as usize)
            };
            levels[last].next = position.ok_or_else(|| self.since(at).fault("there is no such member or element"))?;
            if self.eat("=") {
                return Ok(());
            }
            let (ty, offset) = current(levels, at)?;
            levels.push(Level { ty, offset, next: 0 });
        }
    }
}

fn current(levels: &[Level], at: Location) -> Result<(Type, usize)> {
    levels.last().and_then(Level::part).ok_or_else(|| at.fault("this is past the end of what is initialized"))
}

/// Steps to the next part, and out of each inner level that is full.
fn move_on(levels: &mut Vec<Level>) {
    loop {
        let last = levels.len() - 1;
        levels[last].next += 1;
        if last == 0 || levels[last].part().is_some() {
            return;
        }
        levels.pop();
    }
}
