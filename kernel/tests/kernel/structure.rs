//! Terms, statements and circuits that are refused before any step is read.

use crate::draft::*;
use pfns_kernel::Cause::{Divisor, DuplicateName, Malformed, Mismatch, NoTerm, NotInequality, Reads};
use pfns_kernel::*;

#[test]
fn well_formed_terms_are_accepted() {
    let mut draft = Draft::new();
    draft.terms.extend([
        Term::Linear(form(&[], 0)),
        Term::Linear(form(&[(1, A), (-1, Z)], 7)),
        Term::Le(form(&[], 1)),
        Term::Max(A, A),
        Term::Min(Y, A),
        Term::Div(A, Int::ONE),
        Term::Div(A, wide(3)),
        Term::Ite(!Q, A, B),
        Term::And(vec![P, !P, P]),
        Term::And(vec![]),
    ]);
    assert_eq!(draft.verdict(), Ok(()));
}

#[test]
fn ill_formed_terms_are_rejected() {
    let mut draft = Draft::new();
    let sum = draft.int(&[(2, A)], 1);
    let (index, p) = (draft.terms.len(), P.term());
    let (itself, last) = (TermId(index as u32), TermId(u32::MAX));
    let abnormal = Malformed("a sum is nested, unsorted or has a coefficient 0");
    let mut table = vec![
        (Term::Variable(Sort::Int), Malformed("the variables are not exactly the first terms")),
        (Term::Div(A, Int::ZERO), Divisor),
        (Term::Div(A, Int::MINUS_ONE), Divisor),
        (Term::Div(A, -&wide(2)), Divisor),
        (Term::And(vec![P, A.lit()]), Cause::Sort(A, Sort::Bool)),
        (Term::Ite(A.lit(), A, B), Cause::Sort(A, Sort::Bool)),
        (Term::And(vec![itself.lit()]), NoTerm(itself)),
        (Term::Ite(Lit(u32::MAX), A, B), NoTerm(TermId(u32::MAX / 2))),
    ];
    for (bad, cause) in [(p, Cause::Sort(p, Sort::Int)), (itself, NoTerm(itself)), (last, NoTerm(last))] {
        let sum = form(&[(1, A), (1, bad)], 0);
        let extremes = [Term::Max(bad, A), Term::Max(A, bad), Term::Min(bad, A), Term::Min(A, bad)];
        let choices = [Term::Ite(P, bad, A), Term::Ite(P, A, bad), Term::Div(bad, Int::ONE)];
        let terms = extremes.into_iter().chain(choices).chain([Term::Linear(sum.clone()), Term::Le(sum)]);
        table.extend(terms.map(|term| (term, cause.clone())));
    }
    for terms in [[(1, B), (1, A)], [(1, A), (1, A)], [(1, A), (0, B)], [(1, A), (1, sum)]] {
        table.extend([Term::Linear, Term::Le].map(|gate| (gate(form(&terms, 0)), abnormal.clone())));
    }
    for (term, cause) in table {
        draft.breaks(|d| d.terms.push(term), Place::Term(index), cause);
    }
}

#[test]
fn each_variable_is_a_term() {
    let (draft, few) = (Draft::new(), Malformed("too few or too many terms"));
    draft.breaks(|d| d.terms.truncate(5), Place::Statement, few.clone());
    draft.breaks(|d| d.terms.clear(), Place::Statement, few);
    let cause = Malformed("the variables are not exactly the first terms");
    draft.breaks(|d| d.terms[1] = Term::Max(A, A), Place::Term(1), cause);
    draft.breaks(|d| d.terms.truncate(6), Place::Statement, NoTerm(TRUE.term()));
}

#[test]
fn ill_formed_statements_are_rejected() {
    let mut draft = Draft::new();
    let (about_y, at) = (draft.below(A, Y), Place::Statement);
    let objective = |term| vec![Objective { maximize: false, term }];
    draft.breaks(|d| d.statement.variables[4].name = "a".into(), at, DuplicateName(Z));
    draft.breaks(|d| d.statement.assumptions = about_y, at, Reads(about_y.term()));
    draft.breaks(|d| d.statement.assumptions = A.lit(), at, Cause::Sort(A, Sort::Bool));
    draft.breaks(|d| d.statement.requirements = Y.lit(), at, Cause::Sort(Y, Sort::Bool));
    draft.breaks(|d| d.statement.requirements = MISSING.lit(), at, NoTerm(MISSING));
    draft.breaks(|d| d.statement.objectives = objective(P.term()), at, Cause::Sort(P.term(), Sort::Int));
    draft.breaks(|d| d.statement.objectives = objective(MISSING), at, NoTerm(MISSING));
}

#[test]
fn a_circuit_reads_inputs_and_earlier_outputs() {
    let mut draft = Draft::new();
    let choice = draft.add(Term::Ite(Q, Z, A));
    draft.circuit = vec![draft.equivalence(Q, !P), draft.equation(Z, B), draft.equation(Y, choice)];
    assert_eq!(draft.verdict(), Ok(()));
    draft.breaks(|d| d.circuit.swap(1, 2), Place::Circuit, Reads(choice));
}

#[test]
fn a_circuit_may_not_read_its_own_output_through_any_gate() {
    let mut draft = Draft::new();
    let about_y = draft.below(A, Y);
    let nested = draft.and(&[P, about_y]);
    let gates = [
        Term::Linear(form(&[(1, A), (1, Y)], 1)),
        Term::Max(Y, A),
        Term::Min(A, Y),
        Term::Div(Y, Int::new(2)),
        Term::Ite(nested, A, B),
        Term::Ite(P, Y, B),
        Term::Ite(P, A, Y),
    ];
    for value in gates.map(|gate| draft.add(gate)).into_iter().chain([Y]) {
        draft.breaks(|d| d.circuit[0] = d.equation(Y, value), Place::Circuit, Reads(value));
    }
    draft.breaks(|d| d.circuit[2] = d.equivalence(Q, !Q), Place::Circuit, Reads(Q.term()));
    let circular = |d: &mut Draft| (d.circuit[0], d.circuit[1]) = (d.equation(Y, Z), d.equation(Z, Y));
    draft.breaks(circular, Place::Circuit, Reads(Z));
    draft.breaks(|d| d.realizable = nested, Place::Circuit, Reads(nested.term()));
    draft.breaks(|d| d.realizable = A.lit(), Place::Circuit, Cause::Sort(A, Sort::Bool));
}

#[test]
fn each_output_has_one_equation() {
    let (draft, at) = (Draft::new(), Place::Circuit);
    let extra = Malformed("an equation is not for a variable, or is its second");
    let inexact = Malformed("an output has no equation, or an input has one");
    let push = |variable| {
        move |d: &mut Draft| {
            let equation = Equation { variable, ..d.circuit[0] };
            d.circuit.push(equation);
        }
    };
    draft.breaks(push(Y), at, extra.clone());
    draft.breaks(push(TRUE.term()), at, extra.clone());
    draft.breaks(push(TermId(u32::MAX)), at, extra);
    draft.breaks(push(B), at, inexact.clone());
    for index in 0..3 {
        draft.breaks(|d| d.circuit.remove(index), at, inexact.clone());
    }
}

#[test]
fn an_equation_has_its_own_literals() {
    let (mut draft, at) = (Draft::new(), Place::Circuit);
    let wrong_sort = Malformed("an equation's left side is not a variable of its sort");
    draft.breaks(|d| d.circuit[0].value = Value::Bool(P), at, wrong_sort.clone());
    draft.breaks(|d| d.circuit[2].value = Value::Int(A), at, wrong_sort);
    draft.breaks(|d| d.circuit[0].value = Value::Int(P.term()), at, Cause::Sort(P.term(), Sort::Int));
    draft.breaks(|d| d.circuit[0].literals[0] = P, at, NotInequality(P));
    for (index, side) in [(0, 0), (0, 1), (2, 0), (2, 1)] {
        let literals = draft.circuit[index].literals;
        for lit in [!literals[side], literals[1 - side], draft.circuit[1].literals[side]] {
            draft.breaks(|d| d.circuit[index].literals[side] = lit, at, Mismatch(lit));
        }
    }
    // Over the integers, ¬(a − y + 1 ≤ 0) is y ≤ a.
    draft.circuit[0].literals[0] = !draft.le(&[(1, A), (-1, Y)], 1);
    assert_eq!(draft.verdict(), Ok(()));
}
