//! Guesses inequalities that the simplex cannot see until a gate's branch is decided.
//!
//! Without them, a sum of n gates can take 2ⁿ conflicts. An if-then-else, a maximum and a minimum are all *switches*:
//! base + scale · s, where s is either some step or 0. The guesses are that a gate lies between its branches and
//! within their ranges, and that of two switches with the same step one is at most the other.

use super::Prover;
use super::literal::Literal;
use super::probe::Probe;
use crate::define::Side;
use crate::proof::Proof;
use crate::tuning::{IMPLIED_INDICATORS, TWINS};
use pfns_kernel::{Int, Linear, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// A gate that takes one of two values, as s = `part` / `scale`.
#[derive(Clone)]
struct Switch {
    /// s is the step where this holds, and 0 elsewhere.
    on: Literal,
    part: Linear,
    /// Positive.
    scale: Int,
}

impl Switch {
    /// The switch that is on where this one is off.
    fn complement(&self, step: &Linear) -> Switch {
        Switch { on: !self.on, part: step.times(&self.scale).minus(&self.part), scale: self.scale.clone() }
    }
}

/// `sum` ≤ 0, perhaps.
struct Guess {
    sum: Linear,
    cases: [Option<Literal>; 2],
}

/// What is known of the gates so far.
#[derive(Default)]
pub(super) struct Conjectures {
    /// How many columns have been looked at.
    seen: usize,
    /// The bound that each gate's operands gave it.
    ranges: FxHashMap<(TermId, Side), Int>,
    /// The switches of each step that is not constant.
    twins: FxHashMap<Linear, Vec<Switch>>,
    /// For each variable, a switch of step 1 that is on where it is true.
    indicators: FxHashMap<usize, Switch>,
    guesses: Vec<Guess>,
}

impl Conjectures {
    /// Guesses `low` ≤ `high`.
    fn order(&mut self, low: &Switch, high: &Switch) {
        let sum = low.part.times(&high.scale).add_scaled(&-&low.scale, &high.part);
        self.guesses.push(Guess { sum, cases: [Some(low.on), Some(!high.on)] });
    }

    /// Guesses every order between two switches of one step, and between one and the other's complement.
    fn compare(&mut self, switch: &Switch, twin: &Switch, step: &Linear) {
        for other in [twin.clone(), twin.complement(step)].iter().filter(|other| other.on != !switch.on) {
            self.order(switch, other);
            self.order(other, switch);
        }
    }

    fn add_twin(&mut self, switch: Switch, step: Linear) {
        let mut twins = self.twins.remove(&step).unwrap_or_default();
        if let Some(same) = twins.iter().find(|twin| twin.on.var() == switch.on.var()) {
            self.compare(&switch, same, &step);
        } else {
            twins.iter().rev().take(TWINS).for_each(|twin| self.compare(&switch, twin, &step));
            twins.push(switch);
        }
        self.twins.insert(step, twins);
    }

    /// Says whether it is the first with its condition.
    fn add_indicator(&mut self, switch: Switch) -> bool {
        let one = Linear::constant(Int::ONE);
        let switch = if switch.on.is_negated() { switch.complement(&one) } else { switch };
        match self.indicators.get(&switch.on.var()).cloned() {
            Some(twin) => self.compare(&switch, &twin, &one),
            None => return self.indicators.insert(switch.on.var(), switch).is_none(),
        }
        false
    }

    /// The switch of step 1 that is on where `literal` holds.
    fn indicator(&self, literal: Literal) -> Option<Switch> {
        let switch = self.indicators.get(&literal.var())?;
        Some(if literal.is_negated() { switch.complement(&Linear::constant(Int::ONE)) } else { switch.clone() })
    }
}

impl Prover {
    /// Starts a round of probes, with guesses about the gates that are new. The assumptions must be on the trail.
    pub(super) fn conjecture(&mut self, proof: &mut Proof) {
        let mut conditions = Vec::new();
        for column in std::mem::replace(&mut self.conjectures.seen, self.quantities.len())..self.quantities.len() {
            let Some(gate) = self.quantities[column].term else { continue };
            self.sat.work += 40;
            if !self.quantities[column].clauses.is_empty() {
                conditions.extend(self.study(&mut proof.terms, gate));
            }
        }
        conditions.into_iter().flat_map(|on| [on, !on]).for_each(|condition| self.follow(condition));
        self.backtrack(0);
        let mut probes = Vec::new();
        for Guess { sum, cases } in std::mem::take(&mut self.conjectures.guesses) {
            let atom = proof.terms.nonpositive(sum);
            if proof.terms.as_constant(atom).is_none() {
                probes.push(Probe { atom: self.load_atom(proof, atom), cases });
            }
        }
        self.probes.begin_round(probes, |atom| self.sat.value(atom).is_none());
    }

    /// Makes the guesses about one gate. Gives its condition, if it is the first indicator of that.
    fn study(&mut self, terms: &mut Builder, gate: TermId) -> Option<Literal> {
        let value = Linear::term(gate);
        let (on, a, b) = match terms[gate] {
            Term::Ite(condition, a, b) => (condition, a, b),
            Term::Max(a, b) => (terms.atom(value.minus(&terms.form(a))), a, b),
            Term::Min(a, b) => (terms.atom(terms.form(a).minus(&value)), a, b),
            _ => {
                self.study_range(terms, gate, None);
                return None;
            }
        };
        let (on, a, b) = (self.literal(on), terms.form(a), terms.form(b));
        if matches!(terms[gate], Term::Ite(..)) {
            for (branch, taken) in [(&a, on), (&b, !on)] {
                let sums = [Side::Lower, Side::Upper].map(|side| side.gap(&value, branch));
                self.conjectures.guesses.extend(sums.map(|sum| Guess { sum, cases: [Some(!taken), None] }));
            }
        }
        self.study_range(terms, gate, Some(on));

        // The step is a − b or b − a in lowest terms, with a positive lead.
        let difference = a.minus(&b);
        let lead = difference.terms.last().map_or(&difference.constant, |entry| &entry.1);
        let (on, base, difference) =
            if lead.is_negative() { (!on, a, difference.negated()) } else { (on, b, difference) };
        let scale = Some(difference.content().gcd(&difference.constant)).filter(|scale| !scale.is_zero())?;
        let entries = difference.terms.iter().map(|(id, c)| (*id, c.div_floor(&scale))).collect();
        let step = Linear { terms: entries, constant: difference.constant.div_floor(&scale) };
        let switch = Switch { on, part: value.minus(&base), scale };
        if step.terms.is_empty() {
            return self.conjectures.add_indicator(switch).then_some(on);
        }
        self.conjectures.add_twin(switch, step);
        None
    }

    /// Guesses that a gate is within the range that those of its operands give.
    fn study_range(&mut self, terms: &mut Builder, gate: TermId, on: Option<Literal>) {
        for side in [Side::Lower, Side::Upper] {
            let of = |operand: TermId| self.sum_limit(&terms.form(operand), side);
            let outer = |a: Int, b: Int| if side.beyond(&a, &b) { a } else { b };
            let inner = |a: Int, b: Int| if side.beyond(&a, &b) { b } else { a };
            let (limit, is_implied) = match (&terms[gate], side) {
                (&Term::Max(a, b), Side::Lower) | (&Term::Min(a, b), Side::Upper) => {
                    (of(a).into_iter().chain(of(b)).reduce(inner), true)
                }
                (&Term::Max(a, b) | &Term::Min(a, b) | &Term::Ite(_, a, b), _) => {
                    (of(a).zip(of(b)).map(|(a, b)| outer(a, b)), false)
                }
                (Term::Div(a, divisor), _) => (of(*a).map(|limit| limit.div_floor(divisor)), false),
                _ => (None, false),
            };
            let Some(limit) = limit else { continue };
            if !is_implied {
                let sum = side.gap(&Linear::term(gate), &Linear::constant(limit.clone()));
                self.conjectures.guesses.push(Guess { sum, cases: [on, None] });
            }
            self.conjectures.ranges.insert((gate, side), limit);
        }
    }

    /// The tighter of a term's bound on the trail and the one that its operands gave it.
    fn limit(&self, id: TermId, side: Side) -> Option<&Int> {
        let asserted = self.simplex.bounds.get(self.columns[&id], side).map(|bound| &bound.limit);
        let limits = asserted.into_iter().chain(self.conjectures.ranges.get(&(id, side)));
        limits.reduce(|a, b| if side.beyond(a, b) { b } else { a })
    }

    fn sum_limit(&self, sum: &Linear, side: Side) -> Option<Int> {
        sum.terms.iter().try_fold(sum.constant.clone(), |total, (id, factor)| {
            Some(&total + &(factor * self.limit(*id, side.flip_if(factor.is_negative()))?))
        })
    }

    /// Guesses that the indicator of `condition` is at most those of the first few conditions that it implies.
    fn follow(&mut self, condition: Literal) {
        if self.sat.value(condition).is_some() {
            return;
        }
        let (level, start) = (self.sat.levels.len(), self.sat.trail.len());
        self.decide(condition);
        if self.sat.propagate().is_none() {
            let low = self.conjectures.indicator(condition).expect("it has an indicator");
            let implied = self.sat.trail[start + 1..].iter().filter_map(|&literal| self.conjectures.indicator(literal));
            for high in implied.take(IMPLIED_INDICATORS).collect::<Vec<_>>() {
                self.conjectures.order(&low, &high);
            }
        }
        self.backtrack(level);
    }
}
