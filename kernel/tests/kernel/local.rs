//! The `local` rule: atoms become true, and only where that weakens the formula.

use crate::draft::*;
use crate::oracle::{Model, Random};
use pfns_kernel::*;

/// Builds the step over these nodes. Gives it with φ′.
pub fn local(draft: &mut Draft, nodes: &[Lit]) -> (Step, Lit) {
    let rule = Local { nodes: nodes.to_vec() };
    let ([_, image], gates) = draft.record(|gates| rule.build(gates));
    (Step::Local(rule, gates), image)
}

#[test]
fn accepted() {
    let mut d = Draft::new();
    let (u, v) = (d.below(A, Y), d.below(Z, B));
    let (all, any, pair) = (d.and(&[u, v, P]), d.or(&[u, v]), d.and(&[v, Q]));
    let (nested, opposed, negated) = (d.or(&[all, Q]), d.and(&[v, !v]), d.or(&[!v, P]));
    let rest = d.and(&[u, P]);
    let table = [
        (vec![v], TRUE),
        (vec![!Q], TRUE),
        (vec![v, all], rest),
        (vec![v, any], TRUE),
        (vec![v, pair], Q),
        (vec![v, Q, pair], TRUE),
        (vec![v, all, nested], d.or(&[rest, Q])),
        (vec![all], all),
        (vec![!TRUE], !TRUE),
        // The image of v is not used for ¬v, nor that of a conjunction for its negation.
        (vec![v, opposed], !v),
        (vec![v, negated], negated),
        (vec![v, all, !all], !all),
    ];
    for (nodes, image) in table {
        let (step, _) = local(&mut d, &nodes);
        assert_eq!(step.rule(), "local");
        d.derives(step, &[!nodes[nodes.len() - 1], image]);
    }
}

#[test]
fn rejected() {
    let mut d = Draft::new();
    let (u, v) = (d.below(A, Y), d.below(Z, B));
    let (all, rest) = (d.and(&[u, v, P]), d.and(&[u, P]));
    let step = |nodes: &[Lit], gates: Vec<TermId>| Step::Local(Local { nodes: nodes.to_vec() }, gates);
    let (truth, gates) = (vec![TRUE.term()], vec![TRUE.term(), rest.term()]);
    d.needs_every_gate(|gates| step(&[v, all], gates), &gates);
    // An atom replaced under a negation: ¬(u ∧ v ∧ p) does not imply ¬(u ∧ p).
    d.refuses(step(&[v, !all], gates.clone()), Cause::WrongGate(rest.term()));
    d.refuses(step(&[all, v], gates), Cause::WrongGate(rest.term()));
    d.refuses(step(&[], truth.clone()), Cause::Malformed("there is no formula"));
    d.refuses(step(&[A.lit()], truth.clone()), Cause::Sort(A, Sort::Bool));
    d.refuses(step(&[MISSING.lit()], truth), Cause::NoTerm(MISSING));
}

#[test]
fn a_formula_implies_its_image_for_any_list_of_nodes() {
    let mut random = Random::new(5);
    for _ in 0..40 {
        let mut draft = Draft::new();
        let formula = random.formula(&mut draft, &[A, Y], 3);
        let booleans = (0..draft.terms.len()).filter(|&index| draft.terms[index].sort() == Sort::Bool);
        let lits = booleans.flat_map(|index| [Lit(2 * index as u32), Lit(2 * index as u32 + 1)]);
        let nodes: Vec<Lit> = lits.filter(|_| random.flip()).chain([formula]).collect();
        let (step, image) = local(&mut draft, &nodes);
        draft.derives(step, &[!formula, image]);
        for _ in 0..20 {
            let model = Model::new(&draft.terms, random.point());
            assert!(!model.holds(formula) || model.holds(image));
        }
    }
}
