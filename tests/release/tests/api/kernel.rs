//! `pfns_kernel`: integers, terms, certificates, and the rules that build gates.

use crate::{ROUND_UP, certified};
use num_bigint::BigInt;
use pfns_kernel::*;

const X: TermId = TermId(0u32);
const Y: TermId = TermId(1);

#[test]
fn integers_are_exact() {
    const SEVEN: Int = Int::new(7);
    let big = Int::from(BigInt::from(i64::MAX) * 4);
    assert_eq!((SEVEN.small(), big.small(), big.words()), (Some(7i64), None, 2u64));
    assert_eq!((&(&big * &Int::MINUS_ONE) + &big, &Int::ONE - &Int::ONE), (Int::ZERO, Int::ZERO));
    assert_eq!((-&SEVEN).div_floor(&Int::new(2)).big(), BigInt::from(-4));
}

#[test]
fn terms_are_built_and_evaluated() {
    const FIVE: Linear = Linear::constant(Int::new(5));
    let sum = Linear::sum(&[(&Int::new(2), &Linear::term(X)), (&Int::ONE, &FIVE)], Int::ONE);
    assert_eq!(sum, Linear { terms: vec![(X, Int::new(2))], constant: Int::new(6) });
    assert_eq!((sum.coefficient(X), sum.words()), (Int::new(2), 2u64));
    let p: Lit = TermId(2).lit();
    assert_eq!((!p, p.xor(true), p.is_negated(), p.term().index()), (Lit(5u32), Lit(5), false, 2usize));

    let values = [7, -3, 1].map(Int::new);
    let gates = [
        (Term::Linear(sum.clone()), 20),
        (Term::Max(X, Y), 7),
        (Term::Min(X, Y), -3),
        (Term::Div(Y, Int::new(2)), -2),
        (Term::Ite(p, X, Y), 7),
        (Term::Le(sum), 0),
        (Term::And(vec![p]), 1),
    ];
    for (gate, value) in gates {
        let sort = match gate {
            Term::Variable(sort) => sort,
            Term::Linear(_) | Term::Max(..) | Term::Min(..) | Term::Div(..) | Term::Ite(..) => Sort::Int,
            Term::Le(_) | Term::And(_) => Sort::Bool,
        };
        assert_eq!((gate.evaluate(&values), gate.sort(), gate.work(&values) > 0u64), (Int::new(value), sort, true));
        for operand in gate.operands() {
            match (operand, operand.term()) {
                (Value::Int(id), (term, Sort::Int | Sort::Bool)) => assert_eq!(id, term),
                (Value::Bool(lit), (term, _)) => assert_eq!(lit.term(), term),
            }
        }
    }
}

#[test]
fn a_certificate_is_taken_apart_and_verified() {
    let theorem: Theorem = certified(ROUND_UP).theorem;
    let Certificate { terms, statement, circuit, realizable, steps, conclusion } = theorem.certificate().clone();
    let Statement { variables, assumptions, requirements, objectives } = &statement;
    let _: (&Vec<Term>, [&Lit; 3], &Vec<Step>) = (&terms, [assumptions, requirements, &realizable], &steps);
    let parameters: Vec<(String, TermId)> = Vec::new();
    assert_eq!(variables[0], Variable { name: String::from("x"), role: Role::Input, parameters });
    match variables[1].role {
        Role::Output => assert_eq!(*objectives, vec![Objective { maximize: false, term: Y }]),
        Role::Input | Role::Hidden => panic!("y is an output"),
    }
    let Equation { variable, value, literals } = circuit[0];
    let _: (TermId, Value, [Lit; 2]) = (variable, value, literals);
    let Conclusion { spec, sound, complete, optima, totality } = &conclusion;
    let Optimum { value, as_good, no_better, attained, bound } = optima[0];
    let _: (TermId, [Lit; 3], [ClauseId; 4]) =
        (value, [*spec, as_good, no_better], [*sound, *complete, attained, bound]);
    match totality {
        Totality::Total(ClauseId(always)) => assert!(*always < steps.len() as u32),
        Totality::Partial(inputs) => panic!("no outputs at {:?}", Vec::<Int>::as_slice(inputs)),
    }

    let mut certificate = Certificate { terms, statement, circuit, realizable, steps, conclusion };
    assert_eq!(verify(certificate.clone(), u64::MAX).unwrap().certificate(), theorem.certificate());
    certificate.steps[0] = Step::Resolve(vec![], vec![ClauseId(9)]);
    let rejection = Rejection { place: Place::Step { index: 0, rule: "resolve" }, cause: Cause::NoClause(ClauseId(9)) };
    assert_eq!(verify(certificate, u64::MAX).unwrap_err(), rejection);
}

#[test]
fn each_place_and_cause_has_a_text() {
    let lit = X.lit();
    let places = [Place::Term(0usize), Place::Statement, Place::Circuit, Place::Conclusion];
    let of_terms = [Cause::NoTerm(X), Cause::Sort(X, Sort::Int), Cause::DuplicateName(X), Cause::Reads(X)];
    let of_steps = [Cause::NotInequality(lit), Cause::Mismatch(lit), Cause::NegativeFactor(lit), Cause::WrongGate(X)];
    let with_text = [Cause::Malformed("a sum"), Cause::Goal(ClauseId(0), "a goal"), Cause::NotUnit(ClauseId(0))];
    let bare = [Cause::Work, Cause::Divisor, Cause::NoCase, Cause::NoConflict, Cause::NoContradiction];
    let causes = [&of_terms[..], &of_steps, &with_text, &bare, &[Cause::GateCount, Cause::NoCounterexample]].concat();
    let texts = places.iter().map(Place::to_string).chain(causes.iter().map(Cause::to_string));
    assert_eq!(texts.collect::<std::collections::HashSet<String>>().len(), places.len() + causes.len());
}

/// An outside builder of gates, which implements only what the traits require.
struct Array(Vec<Term>);

impl Terms for Array {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.0.get(id.index()).ok_or(Cause::NoTerm(id))
    }

    fn spend(&self, _work: u64) -> Result<(), Cause> {
        Ok(())
    }
}

impl Gates for Array {
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        self.0.push(term);
        Ok(TermId(self.0.len() as u32 - 1))
    }
}

impl Array {
    /// Over the integer variables x and y.
    fn new() -> Array {
        Array(vec![Term::Variable(Sort::Int); 2])
    }

    fn at(&self, x: i64, y: i64, id: TermId) -> i64 {
        let mut values = vec![Int::new(x), Int::new(y)];
        self.0[2..].iter().for_each(|gate| values.push(gate.evaluate(&values)));
        values[id.index()].small().unwrap()
    }

    fn holds(&self, x: i64, y: i64, lit: Lit) -> bool {
        (self.at(x, y, lit.term()) == 0) == lit.is_negated()
    }
}

#[test]
fn the_traits_build_gates() -> Result<(), Cause> {
    let mut array = Array::new();
    let (x, y): (Linear, Linear) = (array.linear(X)?, array.linear(Y)?);
    let (at_most, equal): (Lit, Lit) = (array.at_most(&x, &y)?, array.equal(&x, &y)?);
    assert_eq!(array.inequality(at_most)?, array.difference(&x, &y, 0)?);
    let less: Lit = array.all(vec![at_most, !equal])?;
    let successor: Linear = array.sum(&[(&Int::ONE, &x)], 1)?;
    let [wire, half]: [TermId; 2] = [array.wire(successor.clone())?, array.quotient(successor, &Int::new(2))?];
    assert_eq!((array.at(5, 6, wire), array.at(5, 6, half), array.holds(5, 6, less)), (6, 3, true));
    Ok(())
}

#[test]
fn the_witness_rules_build_gates() -> Result<(), Cause> {
    let mut array = Array::new();
    let row = array.at_most(&Linear::term(X), &Linear::term(Y))?;
    let affine =
        Affine { rows: vec![row], unknowns: vec![(Y, vec![Int::MINUS_ONE], Int::ZERO)], denominator: Int::ONE };
    let candidate: Candidate = affine.build(&mut array)?;
    let clause: [Lit; 3] = candidate.clause();
    let Candidate { values, guard, taken, system } = candidate;
    let _: (Vec<TermId>, [Lit; 3]) = (values, [guard, taken, system]);
    assert!(clause.iter().any(|&lit| array.holds(5, 5, lit)));

    let zero = array.wire(Linear::constant(Int::ZERO))?;
    let nodes = vec![Node::Bound(row)];
    let (Node::Bound(root) | Node::Guard(root) | Node::Connective(root)) = nodes[0];
    let interval = Interval { unknown: Y, modulus: Int::ONE, residue: zero, point: X, nodes };
    let Network { nonempty, pick, value, claim } = interval.build(&mut array)?;
    let _: [TermId; 2] = [pick, value];
    assert!(array.holds(5, 9, nonempty) && array.holds(5, 9, claim));

    let local = Local { nodes: vec![root] };
    let clause: [Lit; 2] = local.build(&mut array)?;
    assert!(clause.iter().any(|&lit| array.holds(5, 9, lit)));

    let equation = Equation { variable: Y, value: Value::Int(X), literals: [row; 2] };
    let steps = [
        Step::Define(X, 0u32, vec![row]),
        Step::Cut(vec![(row, Int::ONE)]),
        Step::Witness(equation, ClauseId(0)),
        Step::Affine(Box::new(affine), vec![X]),
        Step::Interval(Box::new(interval), vec![X]),
        Step::Local(local, vec![X]),
    ];
    assert_eq!(steps.map(|step| step.rule()), ["define", "cut", "witness", "affine", "interval", "local"]);
    Ok(())
}
