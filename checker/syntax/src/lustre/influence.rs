//! Finds the inputs of the first step that a condition can depend on, at that step or at any later one.
//!
//! The first steps are run on what is known without any input, such as a flag or a counter that guards `pre pre x`.
//! Then the conditions are traced back through those steps. A known term depends on nothing, and an `if` whose
//! condition is known on one branch.

use super::machine::Reach;
use pfns_kernel::{Int, Lit, Term, Value};
use pfns_terms::IntExt;

/// The steps that are run. Whatever a memory holds after them counts as read.
const STEPS: usize = 16;
/// A known value has at most this many words, which keeps the run cheap.
const KNOWN_WORDS: u64 = 2;

/// For each term, whether it is not 0 or false, where its value is known.
struct Known(Vec<Option<bool>>);

impl Known {
    fn truth(&self, lit: Lit) -> Option<bool> {
        self.0[lit.term().index()].map(|holds| holds != lit.is_negated())
    }

    fn has(&self, value: Value) -> bool {
        self.0[value.term().0.index()].is_some()
    }

    /// The operands that decide the value of a gate.
    fn deciding(&self, gate: &Term) -> Vec<Value> {
        let only = match *gate {
            Term::Ite(condition, a, b) => self.truth(condition).map(|holds| Value::Int(if holds { a } else { b })),
            Term::And(ref lits) => {
                lits.iter().find(|&&lit| self.truth(lit) == Some(false)).map(|&lit| Value::Bool(lit))
            }
            _ => None,
        };
        only.map_or_else(|| gate.operands().collect(), |only| vec![only])
    }
}

/// Runs one step from the memories' values, and leaves their next values in `state`.
fn step(terms: &[Term], reach: &Reach, state: &mut [Option<Int>]) -> Known {
    let (mut known, mut values) = (Known(vec![None; terms.len()]), vec![Int::ZERO; terms.len()]);
    for (memory, value) in reach.memories.iter().zip(&*state) {
        if let Some(value) = value {
            (known.0[memory.variable.index()], values[memory.variable.index()]) =
                (Some(!value.is_zero()), value.clone());
        }
    }
    for (index, gate) in terms.iter().enumerate().filter(|(_, term)| !matches!(term, Term::Variable(_))) {
        if reach.is_read[index] && known.deciding(gate).into_iter().all(|operand| known.has(operand)) {
            let value = gate.evaluate(&values);
            if value.words() <= KNOWN_WORDS {
                (known.0[index], values[index]) = (Some(!value.is_zero()), value);
            }
        }
    }
    for (memory, value) in reach.memories.iter().zip(state) {
        *value = known.has(memory.next).then(|| read(memory.next, values[memory.next.term().0.index()].clone()));
    }
    known
}

/// The value of an operand, from that of its term.
fn read(operand: Value, value: Int) -> Int {
    if matches!(operand, Value::Bool(lit) if lit.is_negated()) { &Int::ONE - &value } else { value }
}

/// For each term, whether its value at the first step can matter.
pub(super) fn read_at_first_step(terms: &[Term], reach: &Reach) -> Vec<bool> {
    let constant = |operand: Value| read(operand, terms[operand.term().0.index()].evaluate(&[]));
    let mut state: Vec<Option<Int>> = reach.memories.iter().map(|memory| Some(constant(memory.initial))).collect();
    let run: Vec<Known> = (0..STEPS).map(|_| step(terms, reach, &mut state)).collect();
    let mut is_read = reach.is_read.clone();
    for known in run.iter().rev() {
        let carried = reach.memories.iter().filter(|memory| is_read[memory.variable.index()]);
        let mut pending: Vec<_> = carried.map(|memory| memory.next.term().0).chain(reach.roots.clone()).collect();
        is_read.fill(false);
        while let Some(id) = pending.pop() {
            if known.0[id.index()].is_none() && !std::mem::replace(&mut is_read[id.index()], true) {
                pending.extend(known.deciding(&terms[id.index()]).into_iter().map(|operand| operand.term().0));
            }
        }
    }
    is_read
}
