//! Every place in a certificate that a mutation can change, by kind.

use pfns_kernel::*;

/// A mutable part of a certificate.
pub enum Slot<'a> {
    Int(&'a mut Int),
    Term(&'a mut TermId),
    Lit(&'a mut Lit),
    Clause(&'a mut ClauseId),
    Case(&'a mut u32),
    Gate(&'a mut Term),
    Node(&'a mut Node),
    Role(&'a mut Role),
    Direction(&'a mut bool),
    List(&'a mut dyn List),
}

impl Slot<'_> {
    /// Slots of one kind share their chance to be picked, so that the rare kinds get their turn.
    pub fn kind(&self) -> u8 {
        match self {
            Slot::Int(_) => 0,
            Slot::Term(_) => 1,
            Slot::Lit(_) => 2,
            Slot::Clause(_) => 3,
            Slot::List(_) => 4,
            Slot::Case(_) | Slot::Gate(_) | Slot::Node(_) | Slot::Role(_) | Slot::Direction(_) => 5,
        }
    }
}

/// A list of anything.
pub trait List {
    fn length(&self) -> usize;
    fn discard(&mut self, at: usize);
    fn exchange(&mut self, a: usize, b: usize);
    fn repeat(&mut self, at: usize);
}

impl<T: Clone> List for Vec<T> {
    fn length(&self) -> usize {
        self.len()
    }

    fn discard(&mut self, at: usize) {
        self.remove(at);
    }

    fn exchange(&mut self, a: usize, b: usize) {
        self.swap(a, b);
    }

    fn repeat(&mut self, at: usize) {
        self.insert(at, self[at].clone());
    }
}

pub type Visitor<'v> = &'v mut dyn FnMut(Slot);

/// The parts of a certificate, each of which visits its own slots. Together they cover it.
pub const PARTS: [fn(&mut Certificate, Visitor); 5] = [terms, statement, circuit, steps, conclusion];

fn list<T: Clone>(items: &mut Vec<T>, visit: Visitor, item: impl Fn(&mut T, Visitor)) {
    visit(Slot::List(items));
    items.iter_mut().for_each(|entry| item(entry, visit));
}

fn lits(lits: &mut Vec<Lit>, visit: Visitor) {
    list(lits, visit, |lit, visit| visit(Slot::Lit(lit)));
}

fn ints(ints: &mut Vec<Int>, visit: Visitor) {
    list(ints, visit, |int, visit| visit(Slot::Int(int)));
}

fn each<const N: usize>(slots: [Slot; N], visit: Visitor) {
    slots.into_iter().for_each(visit);
}

fn terms(certificate: &mut Certificate, visit: Visitor) {
    list(&mut certificate.terms, visit, |term, visit| {
        visit(Slot::Gate(term));
        match term {
            Term::Variable(_) => {}
            Term::Linear(sum) | Term::Le(sum) => {
                list(&mut sum.terms, visit, |(id, c), visit| each([Slot::Term(id), Slot::Int(c)], visit));
                visit(Slot::Int(&mut sum.constant));
            }
            Term::Max(a, b) | Term::Min(a, b) => each([Slot::Term(a), Slot::Term(b)], visit),
            Term::Div(a, divisor) => each([Slot::Term(a), Slot::Int(divisor)], visit),
            Term::Ite(condition, a, b) => each([Slot::Lit(condition), Slot::Term(a), Slot::Term(b)], visit),
            Term::And(operands) => lits(operands, visit),
        }
    });
}

fn statement(Certificate { statement, .. }: &mut Certificate, visit: Visitor) {
    list(&mut statement.variables, visit, |variable, visit| visit(Slot::Role(&mut variable.role)));
    each([Slot::Lit(&mut statement.assumptions), Slot::Lit(&mut statement.requirements)], visit);
    list(&mut statement.objectives, visit, |Objective { maximize, term }, visit| {
        each([Slot::Direction(maximize), Slot::Term(term)], visit)
    });
}

fn equation(Equation { variable, value, literals: [first, second] }: &mut Equation, visit: Visitor) {
    let value = match value {
        Value::Int(id) => Slot::Term(id),
        Value::Bool(lit) => Slot::Lit(lit),
    };
    each([Slot::Term(variable), value, Slot::Lit(first), Slot::Lit(second)], visit);
}

fn circuit(certificate: &mut Certificate, visit: Visitor) {
    list(&mut certificate.circuit, visit, equation);
    visit(Slot::Lit(&mut certificate.realizable));
}

fn steps(certificate: &mut Certificate, visit: Visitor) {
    list(&mut certificate.steps, visit, step);
}

/// Visits the slots of one step.
pub fn step(step: &mut Step, visit: Visitor) {
    match step {
        Step::Define(gate, case, atoms) => {
            each([Slot::Term(gate), Slot::Case(case)], visit);
            lits(atoms, visit);
        }
        Step::Resolve(clause, hints) => {
            lits(clause, visit);
            list(hints, visit, |hint, visit| visit(Slot::Clause(hint)));
        }
        Step::Cut(clause) => list(clause, visit, |(lit, k), visit| each([Slot::Lit(lit), Slot::Int(k)], visit)),
        Step::Witness(witness, premise) => {
            equation(witness, visit);
            visit(Slot::Clause(premise));
        }
        Step::Affine(rule, _) => {
            lits(&mut rule.rows, visit);
            list(&mut rule.unknowns, visit, |(id, row, offset), visit| {
                each([Slot::Term(id), Slot::Int(offset)], visit);
                ints(row, visit);
            });
            visit(Slot::Int(&mut rule.denominator));
        }
        Step::Interval(rule, _) => {
            let Interval { unknown, modulus, residue, point, nodes } = &mut **rule;
            each([Slot::Term(unknown), Slot::Int(modulus), Slot::Term(residue), Slot::Term(point)], visit);
            list(nodes, visit, |node, visit| {
                visit(Slot::Node(node));
                let (Node::Bound(lit) | Node::Guard(lit) | Node::Connective(lit)) = node;
                visit(Slot::Lit(lit));
            });
        }
        Step::Local(rule, _) => lits(&mut rule.nodes, visit),
        _ => panic!("the mutator does not know the rule {}", step.rule()),
    }
    if let Step::Affine(_, gates) | Step::Interval(_, gates) | Step::Local(_, gates) = step {
        list(gates, visit, |gate, visit| visit(Slot::Term(gate)));
    }
}

fn conclusion(certificate: &mut Certificate, visit: Visitor) {
    let Conclusion { spec, sound, complete, optima, totality } = &mut certificate.conclusion;
    each([Slot::Lit(spec), Slot::Clause(sound), Slot::Clause(complete)], visit);
    list(optima, visit, |Optimum { value, as_good, no_better, attained, bound }, visit| {
        each([Slot::Term(value), Slot::Lit(as_good), Slot::Lit(no_better)], visit);
        each([Slot::Clause(attained), Slot::Clause(bound)], visit);
    });
    match totality {
        Totality::Total(clause) => visit(Slot::Clause(clause)),
        Totality::Partial(inputs) => ints(inputs, visit),
    }
}

/// Removes a step and the hints that name it. The other steps keep their premises.
pub fn drop_step(certificate: &mut Certificate, index: usize) {
    let dropped = ClauseId(index as u32);
    certificate.steps.remove(index);
    for step in &mut certificate.steps {
        if let Step::Resolve(_, hints) = step {
            hints.retain(|&hint| hint != dropped);
        }
    }
    for part in [steps, conclusion] {
        part(certificate, &mut |slot| match slot {
            Slot::Clause(id) if *id > dropped => id.0 -= 1,
            _ => {}
        });
    }
}
