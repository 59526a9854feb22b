//! The cheapest of some feasible candidates, as terms, with the lemmas that say so. No lemma looks inside a candidate.

use super::lemmas::{add_up, nonpositive};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Term};
use pfns_prover::{Lemma, Proof, Side};
use pfns_terms::LinearExt;

pub(super) struct Entrant {
    pub feasible: Lit,
    pub cost: Linear,
}

pub(super) struct Contest {
    /// Some entrant is feasible.
    pub feasible: Lit,
    /// The least cost of a feasible entrant.
    pub least: Linear,
    /// By entrant; `None` for one that is never feasible.
    pub placings: Vec<Option<Placing>>,
}

/// How one entrant fares. The comparisons in its lemmas are [`nonpositive`] literals, and are to be read by unit
/// propagation.
pub(super) struct Placing {
    /// It beats all later ones. The first that wins is the best, and the last always wins.
    pub wins: Lit,
    /// It is feasible ⇒ the contest is feasible, and `least` ≤ its cost.
    pub no_better: Vec<Lemma>,
    /// The contest is feasible ∧ it is the first that wins ⇒ it is feasible, and its cost ≤ `least`.
    pub exact: Vec<Lemma>,
}

/// One entrant against the best of the later ones.
struct Round {
    best: Entrant,
    /// The entrant, then the later ones.
    sides: [Placing; 2],
}

impl Contest {
    pub fn new(proof: &mut Proof, entrants: &[Entrant]) -> Result<Contest> {
        let never = proof.terms.constant(false);
        let mut running: Vec<usize> = (0..entrants.len()).filter(|&at| entrants[at].feasible != never).collect();
        let mut placings: Vec<Option<Placing>> = entrants.iter().map(|_| None).collect();
        let Some(last) = running.pop() else {
            return Ok(Contest { feasible: never, least: Linear::constant(Int::ZERO), placings });
        };
        let mut rounds: Vec<Round> = Vec::new();
        for &at in running.iter().rev() {
            let later = rounds.last().map_or(&entrants[last], |round| &round.best);
            rounds.push(Round::new(proof, &entrants[at], later)?);
        }
        let best = rounds.last().map_or(&entrants[last], |round| &round.best);
        let best = Entrant { feasible: best.feasible, cost: best.cost.clone() };

        // How the best of the entrants from here on fares in the whole contest.
        let mut tail = Placing { wins: !never, no_better: Vec::new(), exact: Vec::new() };
        let mut lost = Vec::new();
        for (depth, &at) in running.iter().enumerate() {
            let index = rounds.len() - 1 - depth;
            let (round, later) = (&rounds[index], index.checked_sub(1).map_or(&entrants[last], |i| &rounds[i].best));
            let link = Link { whole: &best, through: &round.best, outer: &tail, lost: &lost };
            placings[at] = Some(link.extend(proof, &round.sides[0], &entrants[at])?);
            tail = Placing { wins: !never, ..link.extend(proof, &round.sides[1], later)? };
            lost.push(round.sides[1].wins);
        }
        placings[last] = Some(tail);
        Ok(Contest { feasible: best.feasible, least: best.cost, placings })
    }
}

/// How the best of a round fares in the whole contest.
struct Link<'a> {
    whole: &'a Entrant,
    through: &'a Entrant,
    outer: &'a Placing,
    /// No earlier entrant wins.
    lost: &'a [Lit],
}

impl Link<'_> {
    /// How one side of that round fares in the whole contest.
    fn extend(&self, proof: &mut Proof, inner: &Placing, entrant: &Entrant) -> Result<Placing> {
        let mut placing = Placing { wins: inner.wins, no_better: inner.no_better.clone(), exact: inner.exact.clone() };
        if self.lost.is_empty() {
            return Ok(placing);
        }
        let chosen = [self.lost, &[inner.wins, self.whole.feasible]].concat();
        let costs = [&self.whole.cost, &self.through.cost, &entrant.cost];
        for (lemmas, outer, side) in [
            (&mut placing.no_better, &self.outer.no_better, Side::Upper),
            (&mut placing.exact, &self.outer.exact, Side::Lower),
        ] {
            let [first, second, both] =
                [(0, 1), (1, 2), (0, 2)].map(|(a, b)| nonpositive(&mut proof.terms, side.gap(costs[a], costs[b])));
            let sum = add_up(proof, &[first, second], both);
            let known: Vec<&Lemma> = lemmas.iter().chain(outer).chain(&sum).collect();
            let (premises, feasible) = match side {
                Side::Upper => (&[entrant.feasible][..], self.whole.feasible),
                Side::Lower => (&chosen[..], entrant.feasible),
            };
            *lemmas =
                vec![proof.through(&[], &known, premises, feasible)?, proof.through(&[], &known, premises, both)?];
        }
        Ok(placing)
    }
}

impl Round {
    fn new(proof: &mut Proof, entrant: &Entrant, later: &Entrant) -> Result<Round> {
        let terms = &mut proof.terms;
        let cheaper = !nonpositive(terms, later.cost.minus(&entrant.cost));
        let preferred = terms.or(vec![!later.feasible, cheaper]);
        // An entrant that is never cheaper wins by default; if it is not feasible either, the choice does not matter.
        let by_default = terms.as_constant(cheaper) == Some(false);
        let wins = if by_default { preferred } else { terms.and(vec![entrant.feasible, preferred]) };
        let feasible = terms.or(vec![entrant.feasible, later.feasible]);
        let best = Entrant { feasible, cost: terms.ite(wins, entrant.cost.clone(), later.cost.clone()) };

        let mut facts = Vec::new();
        if let [(gate, _)] = best.cost.terms[..]
            && best.cost != entrant.cost
            && best.cost != later.cost
            && matches!(proof.terms[gate], Term::Ite(..))
        {
            facts.extend([Side::Lower, Side::Upper].into_iter().flat_map(|side| proof.gate_bounds(gate, side)));
        }
        // best ≤ later ≤ entrant if the entrant is no cheaper, and best ≤ entrant < later if it is.
        let [below_entrant, below_later] =
            [entrant, later].map(|side| nonpositive(&mut proof.terms, best.cost.minus(&side.cost)));
        facts.extend(add_up(proof, &[below_later, !cheaper], below_entrant));
        facts.extend(add_up(proof, &[below_entrant, cheaper], below_later));

        let (gates, facts) = ([wins, preferred, feasible], facts.iter().collect::<Vec<_>>());
        let mut side = |wins: Lit, side: &Entrant, below: Lit| -> Result<Placing> {
            let above = nonpositive(&mut proof.terms, side.cost.minus(&best.cost));
            let (running, chosen) = ([side.feasible], [wins, feasible]);
            let mut prove = |premises: &[Lit], goal: Lit| proof.through(&gates, &facts, premises, goal);
            let no_better = vec![prove(&running, feasible)?, prove(&running, below)?];
            Ok(Placing { wins, no_better, exact: vec![prove(&chosen, side.feasible)?, prove(&chosen, above)?] })
        };
        let sides = [side(wins, entrant, below_entrant)?, side(!wins, later, below_later)?];
        Ok(Round { best, sides })
    }
}
