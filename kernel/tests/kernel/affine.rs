//! The `affine` rule: the guard holds exactly where Db + d is integral and meets the system.

use crate::draft::*;
use crate::oracle::{Model, Random};
use pfns_kernel::*;

fn unknown(id: TermId, row: &[i64], offset: i64) -> (TermId, Vec<Int>, Int) {
    (id, row.iter().copied().map(Int::new).collect(), Int::new(offset))
}

/// The system 2y ≤ a, −2y ≤ 1 − a and z − y ≤ b, with y = (a − 1) / 2 and z = y + b.
pub fn halving(d: &mut Draft) -> Affine {
    let rows = vec![d.le(&[(2, Y), (-1, A)], 0), !d.le(&[(2, Y), (-1, A)], 2), d.le(&[(1, Z), (-1, Y), (-1, B)], 0)];
    Affine { rows, unknowns: vec![unknown(Y, &[1, 0, 0], -1), unknown(Z, &[1, 0, 2], -1)], denominator: Int::new(2) }
}

#[test]
fn a_candidate_that_is_not_integral_has_a_false_guard() {
    let mut draft = Draft::new();
    let rule = halving(&mut draft);
    let (candidate, gates) = draft.record(|gates| rule.build(gates));
    let step = Step::Affine(Box::new(rule), gates);
    assert_eq!(step.rule(), "affine");
    draft.derives(step, &[!candidate.guard, !candidate.taken, candidate.system]);
    for (a, guard, values) in [(7, true, [3, 13]), (-3, true, [-2, 8]), (6, false, [2, 12]), (-4, false, [-3, 7])] {
        let model = Model::new(&draft.terms, [a, 10, 0, 0, 0, 0]);
        assert_eq!((model.holds(candidate.guard), [0, 1].map(|i| model.int(candidate.values[i]))), (guard, values));
    }
}

#[test]
fn rejected() {
    let mut draft = Draft::new();
    let rule = halving(&mut draft);
    let (candidate, gates) = draft.record(|gates| rule.build(gates));
    draft.needs_every_gate(|gates| Step::Affine(Box::new(rule.clone()), gates), &gates);
    let refuses = |change: &dyn Fn(&mut Affine), cause| {
        let mut rule = rule.clone();
        change(&mut rule);
        draft.refuses(Step::Affine(Box::new(rule), gates.clone()), cause);
    };
    let ragged = Cause::Malformed("a row of D is not as long as the system");
    refuses(&|rule| rule.unknowns[0].1[0] = Int::new(3), Cause::WrongGate(gates[0]));
    refuses(&|rule| rule.unknowns[0].2 = Int::ZERO, Cause::WrongGate(gates[0]));
    refuses(&|rule| rule.denominator = Int::new(4), Cause::WrongGate(gates[1]));
    refuses(&|rule| rule.denominator = Int::ZERO, Cause::Divisor);
    refuses(&|rule| rule.denominator = Int::new(-2), Cause::Divisor);
    refuses(&|rule| rule.unknowns[1].1.truncate(2), ragged.clone());
    refuses(&|rule| rule.rows.truncate(2), ragged);
    refuses(&|rule| rule.rows[1] = P, Cause::NotInequality(P));
    refuses(&|rule| rule.unknowns[1].0 = Q.term(), Cause::Sort(Q.term(), Sort::Int));

    // A guard without its test that y is integral.
    let Term::And(tests) = draft.terms[candidate.guard.term().index()].clone() else { panic!("not a conjunction") };
    let lax = draft.and(&tests[1..]).term();
    let gates = gates.iter().map(|&id| if id == candidate.guard.term() { lax } else { id }).collect();
    draft.refuses(Step::Affine(Box::new(rule), gates), Cause::WrongGate(lax));
}

#[test]
fn the_gates_mean_what_they_should_on_random_systems() {
    let (mut random, mut met) = (Random::new(6), 0);
    for _ in 0..50 {
        let mut draft = Draft::new();
        let rows: Vec<Lit> = (0..random.range(0, 3)).map(|_| random.atom(&mut draft, &[A, B, Y, Z])).collect();
        let mut map = || (rows.iter().map(|_| random.range(-2, 2)).collect::<Vec<_>>(), random.range(-3, 3));
        let (maps, q) = ([map(), map()], random.range(1, 3));
        let unknowns = vec![unknown(Y, &maps[0].0, maps[0].1), unknown(Z, &maps[1].0, maps[1].1)];
        let rule = Affine { rows: rows.clone(), unknowns, denominator: Int::new(q) };
        let (candidate, gates) = draft.record(|gates| rule.build(gates));
        draft.derives(Step::Affine(Box::new(rule), gates), &candidate.clause());
        for _ in 0..10 {
            let [a, b, _, y, z, _] = random.point();
            let at = |y, z| Model::new(&draft.terms, [a, b, 0, y, z, 0]);
            let origin = at(0, 0);
            let sides: Vec<i64> = rows.iter().map(|&row| -origin.total(&draft.inequality(row).unwrap())).collect();
            let numerators =
                maps.each_ref().map(|(row, d)| d + row.iter().zip(&sides).map(|(c, b)| c * b).sum::<i64>());
            let [u, v] = numerators.map(|n| n.div_euclid(q));
            let solved = at(u, v);
            let good = numerators.iter().all(|n| n % q == 0) && rows.iter().all(|&row| solved.holds(row));
            met += usize::from(good);
            for (y, z) in [(u, v), (u + 1, v), (u, v - 1), (y, z)] {
                let model = at(y, z);
                assert_eq!([0, 1].map(|i| model.int(candidate.values[i])), [u, v]);
                assert_eq!((model.holds(candidate.guard), model.holds(candidate.taken)), (good, (y, z) == (u, v)));
                assert_eq!(model.holds(candidate.system), rows.iter().all(|&row| model.holds(row)));
                assert!(candidate.clause().iter().any(|&lit| model.holds(lit)));
            }
        }
    }
    assert!((50..450).contains(&met), "{met}");
}

#[test]
fn the_clause_is_true_whatever_terms_the_unknowns_are() {
    let mut random = Random::new(7);
    for _ in 0..30 {
        let mut draft = Draft::new();
        let terms = [A, Y, draft.int(&[(1, Y)], 1), draft.add(Term::Max(A, Y))];
        let rows = vec![random.atom(&mut draft, &terms)];
        let mut any = || unknown(random.pick(&terms), &[random.range(-1, 1)], random.range(-1, 1));
        let rule = Affine { rows, unknowns: vec![any(), any()], denominator: Int::ONE };
        let (candidate, _) = draft.record(|gates| rule.build(gates));
        for _ in 0..30 {
            let model = Model::new(&draft.terms, random.point());
            assert!(candidate.clause().iter().any(|&lit| model.holds(lit)));
        }
    }
}

#[test]
fn a_value_that_is_a_term_takes_no_gate() {
    let mut draft = Draft::new();
    let rows = vec![draft.below(Y, A)];
    let rule = Affine { rows, unknowns: vec![unknown(Y, &[1], 0)], denominator: Int::ONE };
    assert_eq!(draft.record(|gates| rule.build(gates)).0.values, [A]);
}
