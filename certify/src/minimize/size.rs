//! The two measures of a circuit: its gates, and the operations of the code that is emitted for it.

use super::plan::Circuit;
use crate::tuning::{GATE_WEIGHT, REPEAT_FRACTION};
use pfns_kernel::{Linear, Lit, Term, TermId};
use pfns_prover::logic::{below, operands};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Size {
    /// As `--json` counts them.
    pub gates: usize,
    /// About how many binary operations there are.
    pub operations: usize,
    /// Those of them that the outputs need. A shorter `realizable` is not worth longer outputs.
    for_outputs: usize,
}

impl Size {
    /// With the context, where the certificate's `realizable` will mention it.
    pub fn of(terms: &Builder, circuit: &Circuit) -> Size {
        let context = terms.as_constant(circuit.realizable).is_none().then_some(circuit.context.term());
        let roots = || circuit.roots().map(|root| root.term().0).chain(context);
        let gates = below(terms, roots()).into_iter().filter(|&id| is_gate(&terms[id])).count();
        let mut seen = FxHashSet::default();
        let for_outputs =
            new_operations(terms, circuit.outputs.iter().map(|output| output.1.term().0).collect(), &mut seen);
        Size { gates, operations: for_outputs + new_operations(terms, roots().collect(), &mut seen), for_outputs }
    }

    /// One term, without its operands.
    pub fn of_gate(terms: &Builder, id: TermId) -> Size {
        Size { gates: is_gate(&terms[id]).into(), operations: plain_operations(&terms[id]), for_outputs: 0 }
    }

    /// Both measures in one number.
    pub fn weight(self) -> usize {
        GATE_WEIGHT * self.gates + self.operations
    }

    /// Whether one measure is less, and none is greater.
    pub fn is_below(self, other: Size) -> bool {
        let has_fewer_operations = self.operations <= other.operations && self.for_outputs <= other.for_outputs;
        self != other && self.gates <= other.gates && has_fewer_operations
    }

    /// Whether so much has gone that there may be more to find.
    pub fn is_much_below(self, other: Size) -> bool {
        self.weight() + other.weight() / REPEAT_FRACTION < other.weight()
    }
}

impl std::ops::AddAssign for Size {
    fn add_assign(&mut self, other: Size) {
        self.gates += other.gates;
        self.operations += other.operations;
    }
}

/// The operations at and below `pending` that have not been `seen`.
fn new_operations(terms: &Builder, mut pending: Vec<TermId>, seen: &mut FxHashSet<TermId>) -> usize {
    let mut operations = 0;
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            operations += emitted(terms, id, &mut pending);
        }
    }
    operations
}

fn is_gate(term: &Term) -> bool {
    term.operands().next().is_some()
}

/// The operations that compute `sum`, or that compare it with 0.
pub(super) fn sum_operations(sum: &Linear, compared: bool) -> usize {
    if sum.terms.is_empty() {
        return 0;
    }
    let products = sum.terms.iter().filter(|entry| !entry.1.abs().is_one()).count();
    let negative = sum.terms.iter().filter(|entry| entry.1.is_negative()).count();
    let needs_zero = match compared {
        true => negative == 0 || negative == sum.terms.len(),
        false => negative == sum.terms.len() && products == 0,
    };
    products + sum.terms.len() - usize::from(sum.constant.is_zero() && !needs_zero)
}

fn plain_operations(term: &Term) -> usize {
    match term {
        Term::Variable(_) => 0,
        Term::Linear(sum) => sum_operations(sum, false),
        Term::Le(sum) => sum_operations(sum, true),
        Term::Div(..) => 1,
        Term::Ite(..) => 2,
        Term::Max(..) | Term::Min(..) => 3,
        Term::And(lits) => lits.len().saturating_sub(1),
    }
}

/// The operations of a term in emitted code, which has absolute values, equations and choices between Booleans.
/// Adds the terms that they read to `read`.
fn emitted(terms: &Builder, id: TermId, read: &mut Vec<TermId>) -> usize {
    if let Some(operand) = absolute(terms, id) {
        read.push(operand);
        return 1;
    }
    if let Some([condition, a, b]) = choice(terms, id) {
        read.extend([condition, a, b].map(Lit::term));
        return if a == !b { 1 } else { 2 };
    }
    let Term::And(lits) = &terms[id] else {
        read.extend(operands(terms, id));
        return plain_operations(&terms[id]);
    };
    let (before, mut halves) = (read.len(), FxHashSet::default());
    for &lit in lits {
        let inequality = terms.as_inequality(lit);
        if !inequality.as_ref().is_some_and(|sum| halves.contains(&sum.negated())) {
            halves.extend(inequality);
            read.push(lit.term());
        }
    }
    (read.len() - before).saturating_sub(1)
}

/// The a of max(a, −a), written with the fewer operations.
pub(super) fn absolute(terms: &Builder, id: TermId) -> Option<TermId> {
    let Term::Max(a, b) = terms[id] else { return None };
    let cheaper = [a, b].into_iter().min_by_key(|&side| sum_operations(&terms.form(side), false));
    cheaper.filter(|_| terms.form(a) == terms.form(b).negated())
}

/// The c, a and b of a conjunction that [`Builder::choose`] could have made of them.
pub(super) fn choice(terms: &Builder, id: TermId) -> Option<[Lit; 3]> {
    let pair = |id: TermId| if let Term::And(lits) = &terms[id] { <[Lit; 2]>::try_from(&lits[..]).ok() } else { None };
    let [then, otherwise] = pair(id)?.map(|lit| pair(lit.term()).filter(|_| lit.is_negated()));
    let (then, otherwise) = (then?, otherwise?);
    [then, [then[1], then[0]]].into_iter().find_map(|[condition, a]| {
        let at = otherwise.iter().position(|&lit| lit == !condition)?;
        Some([condition, !a, !otherwise[1 - at]])
    })
}
