//! A theorem's circuit on its own: no proof, no requirements, and each output replaced by its term.

use crate::{Checked, LinearExt, cone};
use pfns_kernel::{Certificate, Int, Linear, Lit, Role, Sort, Statement, Term, TermId, Theorem, Value};
use std::borrow::Cow;

/// The most terms of a sum that is multiplied out within another.
const SHORT_SUM: usize = 8;

/// Gates over the inputs alone. Unlike in the kernel, a sum may be an operand of a sum.
#[derive(Debug)]
pub struct Circuit {
    /// The inputs in the order of declaration, then the gates, operands first.
    pub terms: Vec<Term>,
    /// The statement's variable for each input.
    pub inputs: Vec<TermId>,
    /// The statement's variable for each output that is not hidden, and its value.
    pub outputs: Vec<(TermId, Value)>,
    pub realizable: Lit,
    pub assumptions: Lit,
    /// A game's memories, in the order of declaration.
    pub state: Vec<State>,
}

/// A memory of a circuit.
#[derive(Clone, Debug)]
pub struct State {
    /// Its position among the circuit's inputs, and so among its terms.
    pub input: usize,
    /// True is 1 and false is 0.
    pub initial: Int,
    pub next: Value,
}

/// The variables with this role, in the order of declaration.
pub fn variables(statement: &Statement, role: Role) -> impl Iterator<Item = TermId> + '_ {
    (0..).zip(&statement.variables).filter(move |(_, variable)| variable.role == role).map(|(id, _)| TermId(id))
}

/// The terms of the outputs, and realizable.
pub fn roots(certificate: &Certificate) -> impl Iterator<Item = TermId> + '_ {
    certificate.circuit.iter().map(|equation| equation.value.term().0).chain([certificate.realizable.term()])
}

impl Circuit {
    pub fn new(theorem: &Theorem) -> Circuit {
        Circuit::of(theorem.into())
    }

    pub fn of(theorem: Checked) -> Circuit {
        let certificate = theorem.certificate();
        let Certificate { statement, circuit, .. } = certificate;
        let (terms, next) = with_next_values(theorem);
        let terms = &*terms;
        let inputs: Vec<TermId> = variables(statement, Role::Input).collect();
        let next_roots = next.iter().flatten().map(|lit| lit.term());
        let used = cone(terms, roots(certificate).chain([statement.assumptions.term()]).chain(next_roots));

        // The kernel's ranks: the i-th output to be computed has rank i + 1, and its term has a lower one.
        let mut ranks = vec![0; terms.len()];
        (1..).zip(circuit).for_each(|(rank, equation)| ranks[equation.variable.index()] = rank);
        let declared = statement.variables.len();
        let mut order: Vec<usize> = (0..terms.len()).filter(|&index| index < declared || used[index]).collect();
        for &index in &order[declared..] {
            ranks[index] = terms[index].operands().map(|operand| ranks[operand.term().0.index()]).max().unwrap_or(0);
        }
        order.sort_by_key(|&index| ranks[index]);

        let mut images = Images(vec![Lit(0); terms.len()]);
        let mut gates = Vec::with_capacity(order.len());
        for index in order {
            images.0[index] = if index < declared && ranks[index] > 0 {
                match circuit[ranks[index] - 1].value {
                    Value::Int(id) => images.int(id).lit(),
                    Value::Bool(lit) => images.lit(lit),
                }
            } else {
                let mut gate = images.term(&terms[index]);
                if let Term::Linear(sum) | Term::Le(sum) = &mut gate {
                    flatten(sum, &gates);
                }
                gates.push(gate);
                TermId(gates.len() as u32 - 1).lit()
            };
        }
        let value = |lit: Lit| match terms[lit.term().index()].sort() {
            Sort::Int => Value::Int(images.int(lit.term())),
            Sort::Bool => Value::Bool(images.lit(lit)),
        };
        let state = theorem.initial_values().into_iter().enumerate().filter_map(|(input, initial)| {
            Some(State { input, initial: initial?, next: value(next[inputs[input].index()]?) })
        });
        Circuit {
            terms: gates,
            state: state.collect(),
            inputs,
            outputs: variables(statement, Role::Output).map(|id| (id, value(id.lit()))).collect(),
            realizable: images.lit(certificate.realizable),
            assumptions: images.lit(statement.assumptions),
        }
    }

    /// The values of the outputs, then realizable.
    pub fn results(&self) -> Vec<Value> {
        self.outputs.iter().map(|output| output.1).chain([Value::Bool(self.realizable)]).collect()
    }
}

/// The certificate's terms, then those of a game's next values. Also, for each variable that is a memory, its next value.
///
/// The next values are the kernel's, which have no quantifier.
fn with_next_values(theorem: Checked<'_>) -> (Cow<'_, [Term]>, Vec<Option<Lit>>) {
    let Certificate { terms, statement, .. } = theorem.certificate();
    let (mut terms, mut next) = (Cow::from(terms), vec![None; statement.variables.len()]);
    let Some((_, derived)) = theorem.chain_theorem().filter(|_| theorem.is_game()).map(|chain| chain.parts()) else {
        return (terms, next);
    };
    let mut images = Images((0..next.len() as u32).map(|id| TermId(id).lit()).collect());
    for term in &derived.terms[next.len()..] {
        images.0.push(TermId(terms.len() as u32).lit());
        terms.to_mut().push(match term {
            // The theorem holds at every value of a bound variable that stands outside its block.
            Term::Variable(Sort::Int) => Term::Linear(Linear::constant(Int::ZERO)),
            Term::Variable(Sort::Bool) => Term::And(Vec::new()),
            gate => images.term(gate),
        });
    }
    for memory in theorem.memories() {
        let equal = derived.equals[memory.next.term().0.index()].expect("the kernel takes only exact next values");
        let is_negated = matches!(memory.next, Value::Bool(lit) if lit.is_negated());
        next[memory.variable.index()] = Some(images.lit(equal).xor(is_negated));
    }
    (terms, next)
}

/// Multiplies out the sums within `sum`, if that makes it no longer. Only short sums of small numbers are tried.
fn flatten(sum: &mut Linear, gates: &[Term]) {
    let is_small = |sum: &Linear| sum.words() == sum.terms.len() as u64 + 1;
    let inner = |id: TermId| match &gates[id.index()] {
        Term::Linear(inner) if inner.terms.len() <= SHORT_SUM && is_small(inner) => Some(inner),
        _ => None,
    };
    if sum.terms.iter().any(|entry| inner(entry.0).is_some()) && is_small(sum) {
        let forms: Vec<Linear> =
            sum.terms.iter().map(|(id, _)| inner(*id).cloned().unwrap_or(Linear::term(*id))).collect();
        let parts: Vec<(&Int, &Linear)> = sum.terms.iter().map(|entry| &entry.1).zip(&forms).collect();
        let flat = Linear::sum(&parts, sum.constant.clone());
        if flat.terms.len() <= sum.terms.len() && is_small(&flat) {
            *sum = flat;
        }
    }
}

/// Where each of the certificate's terms went. An integer's image is never negated.
struct Images(Vec<Lit>);

impl Images {
    fn int(&self, id: TermId) -> TermId {
        self.0[id.index()].term()
    }

    fn lit(&self, lit: Lit) -> Lit {
        self.0[lit.term().index()].xor(lit.is_negated())
    }

    fn sum(&self, sum: &Linear) -> Linear {
        sum.over(|id| self.int(id))
    }

    fn term(&self, term: &Term) -> Term {
        match term {
            Term::Variable(sort) => Term::Variable(*sort),
            Term::Linear(sum) => Term::Linear(self.sum(sum)),
            Term::Max(a, b) => Term::Max(self.int(*a), self.int(*b)),
            Term::Min(a, b) => Term::Min(self.int(*a), self.int(*b)),
            Term::Div(a, divisor) => Term::Div(self.int(*a), divisor.clone()),
            Term::Ite(condition, a, b) => Term::Ite(self.lit(*condition), self.int(*a), self.int(*b)),
            Term::Le(sum) => Term::Le(self.sum(sum)),
            Term::And(lits) => Term::And(lits.iter().map(|lit| self.lit(*lit)).collect()),
        }
    }
}
