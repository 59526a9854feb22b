//! The clause store. Learnt clauses that have stopped helping are dropped, and their room is used again.

use super::literal::Literal;
use super::log::EntryId;
use crate::tuning::KEPT_GLUE;
use std::cmp::Reverse;

/// A position in the store. That of a dropped clause goes to a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(u32);

struct Header {
    /// Where its literals lie in the arena. A dropped clause has none.
    start: u32,
    len: u32,
    entry: EntryId,
    /// The decision levels that a learnt clause spanned; 0 for a clause that stays.
    glue: u16,
    /// Whether it has taken part in a conflict since the last reduction.
    used: bool,
}

#[derive(Default)]
pub(super) struct Clauses {
    headers: Vec<Header>,
    arena: Vec<Literal>,
    droppable: Vec<ClauseRef>,
    vacant: Vec<ClauseRef>,
}

impl Clauses {
    pub fn add(&mut self, literals: &[Literal], entry: EntryId, glue: usize) -> ClauseRef {
        let (start, len) = (self.arena.len() as u32, literals.len() as u32);
        let header = Header { start, len, entry, glue: glue.try_into().unwrap_or(u16::MAX), used: false };
        self.arena.extend_from_slice(literals);
        let clause = self.vacant.pop().unwrap_or(ClauseRef(self.headers.len() as u32));
        match self.headers.get_mut(clause.0 as usize) {
            Some(vacant) => *vacant = header,
            None => self.headers.push(header),
        }
        self.droppable.extend((glue > KEPT_GLUE).then_some(clause));
        clause
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Literal] {
        let Header { start, len, .. } = self.headers[clause.0 as usize];
        &self.arena[start as usize..][..len as usize]
    }

    #[inline]
    pub fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Literal] {
        let Header { start, len, .. } = self.headers[clause.0 as usize];
        &mut self.arena[start as usize..][..len as usize]
    }

    /// The clause's entry in the log. Asking for it counts as a use.
    pub fn cite(&mut self, clause: ClauseRef) -> EntryId {
        let header = &mut self.headers[clause.0 as usize];
        header.used = true;
        header.entry
    }

    /// How many clauses could be dropped.
    pub fn droppable(&self) -> usize {
        self.droppable.len()
    }

    /// Drops half of those: first the unused, and then those that span the most levels. None may be a reason.
    pub fn reduce(&mut self) {
        self.droppable.sort_by_key(|clause| {
            let Header { used, glue, start, .. } = self.headers[clause.0 as usize];
            (!used, glue, Reverse(start))
        });
        for clause in self.droppable.split_off(self.droppable.len() / 2) {
            self.headers[clause.0 as usize].len = 0;
            self.vacant.push(clause);
        }
        let mut order: Vec<&mut Header> = self.headers.iter_mut().collect();
        order.sort_by_key(|header| header.start);
        let mut end = 0;
        for header in order {
            self.arena.copy_within(header.start as usize..(header.start + header.len) as usize, end as usize);
            (header.start, header.used) = (end, false);
            end += header.len;
        }
        self.arena.truncate(end as usize);
    }
}
