//! S-expressions, in one array: a list is followed by all that it holds.

use super::words::{numeral, plain_spelling};
use crate::error::Result;
use crate::line_breaks::{SMT_COMMENTS, disputed_break};
use crate::source::{Source, Span, comment_length, is_space};
use pfns_terms::limits::{Limit, Limits};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

/// A name, without its bars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// With the position after its last descendant.
    List(u32),
    Symbol(Symbol),
    /// It may have a minus sign.
    Numeral,
    /// A string, a decimal, or a binary or hexadecimal constant.
    Literal,
}

pub(crate) struct Tree<'a> {
    pub source: &'a Source<'a>,
    nodes: Vec<(Kind, Span)>,
    /// Each symbol's name, and the word of the language that it spells if nothing declares it.
    symbols: Vec<(&'a str, Cow<'a, str>)>,
    index: FxHashMap<&'a str, Symbol>,
}

/// Some consecutive items of a list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Siblings {
    next: u32,
    end: u32,
}

impl<'a> Tree<'a> {
    pub fn parse(source: &'a Source<'a>, limits: &Limits) -> Result<Tree<'a>> {
        disputed_break(source, SMT_COMMENTS).map_or(Ok(()), Err)?;
        let text: &str = &source.text;
        let mut tree = Tree { source, nodes: Vec::new(), symbols: Vec::new(), index: FxHashMap::default() };
        let (mut open, mut rest): (Vec<usize>, _) = (Vec::new(), text.trim_start_matches(is_space));
        while let Some(&first) = rest.as_bytes().first() {
            let start = text.len() - rest.len();
            let here = Span::new(start, start + 1);
            let length = match first {
                b';' => comment_length(rest),
                b'(' => {
                    open.push(tree.nodes.len());
                    limits.check(Limit::Nesting, open.len() as u64).map_err(|exceeded| source.error(here, exceeded))?;
                    tree.nodes.push((Kind::List(0), here));
                    1
                }
                b')' => {
                    let list = open.pop().ok_or_else(|| source.blame(here, "closes nothing"))?;
                    tree.nodes[list] = (Kind::List(tree.nodes.len() as u32), tree.nodes[list].1.to(here));
                    1
                }
                _ => tree.atom(rest, start)?,
            };
            rest = rest[length..].trim_start_matches(is_space);
        }
        open.first().map_or(Ok(()), |&list| Err(source.blame(tree.nodes[list].1, "is never closed")))?;
        Ok(tree)
    }

    /// Adds the atom that starts `text`, and gives its length. A string with a doubled quote is read as two.
    fn atom(&mut self, text: &'a str, start: usize) -> Result<usize> {
        let first = text.as_bytes()[0];
        let length = if let b'|' | b'"' = first {
            let unclosed = || self.source.blame(Span::new(start, start + 1), "is never closed");
            text[1..].find(char::from(first)).ok_or_else(unclosed)? + 2
        } else {
            let ends = |c: char| matches!(c, '(' | ')' | ';' | '|' | '"') || !c.is_ascii_graphic() && is_space(c);
            text.find(ends).unwrap_or(text.len())
        };
        let (text, span) = (&text[..length], Span::new(start, start + length));
        let kind = match first {
            _ if numeral(text).is_some() => Kind::Numeral,
            b'0'..=b'9' | b'#' | b'"' => Kind::Literal,
            _ => {
                let name = if first == b'|' { &text[1..length - 1] } else { text };
                Kind::Symbol(*self.index.entry(name).or_insert_with(|| {
                    self.symbols.push((name, plain_spelling(name)));
                    Symbol(self.symbols.len() as u32 - 1)
                }))
            }
        };
        self.nodes.push((kind, span));
        Ok(length)
    }

    pub fn kind(&self, node: NodeId) -> Kind {
        self.nodes[node.0 as usize].0
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node.0 as usize].1
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.index.get(name).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &'a str {
        self.symbols[symbol.index()].0
    }

    /// The word of the language that a node spells; empty unless it is a symbol.
    pub fn word(&self, node: NodeId) -> &str {
        if let Kind::Symbol(symbol) = self.kind(node) { &self.symbols[symbol.index()].1 } else { "" }
    }

    /// The word that a list starts with; empty if there is none.
    pub fn head(&self, node: NodeId) -> &str {
        match self.kind(node) {
            Kind::List(end) if node.0 + 1 < end => self.word(NodeId(node.0 + 1)),
            _ => "",
        }
    }

    /// The symbol that a declaration or a binder introduces.
    pub fn symbol(&self, node: NodeId) -> Result<Symbol> {
        match self.kind(node) {
            Kind::Symbol(symbol) if self.name(symbol).contains('\u{fffd}') => {
                Err(self.source.undecodable(self.span(node)))
            }
            // Two such names may have differed in their line ends only.
            Kind::Symbol(symbol) if self.source.has_mixed_line_ends && self.name(symbol).contains('\n') => {
                let error = self.source.blame(self.span(node), "is a name with a line break in it");
                Err(error.help("save the file with one kind of line end"))
            }
            Kind::Symbol(symbol) => Ok(symbol),
            _ => Err(self.source.expected(self.span(node), "a name")),
        }
    }

    /// The expressions of the file.
    pub fn roots(&self) -> Siblings {
        Siblings { next: 0, end: self.nodes.len() as u32 }
    }

    /// The items of a list; `wanted` describes it.
    pub fn items(&self, node: NodeId, wanted: &str) -> Result<Siblings> {
        match self.kind(node) {
            Kind::List(end) => Ok(Siblings { next: node.0 + 1, end }),
            _ => Err(self.source.expected(self.span(node), wanted)),
        }
    }

    /// Takes the first of some siblings.
    pub fn take(&self, siblings: &mut Siblings) -> Option<NodeId> {
        let node = (siblings.next < siblings.end).then_some(NodeId(siblings.next))?;
        siblings.next = if let Kind::List(end) = self.kind(node) { end } else { node.0 + 1 };
        Some(node)
    }

    pub fn iter(&self, mut siblings: Siblings) -> impl Iterator<Item = NodeId> {
        std::iter::from_fn(move || self.take(&mut siblings))
    }

    /// The first N items of a list of the form `wanted`, and the rest.
    pub fn split<const N: usize>(&self, node: NodeId, wanted: &str) -> Result<([NodeId; N], Siblings)> {
        let (mut first, mut rest) = ([node; N], self.items(node, wanted)?);
        for item in &mut first {
            *item = self.take(&mut rest).ok_or_else(|| self.source.expected(self.span(node), wanted))?;
        }
        Ok((first, rest))
    }

    /// The N items of a list of the form `wanted`.
    pub fn exactly<const N: usize>(&self, node: NodeId, wanted: &str) -> Result<[NodeId; N]> {
        let (items, rest) = self.split(node, wanted)?;
        if rest.next < rest.end { Err(self.source.expected(self.span(node), wanted)) } else { Ok(items) }
    }
}
