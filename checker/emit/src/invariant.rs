//! The invariant of a won game, in the user's names.

use crate::spec::Line;
use pfns_kernel::{Region, Statement, Value};
use pfns_terms::Checked;
use pfns_terms::conjunction::parts;

/// The most rows that a verdict shows, and the most characters of each.
const ROWS: usize = 12;
const ROW_WIDTH: usize = 106;
/// The most characters of the whole formula.
const WHOLE_WIDTH: usize = 1 << 20;

fn region(theorem: Checked<'_>) -> Option<(&Region, &Statement)> {
    Some((theorem.chain()?.invariant.as_ref()?, &theorem.certificate().statement))
}

/// The invariant as one formula of the `.pa` language, if the theorem is about a game.
pub fn invariant(theorem: Checked) -> Option<String> {
    let (Region { terms, holds }, statement) = region(theorem)?;
    Some(Line::new(terms, statement, Value::Bool(*holds), WHOLE_WIDTH).text)
}

/// Its first conjuncts, a line each, to stand under a verdict.
pub fn invariant_rows(theorem: Checked) -> Option<String> {
    let (Region { terms, holds }, statement) = region(theorem)?;
    let all = parts(terms, *holds);
    let line = |&part| Line::new(terms, statement, Value::Bool(part), ROW_WIDTH).text;
    let mut rows: Vec<String> = all.iter().take(ROWS).map(line).collect();
    match all.len() {
        0 => rows.push("true".into()),
        1..=ROWS => {}
        count => rows.push(format!("and {} more; --json gives them all", count - ROWS)),
    }
    Some(format!("  invariant   {}\n", rows.join("\n              ")))
}
