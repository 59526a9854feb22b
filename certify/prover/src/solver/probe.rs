//! Tests conjectures by the search itself, once a query has turned out to be hard.
//!
//! A probe denies the conjecture and decides the branches of its gates. If every such case ends in a conflict, ordinary
//! learning has proved it, with the ordinary steps. If one does not, the probe ends and the atom stays idle.

use super::Prover;
use super::literal::Literal;
use crate::tuning::{CONFLICTS_BEFORE_PROBES, PROBE_BACKOFF, PROBES_PER_CONFLICT};

/// An inequality that may hold in each case of one or two gates.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub atom: Literal,
    /// A literal that picks the branch of each gate.
    pub cases: [Option<Literal>; 2],
}

#[derive(Default)]
pub(super) struct Probes {
    all: Vec<Probe>,
    /// How many of them the current round has dealt with.
    done: usize,
    /// The conflicts outside probes: in all, in this query, and at the last round.
    pub conflicts: u64,
    in_query: u64,
    at_last_round: u64,
    rounds_in_query: u32,
}

impl Probes {
    pub fn begin_query(&mut self) {
        (self.done, self.in_query, self.rounds_in_query) = (self.all.len(), 0, 0);
    }

    pub fn count_conflict(&mut self) {
        let searching = u64::from(self.done == self.all.len());
        (self.conflicts, self.in_query) = (self.conflicts + searching, self.in_query + searching);
    }

    /// Whether the search has taken enough conflicts to pay for a round.
    pub fn are_due(&self) -> bool {
        let wait = CONFLICTS_BEFORE_PROBES.saturating_mul(PROBE_BACKOFF.saturating_pow(self.rounds_in_query));
        self.in_query >= wait && self.conflicts - self.at_last_round >= (self.all.len() / PROBES_PER_CONFLICT) as u64
    }

    /// Starts a round with these new probes, and the old ones that `is_open` keeps.
    pub fn begin_round(&mut self, new: Vec<Probe>, is_open: impl Fn(Literal) -> bool) {
        self.all.extend(new);
        self.all.retain(|probe| is_open(probe.atom));
        (self.done, self.at_last_round) = (0, self.conflicts);
        self.rounds_in_query += 1;
    }
}

impl Prover {
    /// The next decision of the current round. The assumptions take the levels up to `base`.
    pub(super) fn next_probe(&mut self, base: usize) -> Option<Literal> {
        while let Some(&Probe { atom, cases }) = self.probes.all.get(self.probes.done) {
            let settled = self.sat.value(atom).is_some() && self.sat.level(atom) <= base;
            let open = [Some(!atom), cases[0], cases[1]]
                .into_iter()
                .flatten()
                .find(|&literal| self.sat.value(literal).is_none());
            if !settled && open.is_some() {
                return open;
            }
            self.backtrack(base);
            self.probes.done += 1;
        }
        None
    }
}
