//! The gate for one branch of a decision tree, and why it equals the side that is taken.

use crate::engines::chain::{Fact, chain};
use crate::engines::lemmas::{both_ways, farkas};
use pfns_kernel::{Int, Linear, Lit, Step, Term, TermId};
use pfns_prover::Proof;
use pfns_terms::{Builder, IntExt, LinearExt};

/// `a` where `selector` holds and `b` elsewhere, as a min or a max if the selector compares the two.
pub(super) fn choice(terms: &mut Builder, selector: Lit, a: &Linear, b: &Linear) -> Linear {
    if a == b {
        a.clone()
    } else if compares(terms, selector, &a.minus(b)) {
        terms.min(a.clone(), b.clone())
    } else if compares(terms, selector, &b.minus(a)) {
        terms.max(a.clone(), b.clone())
    } else {
        terms.ite(selector, a.clone(), b.clone())
    }
}

/// Whether `selector` gives `gap` ≤ 0, and its negation gives `gap` ≥ 0.
fn compares(terms: &Builder, selector: Lit, gap: &Linear) -> bool {
    let stated = terms.as_inequality(selector).expect("a selector is an inequality");
    let factor = gap.content();
    let spare = stated.times(&factor).minus(gap);
    factor.is_positive() && spare.as_constant().is_some_and(|spare| !spare.is_negative() && *spare <= factor)
}

/// The facts gate ≤ `own` and `own` ≤ gate where `taken` holds, for a gate that [`choice`] made of `own` and `other`.
pub(super) fn pin(proof: &mut Proof, gate: TermId, taken: Lit, own: &Linear, other: &Linear) -> Vec<Fact> {
    let halves = both_ways(&mut proof.terms, &Linear::term(gate), own);
    let (first, is_max) = match proof.terms[gate] {
        Term::Max(first, _) => (first, true),
        Term::Min(first, _) => (first, false),
        _ => {
            let cases = if taken.is_negated() { [2, 3] } else { [0, 1] };
            return (0..2).map(|side| Fact::definition(proof, gate, cases[side], Some(taken), halves[side])).collect();
        }
    };
    // One half always holds. The gate also reaches one of its operands, and if it reaches the other, it reaches this.
    let is_first = proof.terms.form(first) == *own;
    let (always, reached) = (usize::from(is_max), usize::from(!is_max));
    let beyond = both_ways(&mut proof.terms, &Linear::term(gate), other)[reached];
    let atoms = if is_first { vec![halves[reached], beyond] } else { vec![beyond, halves[reached]] };
    let one_of = proof.derive(Step::Define(gate, 2, atoms.clone()), atoms);
    let step =
        farkas(proof, vec![(beyond, Int::ONE), (taken, own.minus(other).content())], (halves[reached], Int::ONE));
    let mut facts = vec![Fact::new(halves[reached], chain(proof, [Fact::new(beyond, one_of)].iter(), &step))];
    facts.insert(always, Fact::definition(proof, gate, u32::from(!is_first), None, halves[always]));
    facts
}
