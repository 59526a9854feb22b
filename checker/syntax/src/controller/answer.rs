//! The definitions in what a solver prints.

use crate::error::Result;
use crate::smt::{Kind, NodeId, Tree};

/// A `define-fun` or a `define-const`.
pub(super) struct Definition {
    pub command: NodeId,
    /// Whether it stands inside a list, as in a SyGuS answer or a model.
    pub is_listed: bool,
}

/// The definitions in their order. Whatever else could bear on them is refused.
pub(super) fn definitions(tree: &Tree) -> Result<Vec<Definition>> {
    let mut definitions = Vec::new();
    for root in tree.iter(tree.roots()) {
        match (tree.kind(root), tree.word(root), tree.head(root)) {
            (_, "sat" | "unsat" | "success", _) | (_, _, "set-logic" | "set-info" | "set-option") => {}
            (_, "unknown" | "infeasible" | "fail" | "timeout", _) | (_, _, "error" | "fail") => {
                return Err(tree.source.blame(tree.span(root), "says that the tool found no controller"));
            }
            (Kind::List(_), _, word @ ("" | "model")) => {
                let items = tree.iter(tree.items(root, "")?).skip(usize::from(word == "model"));
                definitions.extend(items.map(|command| Definition { command, is_listed: true }));
            }
            _ => definitions.push(Definition { command: root, is_listed: false }),
        }
    }
    match definitions.iter().find(|entry| !matches!(tree.head(entry.command), "define-fun" | "define-const")) {
        Some(stray) => Err(tree.source.expected(tree.span(stray.command), "a `define-fun`")),
        None => Ok(definitions),
    }
}
