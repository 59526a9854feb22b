//! Turns a decision tree into one term for each unknown, and proves that those terms are the optimum.
//!
//! Call them the *answer*. Each node has terms of its own, and two lemmas that hold in its region if the answer equals
//! those terms: the answer meets the rows, and no solution beats it. A branch needs only the definitions of its gates to
//! pass its children's lemmas on. So each row is visited once for each piece, and never for a branch.

use super::choice::{choice, pin};
use super::piece::{Piece, Premises};
use super::program::{Affine, Block};
use super::tree::Node;
use crate::engines::affine;
use crate::engines::chain::{Fact, chain, either_way};
use crate::engines::clauses::gather;
use crate::engines::lemmas::{both_ways, farkas};
use crate::error::{Error, Result};
use crate::tuning::{AFFINE_ENTRIES, AFFINE_PIECES, STEP_WORK};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The optimum of a block on all of the context. The lemmas may assume the context and its conjuncts.
pub(super) struct Optimum {
    /// A term over the inputs for each unknown.
    pub values: Vec<Linear>,
    /// The rows hold at the values; unless all inputs have solutions, that assumes the system. If there are costs, a
    /// second lemma says that no solution of the system beats the values.
    pub lemmas: Vec<Lemma>,
}

/// The terms of a node. There are none if its region has no solutions.
type Values = Option<Vec<Linear>>;

/// What is known of a subtree.
struct Proved<'a> {
    values: &'a Values,
    /// The answer is feasible; and if there are costs, it is unbeaten.
    lemmas: Vec<Lemma>,
}

pub(super) fn prove(proof: &mut Proof, block: &Block, nodes: &[Node]) -> Result<Optimum> {
    let all_values = values(&mut proof.terms, nodes);
    let answer = all_values.last().cloned().flatten().ok_or(Error::Internal("a sample has no solution".into()))?;
    let mut goals = Goals::new(proof, block, &answer);
    let mut stack: Vec<Proved> = Vec::new();
    for (node, values) in nodes.iter().zip(&all_values) {
        let steps = proof.steps.len();
        let lemmas = match node {
            Node::Empty(lemma) => vec![lemma.clone(); if block.costs.is_empty() { 1 } else { 2 }],
            Node::Piece(piece) => goals.piece(proof, piece)?,
            Node::Branch(selector) => {
                let (then, otherwise) = stack.pop().zip(stack.pop()).expect("a branch has two subtrees");
                let if_true = goals.lift(proof, *selector, values, &then, &otherwise);
                let if_false = goals.lift(proof, !*selector, values, &otherwise, &then);
                if_true.into_iter().zip(&if_false).map(|(a, b)| either_way(proof, *selector, a, b)).collect()
            }
        };
        proof.meter.spend(STEP_WORK * (proof.steps.len() - steps))?;
        stack.push(Proved { values, lemmas });
    }
    Ok(Optimum { values: answer, lemmas: stack.pop().expect("there is a root").lemmas })
}

/// The terms of each node.
fn values(terms: &mut Builder, nodes: &[Node]) -> Vec<Values> {
    let (mut all, mut stack): (Vec<Values>, Vec<usize>) = (Vec::new(), Vec::new());
    for (at, node) in nodes.iter().enumerate() {
        let values = match node {
            Node::Empty(_) => None,
            Node::Piece(piece) => Some(piece.values.clone()),
            Node::Branch(selector) => {
                let (then, otherwise) = stack.pop().zip(stack.pop()).expect("a branch has two subtrees");
                match (&all[then], &all[otherwise]) {
                    (Some(a), Some(b)) => Some(a.iter().zip(b).map(|(a, b)| choice(terms, *selector, a, b)).collect()),
                    (only, None) | (None, only) => only.clone(),
                }
            }
        };
        all.push(values);
        stack.push(at);
    }
    all
}

/// The two claims about the answer, as literals, with the steps that take them apart.
struct Goals<'a> {
    block: &'a Block,
    answer: &'a [Linear],
    /// Each row at the answer.
    rows: Vec<Lit>,
    /// The rows give their conjunction.
    feasible: Lemma,
    costs: Vec<Stage>,
    /// The pieces so far that an `affine` step has proved.
    affine_steps: usize,
    /// Steps that recur from piece to piece.
    cuts: FxHashMap<(Premises, Lit), Fact>,
    pins: FxHashMap<(TermId, Lit, Linear), Vec<Fact>>,
}

/// One cost in the lexicographic comparison of a solution with the answer.
struct Stage {
    as_good: Lit,
    no_better: Lit,
    /// If the solution wins at this cost or a later one, and is no better at this one: it is as good, and wins later.
    tie: Vec<Fact>,
    /// The solution does not win here or later, if it is no better and there is no such tie.
    holds_out: Lemma,
}

impl<'a> Goals<'a> {
    fn new(proof: &mut Proof, block: &'a Block, answer: &'a [Linear]) -> Goals<'a> {
        let rows: Vec<Lit> = block.rows.iter().map(|row| proof.terms.atom(row.at(answer))).collect();
        let all = proof.terms.raw(Term::And(rows.clone()));
        let feasible = gather(proof, all);
        let (mut costs, mut later) = (Vec::new(), None::<Lit>);
        for cost in block.costs.iter().rev() {
            let [as_good, no_better] = both_ways(&mut proof.terms, &cost.at(&block.unknowns), &cost.at(answer));
            let tied = later.map(|later| proof.terms.raw(Term::And(vec![as_good, !later])));
            let operands: Vec<Lit> = [no_better].into_iter().chain(tied.map(|tied| !tied.lit())).collect();
            let unbeaten = proof.terms.raw(Term::And(operands.clone()));
            let holds_out = gather(proof, unbeaten);
            let tie = tied.zip(later).map_or(Vec::new(), |(tied, later)| {
                let entered = Fact::new(tied.lit(), holds_out.clone());
                vec![entered, Fact::operand(proof, tied, 0, as_good), Fact::operand(proof, tied, 1, !later)]
            });
            costs.insert(0, Stage { as_good, no_better, tie, holds_out });
            later = Some(unbeaten.lit());
        }
        Goals {
            block,
            answer,
            rows,
            feasible,
            costs,
            affine_steps: 0,
            cuts: FxHashMap::default(),
            pins: FxHashMap::default(),
        }
    }

    /// The literals answer ≤ value and value ≤ answer, unless the two are the same term.
    fn equal(&self, terms: &mut Builder, unknown: usize, value: &Linear) -> Option<[Lit; 2]> {
        (self.answer[unknown] != *value).then(|| both_ways(terms, &self.answer[unknown], value))
    }

    /// The fact that weighted premises give. If it is one of them, none is needed.
    fn cut(&mut self, proof: &mut Proof, premises: Premises, goal: Lit, weight: Int) -> Option<Fact> {
        if premises.iter().any(|(premise, factor)| *premise == goal && !factor.is_zero()) {
            return None;
        }
        let derive = |(premises, _): &(Premises, Lit)| Fact::new(goal, farkas(proof, premises.clone(), (goal, weight)));
        Some(self.cuts.entry((premises, goal)).or_insert_with_key(derive).clone())
    }

    fn piece(&mut self, proof: &mut Proof, piece: &Piece) -> Result<Vec<Lemma>> {
        let values = piece.values.iter().enumerate();
        let equal: Vec<_> = values.map(|(unknown, value)| self.equal(&mut proof.terms, unknown, value)).collect();
        // With these, a sum at the answer is at most the same sum at the piece's values.
        let transfer = |coefficients: &[Int], premises: &Premises| -> Premises {
            let moved = coefficients.iter().zip(&equal).filter(|(coefficient, _)| !coefficient.is_zero());
            let halves = moved.filter_map(|(c, equal)| Some(((*equal)?[usize::from(c.is_negative())], c.abs())));
            halves.chain(premises.iter().cloned()).collect()
        };

        let mut facts = Vec::new();
        let feasible = match self.vertex_map(proof, piece, &equal)? {
            Some(lemma) => chain(proof, piece.facts.iter(), &lemma),
            None => {
                for (at, (row, premises)) in self.block.rows.iter().zip(&piece.rows).enumerate() {
                    facts.extend(self.cut(proof, transfer(&row.coefficients, premises), self.rows[at], Int::ONE));
                }
                chain(proof, piece.facts.iter().chain(&facts), &self.feasible)
            }
        };

        facts.clear();
        for (at, bound) in piece.bounds.iter().enumerate() {
            let mut coefficients = vec![Int::ZERO; self.answer.len()];
            for (weight, cost) in bound.weights.iter().zip(&self.block.costs) {
                coefficients.iter_mut().zip(&cost.coefficients).for_each(|(sum, c)| *sum = &*sum + &(weight * c));
            }
            let mut premises = transfer(&coefficients, &bound.premises);
            premises.extend(self.costs[..at].iter().map(|earlier| earlier.as_good).zip(bound.weights.iter().cloned()));
            facts.extend(self.cut(proof, premises, self.costs[at].no_better, bound.weights[at].clone()));
            facts.extend(self.costs[at].tie.iter().cloned());
        }
        let facts = piece.basis.iter().map(|slack| &slack.fact).chain(&piece.facts).chain(&facts);
        let unbeaten = self.costs.last().map(|last| chain(proof, facts, &last.holds_out));
        Ok([feasible].into_iter().chain(unbeaten).collect())
    }

    /// The lemma that the answer meets the rows, by one `affine` step, if the piece is a vertex map with an integral D.
    ///
    /// The step's unknowns are the gates of the answer that differ from the piece's values, and its system is the
    /// block's with the cuts that are tight.
    fn vertex_map(&mut self, proof: &mut Proof, piece: &Piece, equal: &[Option<[Lit; 2]>]) -> Result<Option<Lemma>> {
        let is_wanted = self.affine_steps < AFFINE_PIECES && self.rows.len() * self.answer.len() <= AFFINE_ENTRIES;
        let Some(inverse) = piece.inverse.as_ref().filter(|_| is_wanted) else { return Ok(None) };
        let (mut rows, mut reasons, mut places) = (self.rows.clone(), piece.rows.clone(), Vec::new());
        for slack in &piece.basis {
            let sum = Affine { coefficients: slack.coefficients.clone(), rest: slack.rest.clone() }.at(self.answer);
            let row = proof.terms.atom(sum.negated());
            places.push(rows.iter().position(|&other| other == row).unwrap_or_else(|| {
                rows.push(row);
                reasons.push(Vec::new());
                rows.len() - 1
            }));
        }
        let moving: Vec<usize> = (0..equal.len()).filter(|&unknown| equal[unknown].is_some()).collect();
        let mut unknowns = Vec::new();
        for &unknown in &moving {
            // The rule tells unknowns from the rest by their terms, so each must be a gate that nothing else reads.
            let gate = self.answer[unknown].terms[0].0;
            let sums = self.answer.iter().chain(&piece.values).chain(self.block.rows.iter().map(|row| &row.rest));
            let sums = sums.chain(piece.basis.iter().map(|slack| &slack.rest));
            if sums.filter(|sum| !sum.coefficient(gate).is_zero()).count() > 1 {
                return Ok(None);
            }
            let mut map = vec![Int::ZERO; rows.len()];
            places.iter().zip(&inverse[unknown]).for_each(|(&place, entry)| map[place] = &map[place] - entry);
            unknowns.push((gate, map, Int::ZERO));
        }
        if unknowns.is_empty() {
            return Ok(None);
        }
        self.affine_steps += 1;
        let system = proof.terms.raw(Term::And(rows.clone()));
        let rule = pfns_kernel::Affine { rows, unknowns, denominator: Int::ONE };
        let lemma = affine::step::prove(proof, rule, &reasons, &equal.iter().flatten().copied().collect::<Vec<_>>())?;
        if reasons.len() == self.rows.len() {
            return Ok(Some(lemma));
        }
        let mut facts = vec![Fact::new(system.lit(), lemma)];
        facts.extend(self.rows.iter().enumerate().map(|(at, &row)| Fact::operand(proof, system, at, row)));
        Ok(Some(chain(proof, facts.iter(), &self.feasible)))
    }

    /// A child's lemmas in terms of its parent's values, where `taken` leads to it.
    fn lift(&mut self, proof: &mut Proof, taken: Lit, parent: &Values, child: &Proved, other: &Proved) -> Vec<Lemma> {
        let (Some(joined), Some(own), Some(others)) = (parent, child.values, other.values) else {
            return child.lemmas.clone();
        };
        let mut facts = Vec::new();
        for unknown in (0..own.len()).filter(|&unknown| own[unknown] != joined[unknown]) {
            let Some(wanted) = self.equal(&mut proof.terms, unknown, &own[unknown]) else { continue };
            let gate = joined[unknown].terms[0].0;
            let pinned = self.pins.entry((gate, taken, own[unknown].clone()));
            let pinned = pinned.or_insert_with(|| pin(proof, gate, taken, &own[unknown], &others[unknown])).clone();
            let known = self.equal(&mut proof.terms, unknown, &joined[unknown]);
            for (side, half) in pinned.into_iter().enumerate() {
                let premises = known.map(|known| vec![(known[side], Int::ONE), (half.lit, Int::ONE)]);
                facts.push(half);
                facts.extend(premises.and_then(|premises| self.cut(proof, premises, wanted[side], Int::ONE)));
            }
        }
        child.lemmas.iter().map(|lemma| chain(proof, facts.iter(), lemma)).collect()
    }
}
