//! Builds records and arrays, and reads and replaces their parts.

use super::expansion::{Expander, Scope};
use super::tree::Name;
use super::types::{Form, Part, Value};
use super::values::Found;
use crate::error::Result;
use pfns_terms::IntExt;
use pfns_terms::limits::Limit;
use rustc_hash::FxHashSet;

impl<'a> Expander<'a> {
    /// `record { field = operand; … }`.
    pub fn record(&self, record: Name, fields: &[Name], operands: &[Found]) -> Result<Value> {
        let shape = self.named_type(record)?.shape;
        let Form::Record(parts) = &self.shapes[shape].form else {
            return Err(self.source.blame(record.span, "is not a record type"));
        };
        let (mut given, mut placed) = (FxHashSet::default(), Vec::new());
        for (field, operand) in fields.iter().zip(operands) {
            let unknown = || self.source.blame(field.span, format_args!("is not a field of {}", record.text));
            let part = parts.get(field.text).ok_or_else(unknown)?;
            if !given.insert(field.text) {
                return Err(self.source.blame(field.span, "is given twice"));
            }
            self.check_shapes(operand, &[part.shape])?;
            placed.push((part.leaves.start, operand));
        }
        if let Some(missing) = parts.keys().filter(|field| !given.contains(*field)).min() {
            return Err(self.source.blame(record.span, format_args!("needs a value for its field {missing}")));
        }
        placed.sort_by_key(|(start, _)| *start);
        Ok(Value { shape, leaves: placed.into_iter().flat_map(|(_, operand)| operand.leaves()).collect() })
    }

    /// The array of `elements`, repeated `times`.
    pub fn array(&mut self, elements: &Found, times: usize) -> Result<Value> {
        let shape = elements.values.first().map(|first| first.shape);
        let Some(shape) = shape.filter(|&shape| elements.values.iter().all(|value| value.shape == shape)) else {
            return Err(self.source.blame(elements.span, "needs elements that are all of one type"));
        };
        self.streams.spend(times as u64, elements.span)?;
        let shape = self.shapes.array(shape, elements.values.len() * times, &mut self.streams.elaborator)?;
        Ok(Value { shape, leaves: (0..times).flat_map(|_| elements.leaves()).collect() })
    }

    /// The length of an array.
    pub fn length(&mut self, found: &Found) -> Result<usize> {
        let length = self.integer(found)?;
        if !length.is_positive() {
            return Err(self
                .source
                .blame(found.span, "is no length of an array")
                .help("an array has an element or more"));
        }
        let length = length.small().map_or(u64::MAX, i64::unsigned_abs);
        self.streams.elaborator.at = found.span;
        self.streams.elaborator.check(Limit::Elements, length).map(|()| length as usize)
    }

    pub fn field(&self, whole: &Found, field: Name) -> Result<Part> {
        let shape = &self.shapes[self.single(whole)?.shape];
        let Form::Record(parts) = &shape.form else { return Err(self.wrong_type(whole, "a record")) };
        let unknown = || self.source.blame(field.span, format_args!("is not a field of {}", shape.name));
        parts.get(field.text).cloned().ok_or_else(unknown)
    }

    pub fn element(&self, whole: &Found, index: &Found) -> Result<Part> {
        let Form::Array { element, length } = self.shapes[self.single(whole)?.shape].form else {
            return Err(self.wrong_type(whole, "an array"));
        };
        let position = self.integer(index)?.small().and_then(|position| usize::try_from(position).ok());
        let Some(position) = position.filter(|&position| position < length) else {
            return Err(self.source.blame(index.span, format_args!("is outside the indices 0 to {}", length - 1)));
        };
        let width = self.shapes[element].leaves.len();
        Ok(Part { shape: element, leaves: position * width..(position + 1) * width })
    }

    /// The field of that name, or the element at the index of that name.
    pub fn part(&self, whole: &Found, name: Name, scope: &Scope) -> Result<Part> {
        match self.shapes[self.single(whole)?.shape].form {
            Form::Record(_) => self.field(whole, name),
            _ => self.element(whole, &Found { values: vec![self.lookup(name, scope)?], span: name.span }),
        }
    }

    /// A part that was found in `whole`.
    pub fn select(&self, whole: &Found, part: Part) -> Value {
        Value { shape: part.shape, leaves: whole.values[0].leaves[part.leaves].into() }
    }

    /// `whole`, with another value for a part that was found in it.
    pub fn update(&self, whole: &Found, part: Part, replacement: &Found) -> Result<Value> {
        self.check_shapes(replacement, &[part.shape])?;
        let mut leaves = whole.values[0].leaves.to_vec();
        leaves.splice(part.leaves, replacement.leaves());
        Ok(Value { shape: whole.values[0].shape, leaves: leaves.into() })
    }
}
