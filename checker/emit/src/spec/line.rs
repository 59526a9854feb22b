//! One formula on one line, for a message: with no `let`, and cut short where it is long.

use super::formulas::{name_bound, spell_variables};
use super::gates::Gates;
use super::layout::Piece;
use pfns_kernel::{Statement, Term, Value};
use pfns_terms::blocks::Blocks;
use pfns_terms::notation::Level;

/// The text of a term in the `.pa` language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// It ends in `…` unless it is whole.
    pub text: String,
    /// Whether nothing is left out.
    pub is_whole: bool,
}

impl Line {
    /// Writes `root`, a term of a well-formed array over the statement's variables, in at most `most` characters.
    pub fn new(terms: &[Term], statement: &Statement, root: Value, most: usize) -> Line {
        Line::with_blocks(terms, Blocks::default(), statement, root, most)
    }

    /// The same, for terms with quantifiers.
    pub fn with_blocks(terms: &[Term], blocks: Blocks, statement: &Statement, root: Value, most: usize) -> Line {
        let mut names = spell_variables(terms, statement);
        name_bound(&mut names, blocks.variables(terms));
        let gates = Gates::new(&terms[..=root.term().0.index()], blocks, &[root]).among(&names);
        let (mut text, mut pending) = (String::new(), vec![Piece::Hole(root, Level::Open)]);
        // Each hole is a character at least, and a sum may stand for its only term without one.
        let mut holes = 2 * most;
        while holes > 0 && (text.len() <= most || text.chars().nth(most).is_none()) {
            let (value, least) = match pending.pop() {
                None => return Line { text, is_whole: true },
                Some(Piece::Hole(value, least)) => (value, least),
                Some(Piece::Text(piece)) => {
                    text.push_str(&piece);
                    continue;
                }
            };
            holes -= 1;
            if let Some(name) = names.get(value.term().0.index()) {
                match value {
                    Value::Bool(lit) if lit.is_negated() && Level::Not < least => text += &format!("(not {name})"),
                    Value::Bool(lit) if lit.is_negated() => text += &format!("not {name}"),
                    _ => text += name,
                }
                continue;
            }
            let layout = gates.layout(value);
            if layout.level < least {
                text.push('(');
                pending.push(Piece::Text(")".into()));
            }
            pending.extend(layout.pieces.into_iter().rev());
        }
        Line { text: text.chars().take(most.saturating_sub(1)).chain(['…']).collect(), is_whole: false }
    }
}
