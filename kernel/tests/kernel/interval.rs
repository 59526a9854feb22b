//! The `interval` rule: the network against a search along the grid, and networks that were tampered with.

use crate::draft::*;
use crate::oracle::{Model, Random};
use pfns_kernel::*;

/// The formula in postfix order. An inequality that mentions y itself is a bound.
fn postfix(draft: &Draft, lit: Lit) -> Vec<Node> {
    match &draft.terms[lit.term().index()] {
        Term::And(lits) => {
            let operands = lits.iter().flat_map(|operand| postfix(draft, operand.xor(lit.is_negated())));
            operands.chain([Node::Connective(lit)]).collect()
        }
        Term::Le(sum) if sum.terms.iter().any(|entry| entry.0 == Y) => vec![Node::Bound(lit)],
        _ => vec![Node::Guard(lit)],
    }
}

/// Solves the formula for y = `modulus`·z + b.
fn rule(draft: &Draft, formula: Lit, modulus: i64) -> Interval {
    Interval { unknown: Y, modulus: Int::new(modulus), residue: B, point: Z, nodes: postfix(draft, formula) }
}

/// (y ≤ a ∨ y ≥ 5) ∧ (2y ≥ a ∨ y ≤ −7 ∨ p), on the grid of step 3.
pub fn holes(d: &mut Draft) -> Interval {
    let first = [d.below(Y, A), d.le(&[(-1, Y)], 5)];
    let second = [d.le(&[(1, A), (-2, Y)], 0), d.le(&[(1, Y)], 7), P];
    let halves = [d.or(&first), d.or(&second)];
    let formula = d.and(&halves);
    rule(d, formula, 3)
}

fn operands(draft: &Draft, lit: Lit) -> Vec<Lit> {
    let Term::And(lits) = &draft.terms[lit.term().index()] else { panic!("not a conjunction") };
    lits.clone()
}

#[test]
fn the_network_finds_the_least_solution_on_the_grid() {
    let (mut random, mut solvable) = (Random::new(8), 0);
    for _ in 0..50 {
        let mut draft = Draft::new();
        let (formula, m) = (random.formula(&mut draft, &[A, Y], 3), random.range(1, 3));
        let (rule, spec) = (rule(&draft, formula, m), draft.terms.clone());
        let (network, gates) = draft.record(|gates| rule.build(gates));
        draft.derives(Step::Interval(Box::new(rule), gates), &[network.claim]);
        for _ in 0..4 {
            let [a, r, p, y, z, _] = random.point();
            // Every threshold lies within 23 of 0.
            let holds = |z: i64| Model::new(&spec, [a, r, p, m * z + r, z, 0]).holds(formula);
            let least = (-25..=25).find(|&z| holds(z));
            let model = Model::new(&draft.terms, [a, r, p, y, z, 0]);
            let pick = model.int(network.pick);
            assert_eq!((model.holds(network.nonempty), model.int(network.value)), (least.is_some(), m * pick + r));
            assert!(least.is_none_or(|least| holds(pick) && (least == -25 || least == pick)));
            assert!(model.holds(network.claim));
            for z in [pick, z] {
                assert!(Model::new(&draft.terms, [a, r, p, m * z + r, z, 0]).holds(network.claim));
            }
            solvable += usize::from(least.is_some());
        }
    }
    assert!((50..190).contains(&solvable), "{solvable}");
}

#[test]
fn the_claim_is_true_when_guards_and_bounds_hide_the_unknown() {
    let mut random = Random::new(9);
    for _ in 0..20 {
        let mut draft = Draft::new();
        let hidden = draft.add(Term::Div(Y, Int::new(2)));
        let formula = random.formula(&mut draft, &[hidden, Y], 2);
        let rule = Interval { residue: random.pick(&[B, hidden, Y]), ..rule(&draft, formula, random.range(1, 2)) };
        let (network, _) = draft.record(|gates| rule.build(gates));
        assert!((0..30).all(|_| Model::new(&draft.terms, random.point()).holds(network.claim)));
    }
}

#[test]
fn the_claim_is_the_two_implications() {
    let mut d = Draft::new();
    let rule = holes(&mut d);
    let Some(&Node::Connective(formula)) = rule.nodes.last() else { panic!("not a connective") };
    let (Network { nonempty, value, claim, .. }, _) = d.record(|gates| rule.build(gates));
    let point = d.int(&[(3, Z), (1, B)], 0);
    let [on_grid, picked] = [point, value].map(|term| d.equation(Y, term).literals).map(|halves| d.and(&halves));
    let halves = [!d.and(&[on_grid, formula, !nonempty]), !d.and(&[nonempty, picked, !formula])];
    assert_eq!(operands(&d, claim), halves);
}

/// By the 0-1 principle, a network merges all sorted lists if it merges those of zeros and ones.
#[test]
fn the_merge_sorts() {
    for (m, n) in (1..=6).flat_map(|m| (1..=6).map(move |n| (m, n))).chain([(1, 11), (9, 4)]) {
        let mut d = Draft::new();
        let (zero, one) = (d.int(&[], 0), d.int(&[], 1));
        // y ≥ t for each of `length` terms t, of which the first `zeros` are 0 and the rest are 1.
        let lists = [(m, A), (n, B)].map(|(length, zeros)| {
            let bounds = (0..length).map(|i| {
                let late = d.le(&[(1, zeros)], -i);
                let threshold = d.add(Term::Ite(late, one, zero));
                d.below(threshold, Y)
            });
            let bounds: Vec<Lit> = bounds.collect();
            d.or(&bounds)
        });
        let formula = d.or(&lists);
        let rule = Interval { residue: zero, ..rule(&d, formula, 1) };
        let (network, _) = d.record(|gates| rule.build(gates));
        // Each interval reaches from one merged threshold to the next, and the last to the window's end.
        let lengths: Vec<Linear> = operands(&d, network.nonempty).iter().map(|&e| d.inequality(e).unwrap()).collect();
        for (a, b) in (0..=m).flat_map(|a| (0..=n).map(move |b| (a, b))) {
            let model = Model::new(&d.terms, [a, b, 0, 0, 0, 0]);
            let expected = (1..=m + n).map(|i| i64::from(i == a + b || i == m + n));
            assert!(lengths.iter().rev().map(|length| model.total(length)).eq(expected), "{a}/{m}, {b}/{n}");
        }
    }
}

#[test]
fn a_comparator_may_not_be_dropped_or_crossed() {
    let mut draft = Draft::new();
    let rule = holes(&mut draft);
    let (_, gates) = draft.record(|gates| rule.build(gates));
    let step = |gates| Step::Interval(Box::new(rule.clone()), gates);
    draft.needs_every_gate(step, &gates);
    let mut comparators = 0;
    for (at, pair) in gates.windows(2).enumerate() {
        let (low, high) = (pair[0], pair[1]);
        let (&Term::Min(a, b), &Term::Max(c, d)) = (&draft.terms[low.index()], &draft.terms[high.index()]) else {
            continue;
        };
        let with = |pair: &[TermId]| step([&gates[..at], pair, &gates[at + 2..]].concat());
        draft.refuses(with(&[high, low]), Cause::WrongGate(high));
        draft.refuses(with(&[a, d]), Cause::WrongGate(a));
        draft.refuses(with(&[]), Cause::WrongGate(gates[at + 2]));
        let mut crossed = draft.clone();
        (crossed.terms[low.index()], crossed.terms[high.index()]) = (Term::Max(a, b), Term::Min(c, d));
        crossed.refuses(step(gates.clone()), Cause::WrongGate(low));
        comparators += 1;
    }
    assert!(comparators > 4, "{comparators}");
    // The number of gates is part of the format: an end of the window, or one end twice, takes no comparator.
    assert_eq!((step(vec![]).rule(), gates.len()), ("interval", 44));
}

#[test]
fn the_nodes_must_spell_the_formula() {
    use Node::{Bound, Connective, Guard};
    let mut d = Draft::new();
    let (u, v, free) = (d.below(Y, A), d.below(B, Y), d.below(A, B));
    let both = d.and(&[u, v]);
    let rule = rule(&d, both, 2);
    let (_, gates) = d.record(|gates| rule.build(gates));
    let refuses = |rule, cause| d.refuses(Step::Interval(Box::new(rule), gates.clone()), cause);
    let unbalanced = Cause::Malformed("the nodes are not one formula in postfix order");
    for (nodes, cause) in [
        (vec![Bound(u), Bound(v)], unbalanced.clone()),
        (vec![Bound(u), Connective(both), Bound(v)], unbalanced),
        (vec![Bound(u), Bound(v), Connective(!both)], Cause::Mismatch(!both)),
        (vec![Bound(u), Bound(!v), Connective(both)], Cause::Mismatch(both)),
        (vec![Bound(u), Bound(v), Connective(u)], Cause::Mismatch(u)),
        (vec![Bound(u), Bound(v), Connective(TRUE)], Cause::Mismatch(TRUE)),
        (vec![Bound(u), Bound(v), Connective(MISSING.lit())], Cause::NoTerm(MISSING)),
        (vec![Bound(free)], Cause::Mismatch(free)),
        (vec![Bound(P)], Cause::NotInequality(P)),
        (vec![Guard(P)], Cause::WrongGate(gates[0])),
        (vec![], Cause::WrongGate(gates[0])),
    ] {
        refuses(Interval { nodes, ..rule.clone() }, cause);
    }
    refuses(Interval { modulus: Int::ZERO, ..rule.clone() }, Cause::Divisor);
    refuses(Interval { modulus: Int::new(-2), ..rule.clone() }, Cause::Divisor);
    refuses(Interval { modulus: Int::new(4), ..rule.clone() }, Cause::WrongGate(gates[0]));
    refuses(Interval { residue: A, ..rule.clone() }, Cause::WrongGate(gates[0]));
    refuses(Interval { unknown: Q.term(), ..rule.clone() }, Cause::Sort(Q.term(), Sort::Int));
    refuses(Interval { point: MISSING, ..rule.clone() }, Cause::NoTerm(MISSING));
}
