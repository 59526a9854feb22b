//! Finds the arrays of a statement again. The kernel knows only their elements, as variables named `x[3]` or `x[1][2]`.

use pfns_kernel::{Role, Sort, Statement, Term, TermId, Variable};
use rustc_hash::FxHashMap;

/// The most dimensions of an array. C99 promises 12.
pub const DIMENSIONS: usize = 8;

/// An array, or a variable that is in none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration<'a> {
    /// For an array, the name without indices.
    pub name: &'a str,
    /// The length of each dimension, the outermost first. It is empty for a single variable.
    pub shape: Vec<usize>,
    /// The variable, or the first element. The others follow it, with the last index running fastest.
    pub first: TermId,
    /// The role of each element.
    pub role: Role,
    /// The sort of each element.
    pub sort: Sort,
}

impl Declaration<'_> {
    /// Whether it has indices. An array may have just one element.
    pub fn is_array(&self) -> bool {
        !self.shape.is_empty()
    }

    /// Its variables, in order.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = TermId> + use<> {
        (self.first.0..self.first.0 + self.shape.iter().product::<usize>() as u32).map(TermId)
    }

    /// The lengths as a declaration writes them, such as `[2][3]`.
    pub fn dimensions(&self) -> String {
        self.shape.iter().map(|length| format!("[{length}]")).collect()
    }

    /// One text for each element as nested lists, such as `[[1, 2], [3, 4]]`. A single variable's text stands bare.
    pub fn list(&self, texts: impl IntoIterator<Item = String>) -> String {
        let mut texts: Vec<String> = texts.into_iter().collect();
        for &length in self.shape.iter().rev() {
            texts = texts.chunks(length).map(|row| format!("[{}]", row.join(", "))).collect();
        }
        texts.concat()
    }
}

/// A name as its array's name and its indices: `x[1][2]` is `x` and `[1][2]`. Any other name has no indices.
pub fn split(name: &str) -> (&str, &str) {
    let mut array = name;
    while let Some((shorter, index)) = array.strip_suffix(']').and_then(|open| open.rsplit_once('['))
        && !shorter.is_empty()
        && index.parse::<u32>().is_ok_and(|number| number.to_string() == index)
    {
        array = shorter;
    }
    name.split_at(array.len())
}

/// The variables of a well-formed statement, in order, with each array as one entry.
///
/// An array is a complete run of elements, in order, that are all inputs or all outputs, of one sort, and whose name
/// nothing else has. So `x[1]` alone, or `x[0]` beside `x`, is a single variable with an odd name.
pub fn declarations<'a>(statement: &'a Statement, terms: &[Term]) -> Vec<Declaration<'a>> {
    let single = |(id, variable): (u32, &'a Variable)| Declaration {
        name: &variable.name,
        shape: Vec::new(),
        first: TermId(id),
        role: variable.role,
        sort: terms[id as usize].sort(),
    };
    let singles: Vec<Declaration> = (0..).zip(&statement.variables).map(single).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    singles.iter().for_each(|single| *uses.entry(split(single.name).0).or_default() += 1);

    let mut found = Vec::new();
    for run in singles.chunk_by(|a, b| split(a.name).0 == split(b.name).0) {
        let name = split(run[0].name).0;
        let fits = |element: &Declaration| {
            let is_function = !statement.variables[element.first.index()].parameters.is_empty();
            element.role == run[0].role && element.sort == run[0].sort && element.role != Role::Hidden && !is_function
        };
        match shape(run).filter(|_| uses[name] == run.len() && run.iter().all(fits)) {
            Some(shape) => found.push(Declaration { name, shape, ..run[0].clone() }),
            None => found.extend_from_slice(run),
        }
    }
    found
}

/// The lengths of the array whose elements are exactly `run`, if there is one.
fn shape(run: &[Declaration]) -> Option<Vec<usize>> {
    let indices = |element: &Declaration| -> Vec<usize> {
        split(element.name).1.split(['[', ']']).filter_map(|index| index.parse().ok()).collect()
    };
    let shape: Vec<usize> = indices(run.last()?).iter().map(|last| last.saturating_add(1)).collect();
    let size = shape.iter().try_fold(1, |size: usize, &length| size.checked_mul(length))?;
    let is_at = |(position, element): (usize, &Declaration)| {
        let indices = indices(element);
        indices.len() == shape.len()
            && indices.iter().zip(&shape).all(|(index, length)| index < length)
            && indices.iter().zip(&shape).fold(0, |offset, (index, length)| offset * length + index) == position
    };
    (shape.len() <= DIMENSIONS && size == run.len() && run.iter().enumerate().all(is_at)).then_some(shape)
}
