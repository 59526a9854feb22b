//! Finds the member that `emit c` has written for a name that is no safe identifier.
//!
//! It is the name's stem, with `_` after a keyword. Names with one stem get `_2`, `_3` and so on, in their order.

use pfns_terms::arrays;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The most characters of a stem.
const LONGEST: usize = 48;

pub(super) struct Respellings {
    /// For a stem with any indices, the number and the position of each member that may have it.
    members: FxHashMap<String, BTreeSet<(usize, usize)>>,
    taken: FxHashSet<usize>,
}

impl Respellings {
    pub fn new(names: impl Iterator<Item = String>) -> Respellings {
        let mut members: FxHashMap<String, BTreeSet<(usize, usize)>> = FxHashMap::default();
        for (position, name) in names.enumerate() {
            let (identifier, indices) = arrays::split(&name);
            let numbered = identifier.rsplit_once('_').and_then(|(stem, digits)| Some((stem, digits.parse().ok()?)));
            let numbered = numbered.filter(|&(_, number)| number > 1);
            for (stem, number) in [(identifier.trim_end_matches('_'), 1)].into_iter().chain(numbered) {
                members.entry(format!("{stem}{indices}")).or_default().insert((number, position));
            }
        }
        Respellings { members, taken: FxHashSet::default() }
    }

    /// The position of the member for a variable: an element of an array, or else one that stands alone.
    pub fn take(&mut self, variable: &str) -> Option<usize> {
        let (array, indices) = arrays::split(variable);
        [stem(array) + indices, stem(variable)].iter().find_map(|key| {
            let candidates = self.members.get_mut(key)?;
            std::iter::from_fn(|| candidates.pop_first()).map(|(_, at)| at).find(|&at| self.taken.insert(at))
        })
    }
}

/// The words of a name in lower case, with `_` between them. It starts with a letter.
fn stem(name: &str) -> String {
    let mut words = Vec::new();
    for run in name.split_inclusive(|c: char| !c.is_ascii_alphanumeric()) {
        let word = run.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        words.extend((!word.is_empty()).then(|| word.to_ascii_lowercase()));
        words.extend(run.chars().last().filter(|c| !c.is_ascii()).map(|c| format!("u{:04x}", u32::from(c))));
    }
    if words.first().is_none_or(|first| first.starts_with(|c: char| c.is_ascii_digit())) {
        words.insert(0, "v".into());
    }
    let whole = words.join("_");
    whole[..whole.len().min(LONGEST)].trim_end_matches('_').into()
}
