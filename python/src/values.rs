//! Values and their names, between Python and the kernel.

use crate::error::{Class, Result};
use num_bigint::BigInt;
use pfns_check::terms::arrays::declarations;
use pfns_kernel::{Int, Sort, Statement, Term};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

/// An array's name, its lengths, and the names of its elements, row by row.
pub type Array = (String, Vec<usize>, Vec<String>);

pub fn arrays(statement: &Statement, terms: &[Term]) -> Vec<Array> {
    let mut arrays = Vec::new();
    for array in declarations(statement, terms).into_iter().filter(|declaration| declaration.is_array()) {
        let elements = array.elements().map(|id| statement.variables[id.index()].name.clone()).collect();
        arrays.push((array.name.into(), array.shape, elements));
    }
    arrays
}

/// Takes whatever has `__index__`.
pub fn from_python(value: &Bound<PyAny>) -> PyResult<Int> {
    value.extract().map(Int::new).or_else(|_| value.extract::<BigInt>().map(Int::from))
}

pub fn to_python(py: Python, value: &Int, sort: Sort) -> PyResult<Py<PyAny>> {
    match (sort, value.small()) {
        (Sort::Bool, _) => (*value != Int::ZERO).into_py_any(py),
        (Sort::Int, Some(small)) => small.into_py_any(py),
        (Sort::Int, None) => value.big().into_py_any(py),
    }
}

/// Reads a decimal integer. Python's own `int` refuses long ones.
#[pyfunction]
pub fn integer(text: &str) -> Result<BigInt> {
    text.parse().map_err(|error| Class::ValueError.of(error))
}

/// The value of an option that the commands have too.
pub fn choice<T: clap::ValueEnum>(option: &str, word: &str) -> Result<T> {
    T::from_str(word, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let words: Vec<String> = values.map(|value| value.get_name().into()).collect();
        Class::ValueError.of(format!("{option} is {word:?}, and must be one of: {}", words.join(", ")))
    })
}
