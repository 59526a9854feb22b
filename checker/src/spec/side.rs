//! One of two specs that are compared to word a rejection.

use pfns_emit::Line;
use pfns_kernel::{Kind, Lit, Role, Sort, Statement, Term, TermId, Value, Variable};
use pfns_terms::blocks::{Blocks, memories};
use pfns_terms::{names, renumber};
use std::collections::HashMap;

/// The most characters of a formula.
const WIDTH: usize = 160;

#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub terms: &'a [Term],
    pub statement: &'a Statement,
    pub blocks: Blocks<'a>,
    pub kind: &'a Kind,
}

/// What a variable is known by on either side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity<'a> {
    Declared(&'a str),
    /// The most blocks that nest in its block, and how many of its sort that block binds after it.
    Bound {
        height: usize,
        is_integer: bool,
        rank: usize,
    },
}

impl<'a> Side<'a> {
    /// How the statement is read, in words.
    pub fn reading(self) -> &'static str {
        match self.kind {
            Kind::Spec => "a spec without state",
            Kind::Satisfy => "a `check-sat`",
            Kind::Eliminate => "a `get-qe`",
            Kind::Game(_) => "a spec with state",
        }
    }

    /// The inputs and the outputs, with their positions. Hidden outputs belong to their requirements.
    pub fn declared(self) -> impl Iterator<Item = (usize, &'a Variable)> {
        self.statement.variables.iter().enumerate().filter(|entry| entry.1.role != Role::Hidden)
    }

    /// What a variable is, in words.
    pub fn describe(self, index: usize) -> String {
        let variable = &self.statement.variables[index];
        let sort = if self.terms[index].sort() == Sort::Bool { "a Boolean" } else { "an integer" };
        let role = match self.kind {
            Kind::Satisfy | Kind::Eliminate => "constant",
            kind if memories(kind).iter().any(|memory| memory.variable.index() == index) => "state",
            _ if variable.role == Role::Input => "input",
            _ => "output",
        };
        let parameter = |(name, input): &(String, TermId)| {
            let input = self.statement.variables.get(input.index()).map_or("", |input| &input.name);
            format!("{} = {}", names::show(name), names::show(input))
        };
        match variable.parameters.iter().map(parameter).collect::<Vec<_>>().join(", ") {
            parameters if parameters.is_empty() => format!("{sort} {role}"),
            parameters => format!("{sort} {role} with the parameters ({parameters})"),
        }
    }

    pub fn show(self, value: Value) -> String {
        Line::with_blocks(self.terms, self.blocks, self.statement, value, WIDTH).text
    }

    /// For each term, the same term of `other`, or else a position past the end of its terms.
    pub fn images_in(self, other: Side<'a>) -> Vec<TermId> {
        let ids = || (0..).map(TermId);
        let variables: HashMap<Identity, TermId> = other.identities().into_iter().map(|(id, own)| (own, id)).collect();
        let gates: HashMap<&Term, TermId> = other.terms.iter().zip(ids()).collect();
        let blocks: HashMap<(&[TermId], Lit), TermId> =
            other.blocks.0.iter().map(|block| ((&block.bound[..], block.body), block.placeholder)).collect();
        let (identities, mut images) = (self.identities(), Vec::<TermId>::with_capacity(self.terms.len()));
        for (term, id) in self.terms.iter().zip(ids()) {
            let image = if let Some(block) = self.blocks.at(id) {
                let bound: Vec<TermId> = block.bound.iter().map(|id| images[id.index()]).collect();
                let body = images[block.body.term().index()].lit().xor(block.body.is_negated());
                blocks.get(&(&bound[..], body)).copied()
            } else if let Term::Variable(_) = term {
                identities.get(&id).and_then(|identity| variables.get(identity)).copied()
            } else {
                let mut term = term.clone();
                renumber(&mut term, |id| images[id.index()]);
                gates.get(&term).copied()
            };
            images.push(image.unwrap_or(TermId(other.terms.len() as u32)));
        }
        images
    }

    fn identities(self) -> HashMap<TermId, Identity<'a>> {
        let declared = self.statement.variables.iter().map(|variable| Identity::Declared(&variable.name));
        let (mut identities, mut heights): (HashMap<_, _>, Vec<usize>) =
            ((0..).map(TermId).zip(declared).collect(), Vec::new());
        for id in (0..self.terms.len() as u32).map(TermId) {
            let inner = self.blocks.below(self.terms, id).map(|operand| heights[operand.index()]).max().unwrap_or(0);
            let (block, mut ranks) = (self.blocks.at(id), [0, 0]);
            heights.push(inner + usize::from(block.is_some()));
            for &variable in block.iter().flat_map(|block| block.bound.iter().rev()) {
                let is_integer = self.terms[variable.index()].sort() == Sort::Int;
                let rank = &mut ranks[usize::from(is_integer)];
                identities.insert(variable, Identity::Bound { height: inner + 1, is_integer, rank: *rank });
                *rank += 1;
            }
        }
        identities
    }
}
