//! The bounds on the simplex's variables, as a stack.

use super::Column;
use crate::define::Side;
use pfns_kernel::Int;

/// In place of a position in the stack.
const NONE: u32 = u32::MAX;

pub struct Bound {
    pub column: Column,
    pub side: Side,
    pub limit: Int,
    /// The caller's name for it.
    pub tag: u32,
    /// The weaker bound that it hides.
    previous: u32,
}

#[derive(Default)]
pub struct Bounds {
    stack: Vec<Bound>,
    /// For each column, the positions of its lower and its upper bound.
    tightest: Vec<[u32; 2]>,
}

impl Bounds {
    pub fn add_column(&mut self) {
        self.tightest.push([NONE; 2]);
    }

    #[inline]
    pub fn get(&self, column: Column, side: Side) -> Option<&Bound> {
        self.stack.get(self.tightest[column][side as usize] as usize)
    }

    #[inline]
    pub fn is_free(&self, column: Column) -> bool {
        self.tightest[column] == [NONE; 2]
    }

    /// All the bounds, the oldest first.
    pub fn all(&self) -> &[Bound] {
        &self.stack
    }

    pub fn push(&mut self, column: Column, side: Side, limit: Int, tag: u32) {
        let previous = std::mem::replace(&mut self.tightest[column][side as usize], self.stack.len() as u32);
        self.stack.push(Bound { column, side, limit, tag, previous });
    }

    /// Takes back the latest bound, and gives its column.
    pub fn pop(&mut self) -> Column {
        let bound = self.stack.pop().expect("there is a bound");
        self.tightest[bound.column][bound.side as usize] = bound.previous;
        bound.column
    }
}
