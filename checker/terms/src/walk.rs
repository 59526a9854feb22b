//! Passes over an array of terms, without recursion.

use pfns_kernel::{Linear, Statement, Term, TermId};

/// The terms that a statement names.
pub fn statement_roots(statement: &Statement) -> impl Iterator<Item = TermId> + '_ {
    let objectives = statement.objectives.iter().map(|objective| objective.term);
    [statement.assumptions.term(), statement.requirements.term()].into_iter().chain(objectives)
}

/// For each term, whether it is a root or lies below one.
pub fn cone(terms: &[Term], roots: impl IntoIterator<Item = TermId>) -> Vec<bool> {
    let mut used = vec![false; terms.len()];
    roots.into_iter().for_each(|root| used[root.index()] = true);
    for (index, term) in terms.iter().enumerate().rev() {
        if used[index] {
            term.operands().for_each(|operand| used[operand.term().0.index()] = true);
        }
    }
    used
}

/// Moves a term's operands to new positions. `position` must keep their order.
pub fn renumber(term: &mut Term, position: impl Fn(TermId) -> TermId) {
    let lit = |lit: &mut pfns_kernel::Lit| *lit = position(lit.term()).lit().xor(lit.is_negated());
    match term {
        Term::Variable(_) => {}
        Term::Linear(Linear { terms, .. }) | Term::Le(Linear { terms, .. }) => {
            terms.iter_mut().for_each(|entry| entry.0 = position(entry.0));
        }
        Term::Max(a, b) | Term::Min(a, b) => (*a, *b) = (position(*a), position(*b)),
        Term::Div(a, _) => *a = position(*a),
        Term::Ite(condition, a, b) => {
            lit(condition);
            (*a, *b) = (position(*a), position(*b));
        }
        Term::And(lits) => lits.iter_mut().for_each(lit),
    }
}
