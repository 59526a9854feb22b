//! The `define` rule: each defining clause, and nothing near one.

use crate::draft::*;
use crate::oracle::{Model, Random};
use pfns_kernel::*;

/// A gate, a case, the clause's fixed literals, and its inequalities.
type Case = (TermId, u32, Vec<Lit>, Vec<Lit>);

fn cases(d: &mut Draft) -> Vec<Case> {
    let a = d.int(&[(2, A), (-1, Y)], 1);
    let gates = [Term::Max(a, B), Term::Min(a, B), Term::Div(a, Int::new(3)), Term::Ite(!P, a, B)];
    let [max, min, div, ite] = gates.map(|gate| d.add(gate));
    let and = d.and(&[P, !Q]);
    vec![
        (TRUE.term(), 0, vec![TRUE], vec![]),
        (and.term(), 0, vec![!and, P], vec![]),
        (and.term(), 1, vec![!and, !Q], vec![]),
        (and.term(), 2, vec![and, !P, Q], vec![]),
        (max, 0, vec![], vec![d.below(a, max)]),
        (max, 1, vec![], vec![d.below(B, max)]),
        (max, 2, vec![], vec![d.below(max, a), d.below(max, B)]),
        (min, 0, vec![], vec![d.below(min, a)]),
        (min, 1, vec![], vec![d.below(min, B)]),
        (min, 2, vec![], vec![d.below(a, min), d.below(B, min)]),
        (div, 0, vec![], vec![d.le(&[(3, div), (-1, a)], 0)]),
        (div, 1, vec![], vec![d.le(&[(1, a), (-3, div)], -2)]),
        (div, 1, vec![], vec![!d.le(&[(3, div), (-1, a)], 3)]),
        (ite, 0, vec![P], vec![d.below(ite, a)]),
        (ite, 1, vec![P], vec![d.below(a, ite)]),
        (ite, 2, vec![!P], vec![d.below(ite, B)]),
        (ite, 3, vec![!P], vec![d.below(B, ite)]),
    ]
}

#[test]
fn each_defining_clause_is_derived_and_true() {
    let (mut draft, mut random) = (Draft::new(), Random::new(3));
    let cases = cases(&mut draft);
    let models: Vec<Model> = (0..100).map(|_| Model::new(&draft.terms, random.point())).collect();
    for (gate, case, fixed, atoms) in cases {
        let clause = [fixed, atoms.clone()].concat();
        draft.derives(Step::Define(gate, case, atoms), &clause);
        assert!(models.iter().all(|model| clause.iter().any(|&lit| model.holds(lit))), "{gate:?}, case {case}");
    }
}

#[test]
fn other_inequalities_are_rejected() {
    let mut draft = Draft::new();
    for (gate, case, _, atoms) in cases(&mut draft) {
        draft.refuses(Step::Define(gate, case, [&atoms[..], &[P]].concat()), Cause::NoCase);
        for (at, &atom) in atoms.iter().enumerate() {
            let with = |lits: &[Lit]| Step::Define(gate, case, [&atoms[..at], lits, &atoms[at + 1..]].concat());
            let mut stronger = draft.inequality(atom).unwrap();
            stronger.constant = &stronger.constant + &Int::ONE;
            let stronger = draft.add(Term::Le(stronger)).lit();
            draft.refuses(with(&[stronger]), Cause::Mismatch(stronger));
            draft.refuses(with(&[!atom]), Cause::Mismatch(!atom));
            draft.refuses(with(&[P]), Cause::NotInequality(P));
            draft.refuses(with(&[]), Cause::NoCase);
        }
    }
}

#[test]
fn other_cases_and_gates_are_rejected() {
    let mut draft = Draft::new();
    let cases = cases(&mut draft);
    for (gate, case, _, atoms) in &cases {
        if !cases.iter().any(|other| other.0 == *gate && other.1 > *case) {
            draft.refuses(Step::Define(*gate, case + 1, atoms.clone()), Cause::NoCase);
            draft.refuses(Step::Define(*gate, u32::MAX, atoms.clone()), Cause::NoCase);
        }
    }
    for gate in [A, P.term(), draft.int(&[(2, A)], 0), draft.below(A, B).term()] {
        draft.refuses(Step::Define(gate, 0, vec![]), Cause::NoCase);
    }
    let aliased = TermId(TRUE.term().0 + (1 << 31));
    draft.refuses(Step::Define(aliased, 0, vec![]), Cause::NoTerm(aliased));
}
