//! The names of a spec's variables, kept for the rare run that puts them in a message.

use pfns_kernel::Statement;
use pfns_terms::names::show_all;

/// All the names in one buffer, so that keeping them costs next to nothing.
#[derive(Debug, Default)]
pub struct Names {
    text: String,
    lengths: Vec<usize>,
}

impl Names {
    /// Those of the statement's variables.
    pub fn new(statement: &Statement) -> Names {
        let names = statement.variables.iter().map(|variable| variable.name.as_str());
        Names { text: names.clone().collect(), lengths: names.map(str::len).collect() }
    }

    /// Each variable's name, safe to print.
    pub fn shown(&self) -> Vec<String> {
        let mut rest = self.text.as_str();
        show_all(self.lengths.iter().map(|&length| {
            let name;
            (name, rest) = rest.split_at(length);
            name
        }))
    }
}
