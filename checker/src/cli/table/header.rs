//! Finds a table's separator and its header: the first row that names every input.

use super::source::{Row, Rows, Source};
use crate::cli::cell;
use crate::cli::failure::{Failure, shown};
use crate::cli::inputs::{Port, list};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header must be among so many rows that are not empty.
const FIRST_ROWS: usize = 100;

pub struct Header {
    /// An input's column has the input's own name.
    pub titles: Vec<String>,
    /// The column of each input.
    pub columns: Vec<usize>,
}

/// What is left of a name without its case and the way in which it joins words.
pub fn fold(name: &str) -> String {
    name.nfkc().flat_map(char::to_lowercase).map(|c| if c == ' ' || c == '-' { '_' } else { c }).collect()
}

impl Header {
    /// The header, and the rows below it.
    pub fn find<'a>(source: Source<'a>, inputs: &[&Port]) -> Result<(Header, Rows<'a>), Failure> {
        let matcher = Matcher::new(inputs);
        let candidates = SEPARATORS
            .into_iter()
            .flat_map(|separator| source.preview(separator).take(FIRST_ROWS).map(move |row| (separator, row)));
        // The row that misses the fewest inputs; of those the first, and split into the most cells.
        let best = candidates.min_by_key(|(_, row)| {
            let missing = matcher.columns(row).iter().filter(|columns| columns.is_empty()).count();
            (missing, row.line, std::cmp::Reverse(row.len()))
        });
        let path = shown(source.path);
        let Some((separator, mut row)) = best else {
            source.rows(b',').next(&mut Row::default())?;
            return Err(Failure::usage("the table is empty; it needs a header that names the inputs").at(path));
        };
        let (line, found) = (row.line, matcher.columns(&row));
        let refuse = |cause: String| Err(Failure::usage(cause).at(format!("{path}:{line}")));
        if found.iter().any(Vec::is_empty) {
            let missing = inputs.iter().zip(&found).filter(|(_, columns)| columns.is_empty()).map(|(&input, _)| input);
            return refuse(format!("no column for {}; the header must name each input", list(missing)));
        }
        if let Some((input, columns)) = inputs.iter().zip(&found).find(|(_, columns)| columns.len() > 1) {
            return refuse(format!("columns {} and {} both name {}", columns[0] + 1, columns[1] + 1, input.shown));
        }

        // Columns at the end that have neither a title nor a value are dropped.
        let below = source.preview(separator).filter(|below| below.line >= line);
        let width = below.map(|below| below.width()).max().unwrap_or(0).min(row.len());
        let mut titles: Vec<String> = (0..width).map(|column| row.cell(column).into_owned()).collect();
        let columns: Vec<usize> = found.concat();
        columns.iter().zip(inputs).for_each(|(&column, input)| titles[column] = input.name.to_owned());
        let mut rows = source.rows(separator);
        while rows.next(&mut row)? && row.line < line {}
        Ok((Header { titles, columns }, rows))
    }
}

/// Tells which input a title names.
struct Matcher<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where two inputs fold to the same.
    folded: HashMap<String, Option<usize>>,
}

impl<'a> Matcher<'a> {
    fn new(inputs: &[&Port<'a>]) -> Matcher<'a> {
        let mut folded = HashMap::new();
        for (index, input) in inputs.iter().enumerate() {
            folded.entry(fold(input.name)).and_modify(|only| *only = None).or_insert(Some(index));
        }
        Matcher { exact: inputs.iter().enumerate().map(|(index, input)| (input.name, index)).collect(), folded }
    }

    /// For each input, the columns with exactly its name, or else those that fold to it.
    fn columns(&self, row: &Row) -> Vec<Vec<usize>> {
        let mut found = vec![[Vec::new(), Vec::new()]; self.exact.len()];
        for column in 0..row.width() {
            let title = row.cell(column);
            if let Some(&input) = self.exact.get(&*title) {
                found[input][0].push(column);
            } else if let Some(&Some(input)) = self.folded.get(&fold(cell::unquote(&title))) {
                found[input][1].push(column);
            }
        }
        found.into_iter().map(|[exact, loose]| if exact.is_empty() { loose } else { exact }).collect()
    }
}
