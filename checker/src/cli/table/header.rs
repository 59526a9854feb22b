//! Finds a table's separator and its header: the first row that names every input.

use super::rows::{Dialect, Row, Rows};
use super::source::Source;
use super::titles::Titles;
use crate::cli::failure::{Failure, shown};
use crate::cli::inputs::{Port, Slot, list};
use pfns_kernel::Int;
use std::cmp::Reverse;
use std::io::BufRead;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header must be among so many rows that are not empty.
const FIRST_ROWS: usize = 100;

pub struct Header<'a> {
    pub line: u64,
    /// An input's column has the input's own name.
    pub titles: Vec<String>,
    /// Those that hold inputs. No two have the same input.
    pub columns: Vec<Column<'a>>,
    /// Whether a space follows a separator.
    pub is_spaced: bool,
}

/// A column that holds an input, or a list of them.
pub struct Column<'a> {
    pub index: usize,
    pub slot: &'a Slot<'a>,
}

impl Column<'_> {
    /// Sets `values`, one for each variable of the slot, to those that `row` has here.
    pub fn read(&self, row: &Row, dialect: Dialect, values: &mut [Int]) -> Result<(), Failure> {
        self.slot.read(&row.cell(self.index), dialect.limits, values).map_err(|failure| {
            let (place, column) = (dialect.place(row.line), self.index + 1);
            failure.at(format!("{place}:{column}: row {}, column {}", row.line, self.slot.shown))
        })
    }
}

/// What a header must name.
pub struct Wanted<'a> {
    pub inputs: &'a [Port<'a>],
    /// For each input, its value if the command line gives it.
    pub fixed: &'a [Option<Int>],
    pub titles: &'a Titles<'a>,
}

impl<'a> Wanted<'a> {
    fn columns(&self, row: &Row) -> Vec<Column<'a>> {
        self.titles.find(row).into_iter().map(|(index, slot)| Column { index, slot }).collect()
    }

    /// The inputs that have neither a value nor one of these columns.
    pub fn missing(&self, columns: &[Column]) -> Vec<&'a Port<'a>> {
        let mut has_value: Vec<bool> = self.fixed.iter().map(Option::is_some).collect();
        columns.iter().for_each(|column| has_value[column.slot.ports.clone()].fill(true));
        self.inputs.iter().zip(has_value).filter(|&(_, has_value)| !has_value).map(|(input, _)| input).collect()
    }

    /// Those of them that a table must give. A first value has a default.
    fn lacking(&self, columns: &[Column]) -> Vec<&'a Port<'a>> {
        self.missing(columns).into_iter().filter(|input| !input.is_first_value).collect()
    }

    /// Why these columns do not give each input exactly one value.
    fn check(&self, columns: &[Column]) -> Result<(), String> {
        let missing = self.lacking(columns);
        if !missing.is_empty() {
            let arrays = ", or its array for a column of lists; elements count from 0";
            let hint = if missing.iter().any(|input| !input.shape.is_empty()) { arrays } else { "" };
            return Err(format!("no column for {}; the header must name each input{hint}", list(missing)));
        }
        let mut owners = vec![None; self.inputs.len()];
        for column in columns {
            for input in column.slot.ports.clone() {
                let name = &self.inputs[input].shown;
                if self.fixed[input].is_some() {
                    return Err(format!("{name} has both a column and a value on the command line"));
                }
                if let Some(earlier) = owners[input].replace(column.index) {
                    return Err(format!("columns {} and {} both name {name}", earlier + 1, column.index + 1));
                }
            }
        }
        Ok(())
    }
}

impl<'a> Header<'a> {
    /// The header, and the rows below it. `row` becomes the header's own, and the dialect's separator is found anew.
    pub fn find(
        source: Source,
        dialect: Dialect<'a>,
        wanted: &Wanted<'a>,
        row: &mut Row,
    ) -> Result<(Header<'a>, Rows<'a, impl BufRead + use<'a>>), Failure> {
        let dialects = SEPARATORS.into_iter().map(|separator| Dialect { separator, ..dialect });
        let candidates =
            dialects.flat_map(|dialect| source.preview(dialect).take(FIRST_ROWS).map(move |row| (dialect, row)));
        // The row that misses the fewest inputs; of those the first, and split into the most cells.
        let best = candidates
            .min_by_key(|(_, row)| (wanted.missing(&wanted.columns(row)).len(), row.line, Reverse(row.len())));
        let Some((dialect, best)) = best else {
            source.rows(dialect).next(row)?;
            let cause = "the table is empty; it needs a header that names the inputs";
            return Err(Failure::usage(cause).at(shown(dialect.path)));
        };
        let (line, columns) = (best.line, wanted.columns(&best));
        wanted.check(&columns).map_err(|cause| dialect.refuse(line, cause))?;

        // Columns at the end that have neither a title nor a value are dropped.
        let below = source.preview(dialect).filter(|below| below.line >= line);
        let width = below.map(|below| below.width()).max().unwrap_or(0).min(best.len());
        let mut titles: Vec<String> = (0..width).map(|column| best.cell(column).into_owned()).collect();
        columns.iter().for_each(|column| titles[column.index] = column.slot.name.to_owned());
        let mut rows = source.rows(dialect);
        while rows.next(row)? && row.line < line {}
        Ok((Header { line, titles, columns, is_spaced: best.has_space_after(dialect.separator) }, rows))
    }
}
