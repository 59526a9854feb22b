//! The invariant of a won game, in the user's names.

use crate::spec::Line;
use pfns_kernel::{Certificate, Region, Statement, Term, TermId, Value};
use pfns_terms::conjunction::parts;
use pfns_terms::{Checked, renumber};

/// The most rows that a verdict shows, and the most characters of each.
const ROWS: usize = 12;
const ROW_WIDTH: usize = 106;
/// The most characters of the whole formula.
const WHOLE_WIDTH: usize = 1 << 20;

/// The invariant, over all the statement's variables. In the file it may lack the last ones.
fn region(theorem: Checked<'_>) -> Option<(Region, &Statement)> {
    let Region { terms: own, holds } = theorem.chain()?.invariant.as_ref()?;
    let Certificate { terms, statement, .. } = theorem.certificate();
    let (declared, listed) =
        (statement.variables.len(), own.iter().take_while(|term| matches!(term, Term::Variable(_))).count());
    let moved = |id: TermId| if id.index() < listed { id } else { TermId((id.index() - listed + declared) as u32) };
    let mut terms = [&terms[..declared], &own[listed..]].concat();
    terms.iter_mut().for_each(|term| renumber(term, moved));
    Some((Region { terms, holds: moved(holds.term()).lit().xor(holds.is_negated()) }, statement))
}

/// The invariant as one formula of the `.pa` language, if the theorem is about a game.
pub fn invariant(theorem: Checked) -> Option<String> {
    let (Region { terms, holds }, statement) = region(theorem)?;
    Some(Line::new(&terms, statement, Value::Bool(holds), WHOLE_WIDTH).text)
}

/// Its first conjuncts, a line each, to stand under a verdict.
pub fn invariant_rows(theorem: Checked) -> Option<String> {
    let (Region { terms, holds }, statement) = region(theorem)?;
    let all = parts(&terms, holds);
    let line = |&part| Line::new(&terms, statement, Value::Bool(part), ROW_WIDTH).text;
    let mut rows: Vec<String> = all.iter().take(ROWS).map(line).collect();
    match all.len() {
        0 => rows.push("true".into()),
        1..=ROWS => {}
        count => rows.push(format!("and {} more; --json gives them all", count - ROWS)),
    }
    Some(format!("  invariant   {}\n", rows.join("\n              ")))
}
