//! The text of one gate, with holes for its operands.

use pfns_kernel::{Lit, Value};
use pfns_terms::notation::Level;
use std::borrow::Cow;

pub(super) enum Piece {
    Text(Cow<'static, str>),
    /// An operand, which gets parentheses if it binds less tightly than this.
    Hole(Value, Level),
}

pub(super) struct Layout {
    pub level: Level,
    pub pieces: Vec<Piece>,
}

impl Layout {
    pub fn new(level: Level) -> Layout {
        Layout { level, pieces: Vec::new() }
    }

    pub fn text(mut self, text: impl Into<Cow<'static, str>>) -> Layout {
        self.pieces.push(Piece::Text(text.into()));
        self
    }

    pub fn hole(mut self, value: Value, level: Level) -> Layout {
        self.pieces.push(Piece::Hole(value, level));
        self
    }

    pub fn then(mut self, more: Layout) -> Layout {
        self.pieces.extend(more.pieces);
        self
    }

    pub fn joined(self, values: impl Iterator<Item = Value>, separator: &'static str, level: Level) -> Layout {
        values
            .enumerate()
            .fold(self, |layout, (at, value)| layout.text(if at > 0 { separator } else { "" }).hole(value, level))
    }

    pub fn negated_if(self, negate: bool) -> Layout {
        if negate { Layout::new(Level::Not).text("not (").then(self).text(")") } else { self }
    }

    pub fn choice(condition: Lit, a: Value, b: Value) -> Layout {
        let test = Layout::new(Level::Open).text("if ").hole(Value::Bool(condition), Level::Iff);
        test.text(" then ").hole(a, Level::Iff).text(" else ").hole(b, Level::Open)
    }

    pub fn holes(&self) -> impl Iterator<Item = Value> + '_ {
        self.pieces.iter().filter_map(|piece| if let Piece::Hole(value, _) = piece { Some(*value) } else { None })
    }
}
