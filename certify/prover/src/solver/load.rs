//! Turns terms into clauses and simplex rows.

use super::Prover;
use super::clauses::ClauseRef;
use super::literal::Literal;
use super::log::Entry;
use super::simplex::{Column, Entries};
use crate::define::{Definition, Side, definitions};
use crate::logic::postorder;
use crate::proof::Proof;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_terms::{IntExt, LinearExt};

/// What a Boolean variable of the prover stands for.
pub(super) enum Meaning {
    /// A variable of the spec, or a gate that is kept opaque.
    Free,
    /// A conjunction, with the clause that makes it true.
    And(ClauseRef),
    /// column ≤ limit.
    Bound(Column, Int),
    /// The same as a literal in normal form.
    Alias(Literal),
    /// An inequality without terms.
    Constant,
}

/// What a column of the simplex stands for: an integer term, or a combination of those.
#[derive(Default)]
pub(super) struct Quantity {
    pub term: Option<TermId>,
    /// The term's defining clauses.
    pub clauses: Vec<ClauseRef>,
    /// The atoms "column ≤ limit", by increasing limit.
    atoms: Vec<(Int, Literal)>,
}

impl Quantity {
    /// The strongest literal of an atom that follows from a bound.
    pub fn implied_by(&self, side: Side, limit: &Int) -> Option<Literal> {
        let at = self.atoms.partition_point(|atom| atom.0 < *limit);
        match side {
            Side::Upper => self.atoms.get(at).map(|atom| atom.1),
            Side::Lower => at.checked_sub(1).map(|at| !self.atoms[at].1),
        }
    }
}

impl Prover {
    /// The prover's name for `lit`, once everything below it is loaded. Returns to level 0 if there is anything to load.
    pub(super) fn load(&mut self, proof: &mut Proof, lit: Lit) -> Literal {
        if !self.literals.contains_key(&lit.term()) {
            self.backtrack(0);
            let loaded = |id| self.literals.contains_key(&id) || self.columns.contains_key(&id);
            let leaf = |id| match proof.terms[id] {
                Term::Linear(_) | Term::Le(_) => !self.arithmetic,
                _ => self.opaque.contains(&id),
            };
            for id in postorder(&proof.terms, [lit.term()], loaded, leaf) {
                self.load_term(proof, id);
            }
        }
        self.literal(lit)
    }

    pub(super) fn literal(&self, lit: Lit) -> Literal {
        Literal::new(self.literals[&lit.term()].var(), lit.is_negated())
    }

    fn add_variable(&mut self, id: TermId, meaning: Meaning) -> Literal {
        let literal = self.sat.add_variable(id);
        self.literals.insert(id, literal);
        self.meanings.push(meaning);
        literal
    }

    fn load_term(&mut self, proof: &mut Proof, id: TermId) {
        self.sat.work += 20;
        match &proof.terms[id] {
            Term::Linear(_) => {}
            Term::Le(_) if self.arithmetic => _ = self.load_atom(proof, id.lit()),
            Term::And(operands) if operands.is_empty() || !self.opaque.contains(&id) => {
                let gate = self.add_variable(id, Meaning::Free);
                let mut all = vec![gate];
                for (case, &operand) in (0..).zip(operands) {
                    let (operand, entry) = (self.literal(operand), self.sat.log.push(Entry::Define(id, case, vec![])));
                    self.sat.add_clause(&mut [!gate, operand], entry);
                    all.push(!operand);
                }
                let entry = self.sat.log.push(Entry::Define(id, operands.len() as u32, vec![]));
                self.meanings[gate.var()] = Meaning::And(self.sat.add_clause(&mut all, entry));
            }
            term if term.sort() == Sort::Bool => _ = self.add_variable(id, Meaning::Free),
            _ => {
                let column = self.simplex.add_unknown();
                self.columns.insert(id, column);
                self.quantities.push(Quantity { term: Some(id), ..Quantity::default() });
                if !self.opaque.contains(&id) {
                    self.quantities[column].clauses = self.define(proof, id);
                }
            }
        }
    }

    /// Adds the defining clauses of an integer gate.
    fn define(&mut self, proof: &mut Proof, id: TermId) -> Vec<ClauseRef> {
        let mut all = definitions(&mut proof.terms, id, Side::Lower);
        all.extend(definitions(&mut proof.terms, id, Side::Upper));
        all.sort_unstable_by_key(|definition| definition.case);
        let mut clauses = Vec::new();
        for Definition { case, escape, inequalities } in all {
            let mut clause: Vec<Literal> = inequalities.iter().map(|&atom| self.load_atom(proof, atom)).collect();
            clause.extend(escape.map(|condition| self.literal(condition)));
            let entry = self.sat.log.push(Entry::Define(id, case, inequalities));
            clauses.push(self.sat.add_clause(&mut clause, entry));
        }
        clauses
    }

    /// Loads an inequality whose integer terms are loaded.
    pub(super) fn load_atom(&mut self, proof: &mut Proof, lit: Lit) -> Literal {
        let id = lit.term();
        let (Term::Le(sum), false) = (&proof.terms[id], self.literals.contains_key(&id)) else {
            return self.literal(lit);
        };
        let content = sum.content();
        self.sat.work += 20 + 4 * sum.terms.len();
        if content.is_zero() {
            let atom = self.add_variable(id, Meaning::Constant);
            self.add_cut([(if sum.constant.is_positive() { !atom } else { atom }, Int::ONE)]);
        } else if !content.is_one() || sum.terms[sum.terms.len() - 1].1.is_negative() {
            let terms = sum.terms.iter().map(|(id, coefficient)| (*id, coefficient.div_floor(&content))).collect();
            let normal = proof.terms.atom(Linear { terms, constant: sum.constant.div_ceil(&content) });
            let normal = self.load_atom(proof, normal);
            let atom = self.add_variable(id, Meaning::Alias(normal));
            self.add_cut([(!atom, Int::ONE), (normal, content.clone())]);
            self.add_cut([(atom, Int::ONE), (!normal, content)]);
        } else {
            let (column, limit) = (self.column(&sum.terms), -&sum.constant);
            let atom = self.add_variable(id, Meaning::Bound(column, limit.clone()));
            let atoms = &mut self.quantities[column].atoms;
            let at = atoms.partition_point(|other| other.0 < limit);
            let neighbours =
                [at.checked_sub(1).map(|at| (atoms[at].1, atom)), atoms.get(at).map(|next| (atom, next.1))];
            atoms.insert(at, (limit, atom));
            for (tighter, looser) in neighbours.into_iter().flatten() {
                self.add_cut([(!tighter, Int::ONE), (looser, Int::ONE)]);
            }
        }
        self.literal(lit)
    }

    fn add_cut<const N: usize>(&mut self, clause: [(Literal, Int); N]) {
        let cut = clause.iter().map(|(literal, factor)| (self.sat.lit(*literal), factor.clone())).collect();
        let entry = self.sat.log.push(Entry::Cut(cut));
        self.sat.add_clause(&mut clause.map(|entry| entry.0), entry);
    }

    /// The column of a combination in normal form.
    pub(super) fn column(&mut self, terms: &[(TermId, Int)]) -> Column {
        if let [(id, _)] = terms {
            return self.columns[id];
        }
        if let Some(&column) = self.sums.get(terms) {
            return column;
        }
        let entries: Entries = terms.iter().map(|(id, coefficient)| (self.columns[id], coefficient.clone())).collect();
        let column = self.simplex.add_sum(&entries);
        self.sums.insert(terms.to_vec(), column);
        self.quantities.push(Quantity::default());
        column
    }
}
