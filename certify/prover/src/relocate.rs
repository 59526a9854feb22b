//! Visits every mention of a term or a step, to find what is used or to move it.

use crate::proof::Lemma;
use pfns_kernel::{ClauseId, Equation, Linear, Lit, Node, Step, Term, TermId, Value};

/// Where terms and steps go. No two go to one place.
pub trait Positions {
    /// The new position of a term.
    fn term(&mut self, id: TermId) -> TermId;
    /// The new position of a step.
    fn clause(&mut self, id: ClauseId) -> ClauseId;
}

/// Something that mentions terms or steps of a proof.
pub trait Relocate {
    /// Replaces each position by the new one.
    fn relocate(&mut self, to: &mut impl Positions);
}

impl Relocate for TermId {
    fn relocate(&mut self, to: &mut impl Positions) {
        *self = to.term(*self);
    }
}

impl Relocate for ClauseId {
    fn relocate(&mut self, to: &mut impl Positions) {
        *self = to.clause(*self);
    }
}

impl Relocate for Lit {
    fn relocate(&mut self, to: &mut impl Positions) {
        *self = to.term(self.term()).lit().xor(self.is_negated());
    }
}

impl<T: Relocate> Relocate for [T] {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.iter_mut().for_each(|item| item.relocate(to));
    }
}

impl<T: Relocate> Relocate for Option<T> {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.as_mut_slice().relocate(to);
    }
}

impl Relocate for Value {
    fn relocate(&mut self, to: &mut impl Positions) {
        match self {
            Value::Int(id) => id.relocate(to),
            Value::Bool(lit) => lit.relocate(to),
        }
    }
}

impl Relocate for Linear {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.terms.iter_mut().for_each(|entry| entry.0.relocate(to));
        self.terms.sort_unstable_by_key(|entry| entry.0);
    }
}

impl Relocate for Term {
    fn relocate(&mut self, to: &mut impl Positions) {
        match self {
            Term::Variable(_) => {}
            Term::Linear(sum) | Term::Le(sum) => sum.relocate(to),
            Term::Max(a, b) | Term::Min(a, b) => (*a, *b) = (to.term(*a), to.term(*b)),
            Term::Div(a, _) => a.relocate(to),
            Term::Ite(condition, a, b) => {
                condition.relocate(to);
                (*a, *b) = (to.term(*a), to.term(*b));
            }
            Term::And(lits) => lits.relocate(to),
        }
    }
}

impl Relocate for Equation {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.variable.relocate(to);
        self.value.relocate(to);
        self.literals.relocate(to);
    }
}

impl Relocate for Lemma {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.id.relocate(to);
        self.clause.relocate(to);
    }
}

impl Relocate for Node {
    fn relocate(&mut self, to: &mut impl Positions) {
        let (Node::Bound(lit) | Node::Guard(lit) | Node::Connective(lit)) = self;
        lit.relocate(to);
    }
}

impl Relocate for Step {
    fn relocate(&mut self, to: &mut impl Positions) {
        match self {
            Step::Define(gate, _, atoms) => {
                gate.relocate(to);
                atoms.relocate(to);
            }
            Step::Resolve(clause, hints) => {
                clause.relocate(to);
                hints.relocate(to);
            }
            Step::Cut(clause) => clause.iter_mut().for_each(|entry| entry.0.relocate(to)),
            Step::Witness(equation, premise) => {
                equation.relocate(to);
                premise.relocate(to);
            }
            Step::Affine(rule, gates) => {
                rule.rows.relocate(to);
                rule.unknowns.iter_mut().for_each(|unknown| unknown.0.relocate(to));
                gates.relocate(to);
            }
            Step::Interval(rule, gates) => {
                rule.nodes.relocate(to);
                [&mut rule.unknown, &mut rule.residue, &mut rule.point].into_iter().for_each(|id| id.relocate(to));
                gates.relocate(to);
            }
            Step::Local(rule, gates) => {
                rule.nodes.relocate(to);
                gates.relocate(to);
            }
            _ => unreachable!("no engine writes another kind of step"),
        }
    }
}
