//! Values, and the cells that hold them.

use crate::c::symbolic::Number;
use crate::c::tree::VariableId;
use pfns_kernel::Lit;
use std::ops::Range;
use std::rc::Rc;

/// Cells that are copied together when one of them is written.
const PAGE: usize = 32;

/// Where a pointer points if `guard` holds: an element of an array, or just past its end.
///
/// Any other object counts as an array of one element, and null as one of none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::c) struct Target {
    pub guard: Lit,
    pub variable: VariableId,
    /// The address of the element.
    pub address: usize,
    pub index: usize,
    pub length: usize,
}

/// Exactly one of the guards holds, wherever the pointer is in use.
pub(in crate::c) type Pointer = Vec<Target>;

#[derive(Clone, Debug)]
pub(in crate::c) enum Value {
    /// That of a `void` expression, and of any expression that is never reached.
    Nothing,
    Number(Number),
    Pointer(Pointer),
    Struct(Vec<Cell>),
}

/// A number or a pointer, and the condition on which the cell has been given it.
#[derive(Debug)]
pub(in crate::c) struct Content {
    pub value: Value,
    pub is_set: Lit,
}

/// `None` if it is unset on every path.
pub(in crate::c) type Cell = Option<Rc<Content>>;

impl Value {
    pub fn number(self) -> Number {
        if let Value::Number(number) = self { number } else { Number::constant(0) }
    }

    pub fn pointer(self) -> Pointer {
        if let Value::Pointer(pointer) = self { pointer } else { Vec::new() }
    }
}

/// The cells of all variables. A copy shares its pages with the original.
#[derive(Clone, Default)]
pub(in crate::c) struct Memory {
    pages: Vec<Rc<[Cell; PAGE]>>,
}

impl Memory {
    pub fn grow_to(&mut self, cells: usize) {
        self.pages.resize(cells.div_ceil(PAGE), Rc::default());
    }

    pub fn pages(&self) -> usize {
        self.pages.len()
    }

    pub fn get(&self, address: usize) -> &Cell {
        &self.pages[address / PAGE][address % PAGE]
    }

    pub fn set(&mut self, address: usize, cell: Cell) {
        Rc::make_mut(&mut self.pages[address / PAGE])[address % PAGE] = cell;
    }

    pub fn clear(&mut self, addresses: Range<usize>) {
        for address in addresses {
            if self.get(address).is_some() {
                self.set(address, None);
            }
        }
    }

    /// The addresses that have been written in one of the two since they parted.
    pub fn differences(&self, other: &Memory) -> Vec<usize> {
        let pages = (0..self.pages()).filter(|&page| !Rc::ptr_eq(&self.pages[page], &other.pages[page]));
        let identity = |cell: &Cell| cell.as_ref().map(Rc::as_ptr);
        let differs = |&address: &usize| identity(self.get(address)) != identity(other.get(address));
        pages.flat_map(|page| page * PAGE..(page + 1) * PAGE).filter(differs).collect()
    }
}
