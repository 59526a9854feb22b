//! Spells the names of a spec as SMT-LIB symbols, and makes new ones that differ from them all.

use pfns_terms::names;
use std::ops::RangeInclusive;

/// The functions of the theories Core and Ints. Bars do not make another symbol of one.
const BUILT_IN: [&str; 20] = [
    "true", "false", "not", "=>", "and", "or", "xor", "=", "distinct", "ite", "-", "+", "*", "div", "mod", "abs", "<=",
    "<", ">=", ">",
];

/// What z3 5.5, or cvc5 1.4 in the logic LIA, has a meaning for besides, with bars too. A definition of one is an error,
/// or its calls mean something else.
const TAKEN: &str = "_ ! as case-def choice exists forall lambda let match root-obj re.all && ^ \
                     div_total mod_total int.log2 int.pow2 piand";

/// What z3 takes only for some numbers of arguments, since it overloads the rest.
const TAKEN_BY_ARITY: [(RangeInclusive<usize>, &str); 5] = [
    (
        1..=1,
        "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp ln is_int to_int to_real ~ \
             char.is_digit char.to_int complex.imag complex.real int.to.str seq.unit set.singleton \
             str.from-int str.from_code str.from_int",
    ),
    (
        2..=2,
        "rem div0 mod0 /0 ** atan2 arctan2 complex.make set.range \
             linear-order partial-order piecewise-linear-order tree-order",
    ),
    (3..=3, "if if_then_else"),
    (2..=usize::MAX, "/ equals equiv iff implies"),
    (1..=usize::MAX, "mkbv"),
];

/// The words of SMT-LIB, SyGuS and cvc5 that have the shape of a plain name, and so need bars.
const RESERVED: &str = "_ as BINARY DECIMAL exists HEXADECIMAL forall lambda let match NUMERAL par STRING \
                        assert echo exit pop push reset assume constraint include simplify Constant Variable";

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

/// The symbol of a function that its problem has declared. It may be `abs`, which the text then does without.
pub fn declared_function(name: &str) -> Option<String> {
    spell(name).filter(|_| name == "abs" || !BUILT_IN.contains(&name))
}

/// The symbol of a new function with so many parameters, if solvers let it have this name.
pub fn new_function(name: &str, arity: usize) -> Option<String> {
    let is_overloaded = TAKEN_BY_ARITY.iter().any(|(arities, words)| arities.contains(&arity) && is_among(words, name));
    // SMT-LIB keeps the symbols that start with `@` or `.` for solvers.
    let is_taken = BUILT_IN.contains(&name) || is_among(TAKEN, name) || is_overloaded || name.starts_with(['@', '.']);
    spell(name).filter(|_| !is_taken)
}

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// `name` as a symbol, unless SMT-LIB cannot quote it or it could act on a terminal.
pub fn spell(name: &str) -> Option<String> {
    let starts_plainly = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    let is_plain = starts_plainly && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_plain && !is_among(RESERVED, name) {
        return Some(name.to_owned());
    }
    (!name.contains(['|', '\\']) && names::escape(name) == name).then(|| format!("|{name}|"))
}
