//! Types. A value of any type is a row of integers and Booleans, its leaves.

use super::streams::{Bounds, StreamId};
use crate::elaborator::{Elaborator, KEPT};
use crate::error::Result;
use pfns_kernel::{Int, Sort};
use pfns_terms::limits::Limit;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// A type without its subranges. Two values can be compared if they have the same shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ShapeId(usize);

impl ShapeId {
    pub const BOOL: ShapeId = ShapeId(0);
    pub const INT: ShapeId = ShapeId(1);
}

pub(super) struct Leaf {
    /// What follows the name of the whole, as in `.speed[2]`.
    pub path: String,
    pub sort: Sort,
    /// The positions of an enum's members. No bounds for any other leaf.
    pub members: Bounds,
}

/// A field or an element.
#[derive(Clone)]
pub(super) struct Part {
    pub shape: ShapeId,
    pub leaves: Range<usize>,
}

pub(super) enum Form<'a> {
    Scalar,
    Record(FxHashMap<&'a str, Part>),
    Array { element: ShapeId, length: usize },
}

pub(super) struct Shape<'a> {
    pub name: String,
    pub form: Form<'a>,
    pub leaves: Rc<[Leaf]>,
}

#[derive(Clone)]
pub(super) struct Type {
    pub shape: ShapeId,
    /// For each leaf, its subrange.
    pub bounds: Rc<[Bounds]>,
}

#[derive(Clone)]
pub(super) struct Value {
    pub shape: ShapeId,
    pub leaves: Rc<[StreamId]>,
}

impl Value {
    pub fn scalar(shape: ShapeId, stream: StreamId) -> Value {
        Value { shape, leaves: Rc::new([stream]) }
    }
}

pub(super) struct Shapes<'a> {
    shapes: Vec<Shape<'a>>,
    arrays: FxHashMap<(ShapeId, usize), ShapeId>,
}

impl<'a> std::ops::Index<ShapeId> for Shapes<'a> {
    type Output = Shape<'a>;
    fn index(&self, id: ShapeId) -> &Shape<'a> {
        &self.shapes[id.0]
    }
}

impl<'a> Shapes<'a> {
    pub fn new() -> Shapes<'a> {
        let mut shapes = Shapes { shapes: Vec::new(), arrays: FxHashMap::default() };
        shapes.scalar("bool", Sort::Bool, Bounds::default());
        shapes.scalar("int", Sort::Int, Bounds::default());
        shapes
    }

    fn push(&mut self, shape: Shape<'a>) -> ShapeId {
        self.shapes.push(shape);
        ShapeId(self.shapes.len() - 1)
    }

    fn scalar(&mut self, name: &str, sort: Sort, members: Bounds) -> ShapeId {
        let leaves = Rc::new([Leaf { path: String::new(), sort, members }]);
        self.push(Shape { name: name.into(), form: Form::Scalar, leaves })
    }

    pub fn enumeration(&mut self, name: &str, count: usize) -> Type {
        let members = Bounds { low: Some(Int::ZERO), high: Some(Int::new(count as i64 - 1)) };
        Type { shape: self.scalar(name, Sort::Int, members), bounds: Rc::new([Bounds::default()]) }
    }

    /// Adds the leaves of a part, whose paths start with `prefix`.
    fn extend(&self, leaves: &mut Vec<Leaf>, prefix: &str, part: ShapeId, costs: &mut Elaborator) -> Result<Part> {
        let start = leaves.len();
        costs.spend(KEPT)?;
        costs.check(Limit::Elements, (start + self[part].leaves.len()) as u64)?;
        for leaf in self[part].leaves.iter() {
            costs.spend(2 * KEPT + 4 * (prefix.len() + leaf.path.len()) as u64)?;
            leaves.push(Leaf {
                path: format!("{prefix}{}", leaf.path),
                sort: leaf.sort,
                members: leaf.members.clone(),
            });
        }
        Ok(Part { shape: part, leaves: start..leaves.len() })
    }

    /// A new record, whose fields have distinct names.
    pub fn record(&mut self, name: &str, fields: &[(&'a str, Type)], costs: &mut Elaborator) -> Result<ShapeId> {
        let (mut parts, mut leaves) = (FxHashMap::default(), Vec::new());
        for (field, declared) in fields {
            parts.insert(*field, self.extend(&mut leaves, &format!(".{field}"), declared.shape, costs)?);
        }
        Ok(self.push(Shape { name: name.into(), form: Form::Record(parts), leaves: leaves.into() }))
    }

    pub fn array(&mut self, element: ShapeId, length: usize, costs: &mut Elaborator) -> Result<ShapeId> {
        if let Some(&known) = self.arrays.get(&(element, length)) {
            return Ok(known);
        }
        let mut leaves = Vec::new();
        for index in 0..length {
            self.extend(&mut leaves, &format!("[{index}]"), element, costs)?;
        }
        let name = format!("{}[{length}]", self[element].name);
        costs.spend(4 * name.len() as u64)?;
        let id = self.push(Shape { name, form: Form::Array { element, length }, leaves: leaves.into() });
        self.arrays.insert((element, length), id);
        Ok(id)
    }

    /// The shapes of a tuple, for a message.
    pub fn describe(&self, shapes: impl Iterator<Item = ShapeId>) -> String {
        const SHOWN: usize = 8;
        let mut names: Vec<&str> = shapes.take(SHOWN + 1).map(|shape| self[shape].name.as_str()).collect();
        names.iter_mut().skip(SHOWN).for_each(|name| *name = "…");
        if let [only] = names[..] { only.into() } else { format!("({})", names.join(", ")) }
    }
}
