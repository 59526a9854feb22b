//! The types of C, as GCC has them on x86-64.
//!
//! An object is a row of cells, one for each integer or pointer in it.

use std::cell::OnceCell;
use std::rc::Rc;

/// The integer types, in the order of their rank. Plain `char` is signed, and a type of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Bool,
    PlainChar,
    Char,
    Short,
    Int,
    Long,
    LongLong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Integer {
    pub rank: Rank,
    pub is_signed: bool,
}

impl Integer {
    pub const BOOL: Integer = Integer { rank: Rank::Bool, is_signed: false };
    pub const INT: Integer = Integer { rank: Rank::Int, is_signed: true };
    pub const LONG: Integer = Integer { rank: Rank::Long, is_signed: true };
    pub const SIZE: Integer = Integer { rank: Rank::Long, is_signed: false };

    pub fn bits(self) -> u32 {
        match self.rank {
            Rank::Bool => 1,
            Rank::PlainChar | Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => 32,
            Rank::Long | Rank::LongLong => 64,
        }
    }

    pub fn min(self) -> i128 {
        if self.is_signed { -(1 << (self.bits() - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        self.min() + (1 << self.bits()) - 1
    }

    /// Whether it has every value of `other`.
    pub fn covers(self, other: Integer) -> bool {
        self.min() <= other.min() && other.max() <= self.max()
    }

    /// C99 6.3.1.1.
    pub fn promoted(self) -> Integer {
        if self.rank < Rank::Int { Integer::INT } else { self }
    }

    /// The usual arithmetic conversions, C99 6.3.1.8.
    pub fn common(self, other: Integer) -> Integer {
        let (a, b) = (self.promoted(), other.promoted());
        let (high, low) = if a.rank >= b.rank { (a, b) } else { (b, a) };
        Integer { rank: high.rank, is_signed: high.is_signed && high.covers(low) }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Type {
    pub shape: Shape,
    /// Never set for an array, whose elements say it.
    pub is_const: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Void,
    Integer(Integer),
    Pointer(Rc<Type>),
    Array(Rc<Type>, Option<usize>),
    Struct(Rc<Struct>),
}

/// Equal to itself only.
#[derive(Debug, Default)]
pub(super) struct Struct {
    pub body: OnceCell<Body>,
}

impl PartialEq for Struct {
    fn eq(&self, other: &Struct) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Debug)]
pub(super) struct Body {
    pub members: Vec<Member>,
    pub layout: Layout,
}

#[derive(Debug)]
pub(super) struct Member {
    pub name: Rc<str>,
    pub ty: Type,
    /// In cells.
    pub offset: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub cells: usize,
    pub bytes: usize,
    pub alignment: usize,
    /// How deeply the type nests.
    pub depth: usize,
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Type {
        Type { shape, is_const: false }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Type {
        Shape::Integer(integer).into()
    }
}

impl Type {
    pub fn pointer(self) -> Type {
        Shape::Pointer(Rc::new(self)).into()
    }

    /// The same, and `const` if that is asked for.
    pub fn qualified(&self, is_const: bool) -> Type {
        match &self.shape {
            Shape::Array(element, length) => Shape::Array(Rc::new(element.qualified(is_const)), *length).into(),
            shape => Type { shape: shape.clone(), is_const: self.is_const || is_const },
        }
    }

    pub fn is_read_only(&self) -> bool {
        if let Shape::Array(element, _) = &self.shape { element.is_read_only() } else { self.is_const }
    }

    pub fn integer(&self) -> Option<Integer> {
        if let Shape::Integer(integer) = self.shape { Some(integer) } else { None }
    }

    pub fn pointee(&self) -> Option<&Type> {
        if let Shape::Pointer(pointee) = &self.shape { Some(pointee) } else { None }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self.shape, Shape::Integer(_) | Shape::Pointer(_))
    }

    /// Empty for anything but a complete struct.
    pub fn members(&self) -> &[Member] {
        match &self.shape {
            Shape::Struct(definition) => definition.body.get().map_or(&[], |body| &body.members),
            _ => &[],
        }
    }

    /// `None` if it is incomplete.
    pub fn layout(&self) -> Option<Layout> {
        let scalar = |bytes| Some(Layout { cells: 1, bytes, alignment: bytes, depth: self.depth() });
        match &self.shape {
            Shape::Void => None,
            Shape::Integer(integer) => scalar(integer.bits().div_ceil(8) as usize),
            Shape::Pointer(_) => scalar(8),
            Shape::Struct(definition) => Some(definition.body.get()?.layout),
            Shape::Array(element, length) => {
                let (one, length) = (element.layout()?, (*length)?);
                let (cells, bytes) = (one.cells.checked_mul(length)?, one.bytes.checked_mul(length)?);
                Some(Layout { cells, bytes, alignment: one.alignment, depth: one.depth + 1 })
            }
        }
    }

    pub fn cells(&self) -> usize {
        self.layout().map_or(0, |layout| layout.cells)
    }

    pub fn depth(&self) -> usize {
        match &self.shape {
            Shape::Void | Shape::Integer(_) => 0,
            Shape::Pointer(inner) | Shape::Array(inner, _) => inner.depth() + 1,
            Shape::Struct(definition) => definition.body.get().map_or(0, |body| body.layout.depth),
        }
    }

    /// The type of the cell at `offset`, which must be inside it.
    pub fn cell(&self, offset: usize) -> &Type {
        let members = self.members();
        match &self.shape {
            Shape::Array(element, _) => element.cell(offset % element.cells()),
            Shape::Struct(_) => {
                let member = &members[members.partition_point(|member| member.offset <= offset) - 1];
                member.ty.cell(offset - member.offset)
            }
            _ => self,
        }
    }
}
