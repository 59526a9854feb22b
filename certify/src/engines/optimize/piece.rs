//! The optimum of a program on a region of the inputs, and how the optima of two regions join.

use super::program::{Affine, Program};
use crate::engines::lemmas::{both_ways, farkas, propagate};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Step, TermId};
use pfns_prover::{Lemma, Proof};
use pfns_terms::IntExt;
use rustc_hash::FxHashSet;

/// Each lemma may assume the literals that describe the region, and the program's rows.
pub(super) struct Piece {
    /// A term over the inputs for each unknown.
    pub values: Vec<Linear>,
    /// For each row: it holds at the values.
    pub rows: Vec<Lemma>,
    /// For each cost: it is no better than at the values, if each earlier cost is as good as there.
    pub bounds: Vec<Lemma>,
}

/// One side of a join.
struct Side<'a> {
    piece: &'a Piece,
    /// For each unknown whose value the join changes: the literals joined ≤ own and own ≤ joined.
    equal: Vec<Option<[Lit; 2]>>,
    /// On this side, those literals hold.
    lemmas: Vec<Lemma>,
}

impl Side<'_> {
    /// The lemma `from` ⇒ `to`. The first has `sum` at this side's values where the second has it at the joined ones,
    /// or the other way round if `back` is set.
    fn link(&self, proof: &mut Proof, sum: &Affine, back: bool, from: Lit, to: Lit) -> Option<Lemma> {
        let equalities = sum.coefficients.iter().zip(&self.equal);
        let premises =
            equalities.filter_map(|(c, equal)| Some(((*equal)?[usize::from(c.is_negative() != back)], c.abs())));
        (from != to).then(|| farkas(proof, premises.chain([(from, Int::ONE)]).collect(), (to, Int::ONE)))
    }

    /// For each row and then each cost, the lemmas that lead to its goal at `values` on this side.
    fn chains(&self, proof: &mut Proof, program: &Program, values: &[Linear]) -> Vec<Vec<Lemma>> {
        let mut chains = Vec::new();
        for (row, lemma) in program.rows.iter().zip(&self.piece.rows) {
            let [own, joined] = [&self.piece.values[..], values].map(|values| proof.terms.atom(row.at(values)));
            chains.push([lemma.clone()].into_iter().chain(self.link(proof, row, false, own, joined)).collect());
        }
        let mut earlier = Vec::new();
        for (cost, lemma) in program.costs.iter().zip(&self.piece.bounds) {
            let [own, joined] = [&self.piece.values[..], values]
                .map(|values| both_ways(&mut proof.terms, &cost.at(&program.unknowns), &cost.at(values)));
            let last = self.link(proof, cost, false, own[1], joined[1]);
            chains.push(earlier.iter().chain([lemma]).cloned().chain(last).collect());
            // The cost at the values stands negated in "as good", so going back takes the same equalities.
            earlier.extend(self.link(proof, cost, false, joined[0], own[0]));
        }
        chains
    }
}

/// The piece that is `then` where the inequality `selector` holds, and `otherwise` elsewhere in `region`.
pub(super) fn join(
    proof: &mut Proof,
    program: &Program,
    region: &[Lit],
    selector: Lit,
    [then, otherwise]: [&Piece; 2],
) -> Result<Piece> {
    if selector.is_negated() {
        return join(proof, program, region, !selector, [otherwise, then]);
    }
    let mut sides = [then, otherwise].map(|piece| Side { piece, equal: Vec::new(), lemmas: Vec::new() });
    let mut values = Vec::new();
    for (a, b) in then.values.iter().zip(&otherwise.values) {
        let extreme = if a == b { None } else { extreme(proof, selector, a, b) };
        let value = extreme.clone().unwrap_or_else(|| proof.terms.ite(selector, a.clone(), b.clone()));
        for (number, (side, own)) in (0..).zip(sides.iter_mut().zip([a, b])) {
            let equal = (value != *own).then(|| both_ways(&mut proof.terms, &value, own));
            let taken = selector.xor(number == 1);
            for (case, lit) in (2 * number..).zip(equal.into_iter().flatten()) {
                side.lemmas.push(if extreme.is_some() {
                    let opaque: Vec<TermId> = a.terms.iter().chain(&b.terms).map(|entry| entry.0).collect();
                    proof.entail(&[], &[taken], lit, &opaque)?
                } else {
                    proof.derive(Step::Define(value.terms[0].0, case, vec![lit]), vec![!taken, lit])
                });
            }
            side.equal.push(equal);
        }
        values.push(value);
    }

    let [first, second] = [0, 1].map(|side| sides[side].chains(proof, program, &values));
    let mut given: FxHashSet<Lit> = region.iter().copied().collect();
    let mut lemmas = Vec::new();
    for (index, (first, second)) in first.iter().zip(&second).enumerate() {
        let [as_good, goal] = match index.checked_sub(program.rows.len()).map(|cost| &program.costs[cost]) {
            Some(cost) => both_ways(&mut proof.terms, &cost.at(&program.unknowns), &cost.at(&values)).map(Some),
            None => [None, Some(proof.terms.atom(program.rows[index].at(&values)))],
        };
        let goal = goal.expect("both have a goal");
        let taken = |lit| lit == selector || given.contains(&lit);
        let half = propagate(proof, taken, sides[0].lemmas.iter().chain(first), goal)?;
        let chain = [&half].into_iter().chain(&sides[1].lemmas).chain(second);
        lemmas.push(propagate(proof, |lit| given.contains(&lit), chain, goal)?);
        given.extend(as_good);
    }
    Ok(Piece { values, bounds: lemmas.split_off(program.rows.len()), rows: lemmas })
}

/// "`a` if `selector`, else `b`" as a min or a max, if the selector compares the two.
fn extreme(proof: &mut Proof, selector: Lit, a: &Linear, b: &Linear) -> Option<Linear> {
    let terms = &mut proof.terms;
    if selector == terms.le(a, b) || selector == terms.lt(a, b) {
        Some(terms.min(a.clone(), b.clone()))
    } else {
        (selector == terms.le(b, a) || selector == terms.lt(b, a)).then(|| terms.max(a.clone(), b.clone()))
    }
}
