//! `push` and `pop` in a script that asks one question: what is taken back before it was never stated.

use super::sexp::{NodeId, Tree};
use crate::error::Result;

/// For each command, whether a later `pop` takes it back before the question.
pub(super) fn popped(tree: &Tree, commands: &[NodeId], is_question: impl Fn(&str) -> bool) -> Result<Vec<bool>> {
    let mut popped = vec![false; commands.len()];
    let (mut frames, mut standing): (Vec<Frame>, Vec<usize>) = (Vec::new(), Vec::new());
    for (position, &command) in commands.iter().enumerate() {
        match tree.head(command) {
            word if is_question(word) => break,
            "push" => frames.push(Frame { levels: levels(tree, command)?, start: standing.len() }),
            "pop" => {
                let mut due = levels(tree, command)?;
                while due > 0 {
                    let unmatched = || tree.source.blame(tree.span(command), "takes back more than was pushed");
                    let frame = frames.pop().ok_or_else(unmatched)?;
                    standing.drain(frame.start..).for_each(|taken| popped[taken] = true);
                    frames.extend((frame.levels > due).then(|| Frame { levels: frame.levels - due, ..frame }));
                    due = due.saturating_sub(frame.levels);
                }
            }
            _ => standing.push(position),
        }
    }
    Ok(popped)
}

/// One `push`.
#[derive(Clone, Copy)]
struct Frame {
    levels: u32,
    /// How many commands stand before it.
    start: usize,
}

/// The argument of a `push` or a `pop`. Without one it is 1.
fn levels(tree: &Tree, command: NodeId) -> Result<u32> {
    if tree.exactly::<1>(command, "").is_ok() {
        return Ok(1);
    }
    let [_, count] = tree.exactly(command, "a command with a number of levels")?;
    let digits = Some(tree.source.slice(tree.span(count))).filter(|text| !text.starts_with('+'));
    digits
        .and_then(|text| text.parse().ok())
        .ok_or_else(|| tree.source.expected(tree.span(count), "a number of levels"))
}
