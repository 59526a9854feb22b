//! Drops the steps and the terms that the conclusion does not use. What stays keeps its order.

use pfns_kernel::{Certificate, ClauseId, Equation, Lit, Node, Step, TermId, Totality, Value};
use pfns_terms::{cone, renumber, statement_roots};

pub(crate) fn trim(mut certificate: Certificate) -> Certificate {
    let mut used = vec![false; certificate.steps.len()];
    conclusion_clauses(&mut certificate, &mut |id| used[id.0 as usize] = true);
    for (index, step) in certificate.steps.iter_mut().enumerate().rev() {
        if used[index] {
            premises(step).iter().for_each(|id| used[id.0 as usize] = true);
        }
    }
    let positions = compact(&mut certificate.steps, &used);
    let mut relocate = |id: &mut ClauseId| id.0 = positions[id.0 as usize];
    certificate.steps.iter_mut().flat_map(premises).for_each(&mut relocate);
    conclusion_clauses(&mut certificate, &mut relocate);

    // The statement's terms come first and all stay, so it needs no renumbering.
    let mut roots: Vec<TermId> = (0..certificate.statement.variables.len() as u32).map(TermId).collect();
    roots.extend(statement_roots(&certificate.statement));
    roots.extend((0..roots.iter().map(|id| id.0).max().unwrap_or(0)).map(TermId));
    References(|id: &mut TermId| roots.push(*id)).certificate(&mut certificate);
    let used = cone(&certificate.terms, roots);
    let positions = compact(&mut certificate.terms, &used);
    certificate.terms.iter_mut().for_each(|term| renumber(term, |id| TermId(positions[id.index()])));
    References(|id: &mut TermId| id.0 = positions[id.index()]).certificate(&mut certificate);
    certificate
}

/// Keeps the used items, and gives the new position of each.
fn compact<T>(items: &mut Vec<T>, used: &[bool]) -> Vec<u32> {
    let mut flags = used.iter();
    items.retain(|_| flags.next() == Some(&true));
    used.iter().scan(0, |next, &used| Some(std::mem::replace(next, *next + u32::from(used)))).collect()
}

fn premises(step: &mut Step) -> &mut [ClauseId] {
    match step {
        Step::Resolve(_, hints) => hints,
        Step::Witness(_, premise) => std::slice::from_mut(premise),
        _ => &mut [],
    }
}

fn conclusion_clauses(Certificate { conclusion, .. }: &mut Certificate, visit: &mut impl FnMut(&mut ClauseId)) {
    visit(&mut conclusion.sound);
    visit(&mut conclusion.complete);
    conclusion.optima.iter_mut().flat_map(|optimum| [&mut optimum.attained, &mut optimum.bound]).for_each(&mut *visit);
    if let Totality::Total(clause) = &mut conclusion.totality {
        visit(clause);
    }
}

/// Visits every mention of a term outside the array and the statement.
struct References<F>(F);

impl<F: FnMut(&mut TermId)> References<F> {
    fn lit(&mut self, lit: &mut Lit) {
        let mut id = lit.term();
        self.0(&mut id);
        *lit = id.lit().xor(lit.is_negated());
    }

    fn lits<'a>(&mut self, lits: impl IntoIterator<Item = &'a mut Lit>) {
        lits.into_iter().for_each(|lit| self.lit(lit));
    }

    fn equation(&mut self, equation: &mut Equation) {
        self.0(&mut equation.variable);
        self.lits(&mut equation.literals);
        match &mut equation.value {
            Value::Int(id) => self.0(id),
            Value::Bool(lit) => self.lit(lit),
        }
    }

    fn step(&mut self, step: &mut Step) {
        match step {
            Step::Define(gate, _, atoms) => {
                self.0(gate);
                self.lits(atoms);
            }
            Step::Resolve(clause, _) => self.lits(clause),
            Step::Cut(clause) => self.lits(clause.iter_mut().map(|entry| &mut entry.0)),
            Step::Witness(equation, _) => self.equation(equation),
            Step::Affine(rule, gates) => {
                self.lits(&mut rule.rows);
                rule.unknowns.iter_mut().map(|unknown| &mut unknown.0).chain(gates).for_each(&mut self.0);
            }
            Step::Interval(rule, gates) => {
                self.lits(
                    rule.nodes.iter_mut().map(|(Node::Bound(lit) | Node::Guard(lit) | Node::Connective(lit))| lit),
                );
                [&mut rule.unknown, &mut rule.residue, &mut rule.point].into_iter().chain(gates).for_each(&mut self.0);
            }
            Step::Local(rule, gates) => {
                self.lits(&mut rule.nodes);
                gates.iter_mut().for_each(&mut self.0);
            }
            _ => unreachable!("no engine writes another kind of step"),
        }
    }

    fn certificate(&mut self, certificate: &mut Certificate) {
        self.lits([&mut certificate.realizable, &mut certificate.conclusion.spec]);
        certificate.circuit.iter_mut().for_each(|equation| self.equation(equation));
        certificate.steps.iter_mut().for_each(|step| self.step(step));
        for optimum in &mut certificate.conclusion.optima {
            self.0(&mut optimum.value);
            self.lits([&mut optimum.as_good, &mut optimum.no_better]);
        }
    }
}
