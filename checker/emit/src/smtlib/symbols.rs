//! Spells the names of a spec as SMT-LIB symbols, and makes new ones that differ from them all.

use pfns_terms::names;

/// The functions of the theories Core and Ints. Bars do not make another symbol of one.
const BUILT_IN: [&str; 20] = [
    "true", "false", "not", "=>", "and", "or", "xor", "=", "distinct", "ite", "-", "+", "*", "div", "mod", "abs", "<=",
    "<", ">=", ">",
];

/// The reserved words that have the shape of a plain name.
const RESERVED: &str = "_ as BINARY DECIMAL exists HEXADECIMAL forall lambda let match NUMERAL par STRING \
                        assert echo exit pop push reset";

pub struct Symbols {
    /// Underscores, more than any name starts with.
    prefix: String,
}

impl Symbols {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Symbols {
        let longest = names.map(|name| name.len() - name.trim_start_matches('_').len()).max();
        Symbols { prefix: "_".repeat(longest.unwrap_or(0) + 1) }
    }

    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    pub fn fresh(&self, stem: char, number: usize) -> String {
        format!("{}{stem}{number}", self.prefix)
    }

    /// The name of a parameter is free, so one that cannot be spelled is replaced.
    pub fn parameter(&self, name: &str, position: usize) -> String {
        spell(name).filter(|_| !BUILT_IN.contains(&name)).unwrap_or_else(|| self.fresh('x', position))
    }
}

/// The symbol of a function, if it can have this name. It may be `abs`, which the text then does without.
pub fn function(name: &str) -> Option<String> {
    spell(name).filter(|_| name == "abs" || !BUILT_IN.contains(&name))
}

/// `name` as a symbol, unless SMT-LIB cannot quote it or it could act on a terminal.
fn spell(name: &str) -> Option<String> {
    let starts_plainly = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    let is_plain = starts_plainly && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_plain && !RESERVED.split(' ').any(|word| word == name) {
        return Some(name.to_owned());
    }
    (!name.contains(['|', '\\']) && names::escape(name) == name).then(|| format!("|{name}|"))
}
