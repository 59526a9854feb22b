//! The rules `resolve`, `cut` and `witness`.

use crate::draft::*;
use crate::oracle::{Model, Random};
use pfns_kernel::*;

fn resolve(clause: &[Lit], hints: &[ClauseId]) -> Step {
    Step::Resolve(clause.to_vec(), hints.to_vec())
}

fn cut(clause: &[(Lit, i64)]) -> Step {
    Step::Cut(clause.iter().map(|&(lit, factor)| (lit, Int::new(factor))).collect())
}

/// A draft with the literals a ≤ 0, a ≤ 1 and a ≤ 2, and the clauses that each implies the next.
fn chain() -> (Draft, [Lit; 3], [ClauseId; 2]) {
    let mut draft = Draft::new();
    let lits = [0, -1, -2].map(|constant| draft.le(&[(1, A)], constant));
    let clauses = [draft.cut(&[!lits[0], lits[1]]), draft.cut(&[!lits[1], lits[2]])];
    (draft, lits, clauses)
}

#[test]
fn resolve_accepts() {
    let (mut draft, [u, v, w], [uv, vw]) = chain();
    let repeated = draft.resolve(&[v, !u, v], &[uv]);
    for (clause, hints) in [
        (vec![!u, w], vec![uv, vw]),
        (vec![!u, w], vec![vw, uv]),
        (vec![!u, w], vec![repeated, vw]),
        (vec![!u, w], vec![TRUTH, uv, uv, vw]),
        (vec![!u, w], vec![uv, vw, ClauseId(u32::MAX)]),
        (vec![!u, v, P, !Q], vec![uv]),
    ] {
        draft.derives(resolve(&clause, &hints), &clause);
    }
}

#[test]
fn resolve_rejects() {
    let (draft, [u, v, w], [uv, vw]) = chain();
    let itself = ClauseId(draft.steps.len() as u32);
    for (step, cause) in [
        (resolve(&[], &[]), Cause::NoConflict),
        (resolve(&[u], &[]), Cause::NoConflict),
        (resolve(&[], &[TRUTH]), Cause::NoConflict),
        (resolve(&[], &[TRUTH, TRUTH]), Cause::NoConflict),
        (resolve(&[!u, w], &[uv]), Cause::NoConflict),
        (resolve(&[!u], &[uv, vw]), Cause::NoConflict),
        (resolve(&[u, !v], &[uv]), Cause::NotUnit(uv)),
        (resolve(&[w], &[uv, vw]), Cause::NotUnit(uv)),
        (resolve(&[], &[itself]), Cause::NoClause(itself)),
        (resolve(&[], &[ClauseId(u32::MAX)]), Cause::NoClause(ClauseId(u32::MAX))),
        (resolve(&[TRUE, A.lit()], &[TRUTH]), Cause::Sort(A, Sort::Bool)),
        (resolve(&[TRUE, Lit(u32::MAX)], &[TRUTH]), Cause::NoTerm(TermId(u32::MAX / 2))),
    ] {
        draft.refuses(step, cause);
    }
}

#[test]
fn resolve_forgets_what_an_earlier_step_supposed() {
    let (mut draft, [u, _, w], [uv, vw]) = chain();
    draft.resolve(&[!u, w], &[uv, vw]);
    draft.refuses(resolve(&[], &[vw]), Cause::NotUnit(vw));
    draft.steps = vec![resolve(&[], &[])];
    let place = Place::Step { index: 0, rule: "resolve" };
    assert_eq!(draft.verdict(), Err(Rejection { place, cause: Cause::NoConflict }));
}

#[test]
fn cut_accepts() {
    let mut d = Draft::new();
    let table = [
        vec![(d.le(&[], 0), 1)],
        vec![(!d.le(&[], 1), 1)],
        // A branch: a ≤ 3 or a ≥ 4.
        vec![(d.le(&[(1, A)], -3), 1), (d.le(&[(-1, A)], 4), 1)],
        // Rounding: 2a ≤ 1 gives a ≤ 0.
        vec![(!d.le(&[(2, A)], -1), 1), (d.le(&[(1, A)], 0), 2)],
        vec![(!d.below(A, B), 5), (!d.below(B, Y), 5), (d.below(A, Y), 5), (d.below(Z, A), 0)],
        vec![(!d.le(&[(4, A)], 0), i64::MAX), (d.le(&[(4, A)], 0), i64::MAX)],
    ];
    for clause in table {
        d.derives(cut(&clause), &clause.iter().map(|entry| entry.0).collect::<Vec<_>>());
    }
}

#[test]
fn cut_rejects() {
    let (mut d, [u, v, _], _) = chain();
    let (four, one) = (d.le(&[(4, A)], 1), d.le(&[], 1));
    for (step, cause) in [
        (cut(&[]), Cause::NoContradiction),
        (cut(&[(!u, 0), (v, 0)]), Cause::NoContradiction),
        (cut(&[(!u, 1), (v, 2)]), Cause::NoContradiction),
        (cut(&[(u, 1)]), Cause::NoContradiction),
        (cut(&[(one, 1)]), Cause::NoContradiction),
        // False at a = 1, where the sum is exactly 0.
        (cut(&[(u, 1), (!v, 1)]), Cause::NoContradiction),
        // 2⁶² · 4 is 0 in 64 bits.
        (cut(&[(!four, 1 << 62)]), Cause::NoContradiction),
        (cut(&[(!u, 1), (!v, -1)]), Cause::NegativeFactor(!v)),
        (Step::Cut(vec![(u, -&wide(2))]), Cause::NegativeFactor(u)),
        (cut(&[(!u, 1), (v, 1), (P, 0)]), Cause::NotInequality(P)),
        (cut(&[(A.lit(), 1)]), Cause::NotInequality(A.lit())),
        (cut(&[(MISSING.lit(), 1)]), Cause::NoTerm(MISSING)),
    ] {
        d.refuses(step, cause);
    }
}

#[test]
fn an_accepted_cut_is_true() {
    let (mut random, mut accepted) = (Random::new(4), 0);
    for _ in 0..150 {
        let mut draft = Draft::new();
        let (c, j, k) = (random.range(-2, 2), random.range(1, 3), random.range(1, 3));
        let signs = [random.flip(), random.flip()];
        let opposite = if signs[0] == signs[1] { -c } else { c };
        let first = draft.le(&[(c * k, A)], random.range(-4, 4)).xor(signs[0]);
        let second = draft.le(&[(opposite * j, A)], random.range(-4, 4)).xor(signs[1]);
        draft.step(cut(&[(first, j), (second, k)]));
        if draft.verdict().is_ok() {
            accepted += 1;
            let mut models = (-6..=6).map(|a| Model::new(&draft.terms, [a, 0, 0, 0, 0, 0]));
            assert!(models.all(|model| model.holds(first) || model.holds(second)));
        }
    }
    assert!((30..120).contains(&accepted), "{accepted}");
}

#[test]
fn witness_removes_an_equation() {
    let mut d = Draft::new();
    let (equation, equivalence, about_y) = (d.equation(Z, Y), d.equivalence(Q, !P), d.below(Y, A));
    let [low, high] = equation.literals;
    for (equation, premise, clause) in [
        (equation, vec![!low, !high, TRUE, about_y], vec![TRUE, about_y]),
        (equation, vec![TRUE, !high], vec![TRUE]),
        (equation, vec![TRUE], vec![TRUE]),
        (equivalence, vec![!equivalence.literals[0], TRUE, !equivalence.literals[1], low], vec![TRUE, low]),
    ] {
        let premise = d.resolve(&premise, &[TRUTH]);
        d.derives(Step::Witness(equation, premise), &clause);
    }
}

#[test]
fn witness_rejects() {
    let mut d = Draft::new();
    let (equation, next, bounded) = (d.equation(Y, A), d.int(&[(1, Y)], 1), d.below(Y, B));
    let ([low, high], later) = (equation.literals, d.below(Z, A));
    for kept in [bounded, low, high, later, Q] {
        let premise = d.resolve(&[!low, !high, TRUE, kept], &[TRUTH]);
        d.refuses(Step::Witness(equation, premise), Cause::Reads(kept.term()));
    }
    let gate = d.add(Term::Max(Y, A));
    for (equation, cause) in [
        (d.equation(Y, next), Cause::Reads(next)),
        (d.equation(Y, Z), Cause::Reads(Z)),
        (d.equation(B, A), Cause::Reads(A)),
        (d.equation(gate, A), Cause::Malformed("an equation's left side is not a variable of its sort")),
        (Equation { literals: [low, bounded], ..equation }, Cause::Mismatch(bounded)),
        (Equation { variable: MISSING, ..equation }, Cause::NoTerm(MISSING)),
    ] {
        d.refuses(Step::Witness(equation, TRUTH), cause);
    }
    let itself = ClauseId(d.steps.len() as u32);
    d.refuses(Step::Witness(equation, itself), Cause::NoClause(itself));
}

#[test]
fn a_rejection_names_its_step_and_rule() {
    let mut draft = Draft::new();
    draft.cut(&[]);
    let text = draft.verdict().unwrap_err().to_string();
    assert_eq!(text, "step 3 (cut): the inequalities do not add up to a contradiction");
}
