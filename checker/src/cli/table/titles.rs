//! Tells which input a column's title names.

use super::rows::Row;
use crate::cli::cell;
use crate::cli::inputs::{Slot, tidy_indices};
use crate::terms::arrays;
use std::collections::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

pub struct Titles<'a> {
    exact: HashMap<&'a str, &'a Slot<'a>>,
    /// `None` for an output, and where two names of the spec fold to the same.
    folded: HashMap<String, Option<&'a Slot<'a>>>,
}

/// What is left of a name without its case, the way in which it joins words, and the spacing of its indices.
fn fold(name: &str) -> String {
    let name = tidy_indices(&name.nfkc().collect::<String>());
    name.chars().flat_map(char::to_lowercase).map(|c| if c == ' ' || c == '-' { '_' } else { c }).collect()
}

impl<'a> Titles<'a> {
    /// A title is never taken for one name of the spec if it may mean another: `t` is not `T` where both exist.
    pub fn new(inputs: &'a [Slot<'a>], outputs: &[Slot]) -> Titles<'a> {
        let mut folded: HashMap<_, _> = outputs.iter().map(|output| (fold(output.name), None)).collect();
        for input in inputs {
            folded.entry(fold(input.name)).and_modify(|only| *only = None).or_insert(Some(input));
        }
        Titles { exact: inputs.iter().map(|input| (input.name, input)).collect(), folded }
    }

    /// The columns that name inputs, in order. Beside an exact title, one that only folds to it names nothing.
    pub fn find(&self, row: &Row) -> Vec<(usize, &'a Slot<'a>)> {
        let titles: Vec<_> = (0..row.width()).map(|column| row.cell(column)).collect();
        let bare = |column: usize| cell::unquote(cell::trim(&titles[column]));
        let exact = |column: usize| self.exact.get(&*titles[column]).or_else(|| self.exact.get(bare(column))).copied();
        let named: HashSet<&str> = (0..titles.len()).filter_map(exact).map(|slot| slot.name).collect();
        let loose = |column: usize| (*self.folded.get(&fold(bare(column)))?).filter(|slot| !named.contains(slot.name));
        (0..titles.len()).filter_map(|column| Some((column, exact(column).or_else(|| loose(column))?))).collect()
    }

    /// The array of inputs that a title points into, if it has no such element. The table may count from 1.
    pub fn overrun(&self, title: &str) -> Option<&'a Slot<'a>> {
        let title = fold(cell::unquote(cell::trim(title)));
        let array = (*self.folded.get(arrays::split(&title).0)?)?;
        (array.is_list() && !self.folded.contains_key(&title)).then_some(array)
    }
}
