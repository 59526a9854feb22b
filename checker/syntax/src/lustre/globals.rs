//! The names of a program, which may be used before they are declared, and the meaning of its types and constants.

use super::expansion::{Expander, Scope};
use super::order::dependency_order;
use super::parser::{outside_the_subset, unsupported};
use super::streams::Bounds;
use super::tree::{Base, Constant, Definition, Expression, Name, Node, Program, Space, TypeDefinition, TypeText};
use super::types::{ShapeId, Type, Value};
use crate::elaborator::KEPT;
use crate::error::{Result, SpecError};
use crate::source::{Source, Span};
use pfns_kernel::{Int, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Globals<'a> {
    pub values: FxHashMap<&'a str, Value>,
    pub types: FxHashMap<&'a str, Type>,
    pub nodes: FxHashMap<&'a str, &'a Node<'a>>,
    pub contracts: FxHashMap<&'a str, &'a Node<'a>>,
}

pub(super) fn declared_twice(source: &Source, name: Name) -> SpecError {
    source.blame(name.span, "is declared twice")
}

/// The error for a name that is not `what` it is used as.
pub(super) fn undeclared(source: &Source, name: Name, what: &str) -> SpecError {
    match outside_the_subset(name.text) {
        Some(help) => unsupported(source, name.span, help),
        None => source.blame(name.span, format_args!("is not a declared {what}")),
    }
}

/// The positions of the items, each after those that it mentions.
fn item_order(source: &Source, program: &Program) -> Result<Vec<usize>> {
    let mut positions = FxHashMap::default();
    for (position, item) in program.items.iter().enumerate() {
        let members =
            if let Definition::Type(_, TypeDefinition::Enum(all)) = &item.definition { &all[..] } else { &[] };
        for (space, name) in members.iter().map(|&member| (Space::Value, member)).chain([item.name()]) {
            if positions.insert((space, name.text), position).is_some() {
                return Err(declared_twice(source, name));
            }
        }
    }
    let needs = |at: usize| program.items[at].mentions.iter().filter_map(|mention| positions.get(mention).copied());
    dependency_order(program.items.len(), needs).map_err(|circle| match program.items[circle[0]].name() {
        (Space::Node, name) => source.blame(name.span, "calls itself, directly or not").help("Lustre has no recursion"),
        (_, name) => source.blame(name.span, "is defined in terms of itself"),
    })
}

impl<'a> Expander<'a> {
    pub fn declare_globals(&mut self, program: &'a Program<'a>) -> Result<()> {
        for position in item_order(self.source, program)? {
            match &program.items[position].definition {
                Definition::Type(name, definition) => {
                    let defined = self.define_type(*name, definition)?;
                    self.globals.types.insert(name.text, defined);
                }
                Definition::Constant(constant) => {
                    let value = self.define_constant(constant, &Scope::default())?;
                    self.globals.values.insert(constant.name.text, value);
                }
                Definition::Node(node) => _ = self.globals.nodes.insert(node.name.text, node),
                Definition::Contract(node) => _ = self.globals.contracts.insert(node.name.text, node),
            }
        }
        Ok(())
    }

    fn define_type(&mut self, name: Name<'a>, definition: &'a TypeDefinition<'a>) -> Result<Type> {
        match definition {
            TypeDefinition::Alias(text) => self.resolve(text, &Scope::default()),
            TypeDefinition::Enum(members) => {
                let defined = self.shapes.enumeration(name.text, members.len());
                for (position, member) in (0..).zip(members) {
                    let stream = self.streams.constant(Sort::Int, Int::new(position), member.span)?;
                    self.globals.values.insert(member.text, Value::scalar(defined.shape, stream));
                }
                Ok(defined)
            }
            TypeDefinition::Record(variables) => {
                let (mut fields, mut taken) = (Vec::new(), FxHashSet::default());
                for field in variables {
                    if !taken.insert(field.name.text) {
                        return Err(declared_twice(self.source, field.name));
                    }
                    fields.push((field.name.text, self.resolve(&field.declared, &Scope::default())?));
                }
                self.streams.spend(KEPT, name.span)?;
                let shape = self.shapes.record(name.text, &fields, &mut self.streams.elaborator)?;
                Ok(Type { shape, bounds: self.copied(fields.iter().map(|field| &field.1), name.span)? })
            }
        }
    }

    /// The bounds of some types, in one row.
    fn copied<'t>(&mut self, parts: impl Iterator<Item = &'t Type>, span: Span) -> Result<Rc<[Bounds]>> {
        let mut row = Vec::new();
        for bounds in parts.flat_map(|part| part.bounds.iter()) {
            self.streams.spend(KEPT + 32 * bounds.words(), span)?;
            row.push(bounds.clone());
        }
        Ok(row.into())
    }

    /// The type that a text means.
    pub fn resolve(&mut self, text: &'a TypeText<'a>, scope: &Scope<'a>) -> Result<Type> {
        self.streams.spend(u64::from(text.span.end - text.span.start), text.span)?;
        let scalar = |shape, bounds| Type { shape, bounds: Rc::new([bounds]) };
        let mut resolved = match &text.base {
            Base::Bool => scalar(ShapeId::BOOL, Bounds::default()),
            Base::Int => scalar(ShapeId::INT, Bounds::default()),
            Base::Subrange(low, high) => {
                let bounds = Bounds { low: self.bound(low, scope)?, high: self.bound(high, scope)? };
                if bounds.low.as_ref().is_some_and(|low| !bounds.contains(low)) {
                    return Err(self.source.blame(text.span, "has no values"));
                }
                scalar(ShapeId::INT, bounds)
            }
            Base::Named(name) => self.named_type(*name)?,
        };
        for length in &text.lengths {
            let count = self.constant(length, scope)?;
            let count = self.length(&count)?;
            let shape = self.shapes.array(resolved.shape, count, &mut self.streams.elaborator)?;
            self.streams.spend(count as u64, length.span)?;
            resolved = Type { shape, bounds: self.copied(std::iter::repeat_n(&resolved, count), length.span)? };
        }
        Ok(resolved)
    }

    pub fn named_type(&self, name: Name) -> Result<Type> {
        self.globals.types.get(name.text).cloned().ok_or_else(|| undeclared(self.source, name, "type"))
    }

    fn bound(&mut self, end: &'a Option<Expression<'a>>, scope: &Scope<'a>) -> Result<Option<Int>> {
        let Some(end) = end else { return Ok(None) };
        let value = self.constant(end, scope)?;
        self.integer(&value).map(Some)
    }

    pub fn define_constant(&mut self, constant: &'a Constant<'a>, scope: &Scope<'a>) -> Result<Value> {
        let found = self.constant(&constant.value, scope)?;
        let value = self.single(&found)?.clone();
        if let Some(text) = &constant.declared {
            let declared = self.resolve(text, scope)?;
            self.check_shapes(&found, &[declared.shape])?;
            let fits =
                |(&leaf, bounds): (_, &Bounds)| self.streams.as_constant(leaf).is_some_and(|n| bounds.contains(n));
            if !value.leaves.iter().zip(declared.bounds.iter()).all(fits) {
                return Err(self.source.blame(found.span, "is outside the subrange that is declared for it"));
            }
        }
        Ok(value)
    }
}
