//! How each gate moves when some variables move: what a claim about a gate needs of its operands.

use super::ranges::Ranges;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_prover::logic::{operands, postorder};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};

/// How a term compares before and after a move. An integer term is never a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Claim {
    /// If the literal held before, it holds after.
    Keeps(Lit),
    /// Before ≤ after.
    Rises(TermId),
    /// After ≤ before.
    Falls(TermId),
}

impl Claim {
    pub fn moves(id: TermId, rises: bool) -> Claim {
        if rises { Claim::Rises(id) } else { Claim::Falls(id) }
    }

    pub fn term(self) -> TermId {
        match self {
            Claim::Keeps(lit) => lit.term(),
            Claim::Rises(id) | Claim::Falls(id) => id,
        }
    }
}

/// How the condition of `if c then a else b` bears on its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    /// a ≥ b in the context, so the value grows with c.
    Up,
    /// a ≤ b in the context.
    Down,
    /// c compares a with b, so the value is their `min` or their `max`.
    Extreme,
    Unknown,
}

/// The gates that depend on some *moving* terms.
pub(crate) struct Polarity {
    /// What the signs of the switches rest on.
    pub context: Lit,
    moving: FxHashSet<TermId>,
    open: FxHashSet<TermId>,
    closed: FxHashSet<TermId>,
    switches: FxHashMap<TermId, Switch>,
}

impl Polarity {
    /// Surveys the terms below `roots`. A moving term need not be a variable; what is below it is not read.
    pub fn new(terms: &Builder, context: Lit, roots: impl IntoIterator<Item = TermId>, moving: &[TermId]) -> Polarity {
        let moving: FxHashSet<TermId> = moving.iter().copied().collect();
        let (mut open, mut switches, mut ranges) = (moving.clone(), FxHashMap::default(), None);
        let mut closed = FxHashSet::default();
        for id in postorder(terms, roots, |id| moving.contains(&id), |_| false) {
            if operands(terms, id).any(|operand| open.contains(&operand)) {
                open.insert(id);
            } else {
                closed.insert(id);
            }
            if let Term::Ite(condition, a, b) = terms[id]
                && open.contains(&condition.term())
            {
                let gap = terms.form(a).minus(&terms.form(b));
                let switch = match gap.as_constant() {
                    Some(gap) if gap.is_negative() => Switch::Down,
                    Some(_) => Switch::Up,
                    None if compares(terms, condition, &gap) => Switch::Extreme,
                    None => match ranges.get_or_insert_with(|| Ranges::new(terms, &[context])).sum(terms, &gap) {
                        range if range.is_nonnegative() => Switch::Up,
                        range if range.is_nonpositive() => Switch::Down,
                        _ => Switch::Unknown,
                    },
                };
                switches.insert(id, switch);
            }
        }
        Polarity { context, moving, open, closed, switches }
    }

    /// Whether the term depends on a moving one, or is one.
    pub fn is_open(&self, id: TermId) -> bool {
        self.open.contains(&id)
    }

    /// The same, but a conjunction that was not surveyed counts as open. So callers may regroup what was.
    fn may_move(&self, terms: &Builder, id: TermId) -> bool {
        self.is_open(id) || (matches!(terms[id], Term::And(_)) && !self.closed.contains(&id))
    }

    pub fn is_moving(&self, id: TermId) -> bool {
        self.moving.contains(&id)
    }

    /// For an if-then-else gate whose condition is open.
    pub fn switch(&self, id: TermId) -> Option<Switch> {
        self.switches.get(&id).copied()
    }

    /// The claims that make a sum rise, or else fall.
    pub fn of_sum(&self, sum: &Linear, rises: bool) -> Vec<Claim> {
        let open = sum.terms.iter().filter(|entry| self.is_open(entry.0));
        open.map(|(id, coefficient)| Claim::moves(*id, coefficient.is_positive() == rises)).collect()
    }

    /// The claims about its open operands from which a claim about a gate follows.
    pub fn needs(&self, terms: &Builder, claim: Claim) -> Vec<Claim> {
        let (id, rises) = match claim {
            Claim::Keeps(lit) => (lit.term(), !lit.is_negated()),
            Claim::Rises(id) => (id, true),
            Claim::Falls(id) => (id, false),
        };
        let of = |operand: TermId| self.of_sum(&terms.form(operand), rises);
        match terms[id] {
            _ if self.is_moving(id) => Vec::new(),
            Term::Variable(_) => Vec::new(),
            Term::Linear(ref sum) => self.of_sum(sum, rises),
            Term::Le(ref sum) => self.of_sum(sum, !rises),
            Term::And(ref lits) => lits
                .iter()
                .filter(|lit| self.may_move(terms, lit.term()))
                .map(|lit| Claim::Keeps(lit.xor(!rises)))
                .collect(),
            Term::Max(a, b) | Term::Min(a, b) => [of(a), of(b)].concat(),
            Term::Div(a, _) => of(a),
            Term::Ite(condition, a, b) => {
                let kept = match self.switch(id) {
                    None | Some(Switch::Extreme) => vec![],
                    Some(Switch::Up) => vec![condition.xor(!rises)],
                    Some(Switch::Down) => vec![condition.xor(rises)],
                    Some(Switch::Unknown) => vec![condition, !condition],
                };
                [of(a), of(b), kept.into_iter().map(Claim::Keeps).collect()].concat()
            }
        }
    }

    /// The open `goals` and all that they need, operands first. Nothing is listed below a claim that is a `leaf`.
    pub fn plan(&self, terms: &Builder, goals: &[Claim], leaf: impl Fn(Claim) -> bool) -> Vec<Claim> {
        let (mut pending, mut seen, mut plan) = (goals.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(claim) = pending.pop() {
            if self.may_move(terms, claim.term()) && seen.insert(claim) {
                plan.push(claim);
                if !leaf(claim) {
                    pending.extend(self.needs(terms, claim));
                }
            }
        }
        plan.sort_unstable_by_key(|&claim| (claim.term(), claim));
        plan
    }

    /// Whether the `goals` hold whenever every moving term rises, or else falls. False is below true.
    pub fn follows(&self, terms: &Builder, goals: &[Claim], rising: bool) -> bool {
        let granted = |id: TermId| match terms[id].sort() {
            Sort::Int => Claim::moves(id, rising),
            Sort::Bool => Claim::Keeps(id.lit().xor(!rising)),
        };
        let plan = self.plan(terms, goals, |_| false);
        plan.into_iter().all(|claim| !self.is_moving(claim.term()) || claim == granted(claim.term()))
    }
}

/// Whether `condition` holds on one side of `gap` = 0 and fails on the other.
fn compares(terms: &Builder, condition: Lit, gap: &Linear) -> bool {
    let Some(sum) = terms.as_inequality(condition) else { return false };
    let multiple = |sum: &Linear| {
        let factor = gap.content();
        [sum.times(&factor), sum.times(&-&factor)].contains(gap)
    };
    multiple(&sum) || multiple(&sum.offset(&Int::MINUS_ONE))
}
