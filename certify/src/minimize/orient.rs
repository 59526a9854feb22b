//! Moves signs and addends through gates, to where they take the fewest sums.
//!
//! A maximum, a minimum or an if-then-else g over a and b is s·g′ + L, where s is ±1, L is any sum, and g′ is a gate
//! over s·(a − L) and s·(b − L). So −max(−a, −b) is min(a, b), and x + max(0, y − x) is max(x, y). For a quotient by k
//! the dividend loses k·L. A local search picks s and L for each gate.

use super::cares::Cares;
use super::plan::{Circuit, Draft, Plan, Reason, integer_operands, like};
use super::size::{Size, absolute, sum_operations};
use crate::error::Result;
use crate::linear::divided;
use crate::tuning::{GATE_WEIGHT, MOVE_WORK, MOVED_USERS, ORIENT_ROUNDS, REBUILD_WORK};
use pfns_kernel::{Int, Linear, Term, TermId, Value};
use pfns_prover::Proof;
use pfns_prover::logic::below;
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// Costs are in these parts of an operation, so that those who share a sum can each bear their part.
const PARTS: usize = 720;

pub(super) fn plan(proof: &mut Proof, circuit: &Circuit) -> Result<Option<Plan>> {
    let order = below(&proof.terms, circuit.roots().map(|root| root.term().0));
    let start = Layout::new(&proof.terms, circuit, &order);
    // A chain of negated gates gains only once all of it is mirrored, which no single step shows.
    let mut mirrored = start.clone();
    let has_mirrored = mirrored.mirror_negated(&proof.terms);
    let mut plans = Vec::new();
    for (mut layout, mut has_moved) in [(start, false)].into_iter().chain(has_mirrored.then_some((mirrored, true))) {
        for _ in 0..ORIENT_ROUNDS {
            let has_gained = layout.improve(&proof.terms);
            proof.meter.spend(MOVE_WORK * std::mem::take(&mut layout.work))?;
            if !has_gained {
                break;
            }
            has_moved = true;
        }
        if has_moved {
            proof.meter.spend(REBUILD_WORK * order.len())?;
            plans.extend(layout.build(&mut proof.terms, &order).finish(circuit, Cares::default()));
        }
    }
    Ok(plans.into_iter().min_by_key(|plan| Size::of(&proof.terms, &plan.circuit).weight()))
}

/// What a sum is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    /// An output or a gate's operand. It is a gate, unless it is a constant or a bare term.
    Value,
    Comparison,
}

/// A place for a sum. Its gates stand for their moved versions.
#[derive(Clone)]
struct Slot {
    sum: Linear,
    purpose: Purpose,
}

impl Slot {
    fn key(&self) -> u64 {
        FxBuildHasher.hash_one((&self.sum, self.purpose))
    }

    fn cost(&self) -> usize {
        let operations = sum_operations(&self.sum, self.purpose == Purpose::Comparison);
        operations + if operations > 0 && self.purpose == Purpose::Value { GATE_WEIGHT } else { 0 }
    }
}

/// g = s·g′ + L.
#[derive(Clone, PartialEq)]
struct Move {
    mirror: bool,
    addend: Linear,
}

#[derive(Clone)]
struct Gate {
    term: TermId,
    /// The slots of its integer operands.
    operands: Vec<usize>,
    is_mirrored: bool,
}

#[derive(Clone, Default)]
struct Layout {
    slots: Vec<Slot>,
    gates: Vec<Gate>,
    /// For each gate, the slots that mention it, and perhaps some that no longer do.
    users: FxHashMap<TermId, Vec<usize>>,
    /// How many slots have each key.
    counts: FxHashMap<u64, usize>,
    /// The slots looked at since this was last charged.
    work: usize,
}

impl Layout {
    fn new(terms: &Builder, circuit: &Circuit, order: &[TermId]) -> Layout {
        let mut layout = Layout::default();
        for &term in order {
            match &terms[term] {
                Term::Le(sum) => drop(layout.add(sum.clone(), Purpose::Comparison)),
                Term::Variable(_) | Term::Linear(_) | Term::And(_) => {}
                gate => {
                    let operands =
                        integer_operands(gate).map(|id| layout.add(terms.form(id), Purpose::Value)).collect();
                    layout.gates.push(Gate { term, operands, is_mirrored: false });
                    layout.users.insert(term, Vec::new());
                }
            }
        }
        for root in circuit.roots() {
            if let Value::Int(id) = root {
                layout.add(terms.form(id), Purpose::Value);
            }
        }
        layout
    }

    fn add(&mut self, sum: Linear, purpose: Purpose) -> usize {
        let (at, slot) = (self.slots.len(), Slot { sum, purpose });
        *self.counts.entry(slot.key()).or_default() += 1;
        self.slots.push(slot);
        self.note_user(at);
        at
    }

    fn note_user(&mut self, at: usize) {
        for (id, _) in &self.slots[at].sum.terms {
            self.users.get_mut(id).into_iter().for_each(|users| users.push(at));
        }
    }

    fn users_of(&mut self, gate: TermId) -> Vec<usize> {
        let users = self.users.entry(gate).or_default();
        users.retain(|&at| !self.slots[at].sum.coefficient(gate).is_zero());
        users.sort_unstable();
        users.dedup();
        users.clone()
    }

    /// Mirrors each gate whose operands have more negative summands than positive ones, from the inputs up.
    fn mirror_negated(&mut self, terms: &Builder) -> bool {
        let mut has_mirrored = false;
        for index in 0..self.gates.len() {
            let Gate { term, operands, .. } = &self.gates[index];
            let summands = operands.iter().flat_map(|&at| &self.slots[at].sum.terms);
            let balance: isize = summands.map(|entry| if entry.1.is_negative() { -1 } else { 1 }).sum();
            if balance < 0 && absolute(terms, *term).is_none() {
                let (users, mirror) =
                    (self.users_of(*term), Move { mirror: true, addend: Linear::constant(Int::ZERO) });
                self.make(terms, index, &users, &mirror);
                has_mirrored = true;
            }
        }
        has_mirrored
    }

    /// Makes the best move at each gate. Says whether there was one.
    fn improve(&mut self, terms: &Builder) -> bool {
        let mut has_gained = false;
        for index in 0..self.gates.len() {
            let users = self.users_of(self.gates[index].term);
            let touched = || self.gates[index].operands.iter().chain(&users).map(|&at| &self.slots[at]);
            let mut least = touched().map(|slot| PARTS * slot.cost() / self.counts[&slot.key()]).sum::<usize>();
            if least == 0 || users.len() > MOVED_USERS || absolute(terms, self.gates[index].term).is_some() {
                continue;
            }
            let (old, mut best): (Vec<u64>, _) = (touched().map(Slot::key).collect(), None);
            for candidate in self.moves(terms, &self.gates[index], &users) {
                let cost = self.cost_in_place_of(&self.moved(terms, &self.gates[index], &users, &candidate), &old);
                self.work += old.len();
                if cost < least {
                    (least, best) = (cost, Some(candidate));
                }
            }
            if let Some(best) = best {
                self.make(terms, index, &users, &best);
                has_gained = true;
            }
        }
        has_gained
    }

    /// The part of the cost that `new` slots would bear, if they took the place of those with the `old` keys.
    fn cost_in_place_of(&self, new: &[Slot], old: &[u64]) -> usize {
        let keys: Vec<u64> = new.iter().map(Slot::key).collect();
        let among = |keys: &[u64], key: u64| keys.iter().filter(|&&other| other == key).count();
        let sharers = |key: u64| self.counts.get(&key).copied().unwrap_or(0) - among(old, key) + among(&keys, key);
        new.iter().zip(&keys).map(|(slot, &key)| PARTS * slot.cost() / sharers(key)).sum()
    }

    /// The moves worth a look: those that leave an operand or a user with fewer summands.
    fn moves(&self, terms: &Builder, gate: &Gate, users: &[usize]) -> Vec<Move> {
        let operands: Vec<&Linear> = gate.operands.iter().map(|&at| &self.slots[at].sum).collect();
        let mut addends = vec![Linear::constant(Int::ZERO)];
        match (&terms[gate.term], &operands[..]) {
            (Term::Div(_, k), [dividend]) => {
                let whole = dividend.terms.iter().filter(|entry| entry.1.mod_floor(k).is_zero());
                let terms = whole.map(|(id, coefficient)| (*id, coefficient.div_floor(k))).collect();
                addends.push(Linear { terms, constant: dividend.constant.div_floor(k) });
            }
            (_, [a, b]) => {
                let shared = a.terms.iter().filter(|(id, coefficient)| b.coefficient(*id) == *coefficient);
                let shared: Vec<(TermId, Int)> = shared.cloned().collect();
                let constants = [&Int::ZERO, &a.constant, &b.constant];
                addends.extend(constants.map(|constant| Linear { terms: shared.clone(), constant: constant.clone() }));
                addends.extend([(*a).clone(), (*b).clone()]);
            }
            _ => {}
        }
        for sum in users.iter().map(|&at| &self.slots[at].sum) {
            let sign = sum.coefficient(gate.term);
            if sign.abs().is_one() {
                let earlier = sum.terms.iter().take_while(|entry| entry.0 < gate.term).cloned().collect();
                addends.push(Linear { terms: earlier, constant: sum.constant.clone() }.times(&-&sign));
            }
        }
        let mut moves = Vec::new();
        for (at, addend) in addends.iter().enumerate() {
            if !addends[..at].contains(addend) {
                moves.extend([false, true].map(|mirror| Move { mirror, addend: addend.clone() }));
            }
        }
        moves.split_off(1)
    }

    /// What a move makes of the gate's operands, and then of its users.
    fn moved(&self, terms: &Builder, gate: &Gate, users: &[usize], Move { mirror, addend }: &Move) -> Vec<Slot> {
        let divisor = if let Term::Div(_, divisor) = &terms[gate.term] { divisor } else { &Int::ONE };
        let operands = gate.operands.iter().map(|&at| {
            let sum = self.slots[at].sum.add_scaled(&-divisor, addend);
            Slot {
                sum: if *mirror { sum.negated().offset(&(divisor - &Int::ONE)) } else { sum },
                purpose: Purpose::Value,
            }
        });
        let change = addend.add_scaled(&Int::new(if *mirror { -2 } else { 0 }), &Linear::term(gate.term));
        let users = users.iter().map(|&at| {
            let Slot { sum, purpose } = &self.slots[at];
            Slot { sum: sum.add_scaled(&sum.coefficient(gate.term), &change), purpose: *purpose }
        });
        operands.chain(users).collect()
    }

    fn make(&mut self, terms: &Builder, index: usize, users: &[usize], step: &Move) {
        let moved = self.moved(terms, &self.gates[index], users, step);
        self.gates[index].is_mirrored ^= step.mirror;
        for (at, slot) in self.gates[index].operands.clone().into_iter().chain(users.iter().copied()).zip(moved) {
            *self.counts.entry(slot.key()).or_default() += 1;
            let old = std::mem::replace(&mut self.slots[at], slot);
            self.counts.entry(old.key()).and_modify(|count| *count -= 1);
            self.note_user(at);
        }
    }

    /// Builds the moved gates. An old gate's addend is what its first operand's image has beyond the new operand.
    fn build(&self, terms: &mut Builder, order: &[TermId]) -> Draft {
        let (mut draft, mut gates) = (Draft::default(), self.gates.iter().peekable());
        let mut built: FxHashMap<TermId, Linear> = FxHashMap::default();
        for &id in order {
            let Some(gate) = gates.next_if(|gate| gate.term == id) else {
                draft.rebuild(terms, id);
                continue;
            };
            let operands: Vec<Linear> = gate.operands.iter().map(|&at| over(&self.slots[at].sum, &built)).collect();
            let first = integer_operands(&terms[id]).next().expect("an integer gate has an integer operand");
            let divisor = if let Term::Div(_, divisor) = &terms[id] { divisor.clone() } else { Int::ONE };
            let (sign, rounding) =
                if gate.is_mirrored { (Int::MINUS_ONE, &Int::ONE - &divisor) } else { (Int::ONE, Int::ZERO) };
            let beyond = draft.images.form(terms, first).add_scaled(&-&sign, &operands[0]).offset(&rounding);
            let new = like(terms, id, &draft.images, operands, gate.is_mirrored);
            let image = terms.int(divided(&beyond, &divisor).add_scaled(&sign, &new));
            let reason =
                Reason::Rebuilt { gate: new.terms.first().map(|entry| entry.0), is_mirrored: gate.is_mirrored };
            draft.set(terms, id, Value::Int(image), reason);
            built.insert(id, new);
        }
        draft
    }
}

/// `sum` with each gate replaced by the one that was built for it.
fn over(sum: &Linear, built: &FxHashMap<TermId, Linear>) -> Linear {
    let form = |id: TermId| built.get(&id).cloned().unwrap_or_else(|| Linear::term(id));
    let forms: Vec<Linear> = sum.terms.iter().map(|entry| form(entry.0)).collect();
    let parts: Vec<(&Int, &Linear)> = sum.terms.iter().map(|entry| &entry.1).zip(&forms).collect();
    Linear::sum(&parts, sum.constant.clone())
}
