//! Tables. Where a formula compares one integer with many constants, each segment between them is a small problem.
//!
//! The integer is an output, as in the inverse of a piecewise-linear table, or an input that picks a case.

use super::bounds;
use super::branch::{Branch, Junction};
use super::totality::settle;
use crate::analysis::ranges::Ranges;
use crate::engines::lemmas::substitute;
use crate::engines::query::Query;
use crate::engines::relink::conjunction;
use crate::engines::{Problem, Router, Solution};
use crate::error::Result;
use crate::tuning::{FEWEST_SEGMENTS, SEGMENT_GROWTH};
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{below, operands};
use pfns_prover::{Lemma, Proof, Substitution};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;

/// A problem, halved again and again at the thresholds of one variable. Halving keeps the proof near linear in size.
struct Table {
    variable: TermId,
    /// The atoms variable ≤ constant, from the least constant up. Segment i lies between atoms i − 1 and i.
    thresholds: Vec<Lit>,
    /// Each after its parent. The first is the problem itself.
    nodes: Vec<Node>,
}

/// The problem in some adjacent segments.
struct Node {
    parent: usize,
    segments: Range<usize>,
    formula: Lit,
    costs: Vec<Linear>,
    /// Gives the atoms that the segments decide, and the parent's do not, their values.
    folding: Substitution,
    decided: Vec<Lit>,
}

pub(crate) fn step(proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
    let start = Instant::now();
    let Some(table) = Table::new(&mut proof.terms, problem) else { return Ok(None) };
    let parts = proof.meter.parts.len();
    let solution = table.solve(proof, problem, router)?;
    proof.meter.parts.truncate(parts);
    let Some(solution) = solution else { return Ok(None) };
    proof.meter.solved("segments", problem.outputs.len(), table.thresholds.len() + 1, start);
    settle(proof, problem, solution).map(Some)
}

/// How many of the terms of a problem mention an output.
fn open_size(terms: &Builder, roots: impl IntoIterator<Item = TermId>, outputs: &[TermId]) -> usize {
    let mut open: FxHashSet<TermId> = outputs.iter().copied().collect();
    for id in below(terms, roots) {
        if operands(terms, id).any(|operand| open.contains(&operand)) {
            open.insert(id);
        }
    }
    open.len()
}

impl Table {
    /// The table of the variable with the most thresholds, if its segments are together about as large as the problem.
    fn new(terms: &mut Builder, problem: &Problem) -> Option<Table> {
        let mut atoms: BTreeMap<TermId, Vec<(Int, Lit)>> = BTreeMap::new();
        for id in below(terms, problem.roots()) {
            if let Term::Le(sum) = &terms[id]
                && let [(variable, coefficient)] = &sum.terms[..]
                && coefficient.is_one()
                && matches!(terms[*variable], Term::Variable(_))
            {
                atoms.entry(*variable).or_default().push((-&sum.constant, id.lit()));
            }
        }
        let (variable, mut atoms) =
            atoms.into_iter().max_by_key(|(id, atoms)| (atoms.len(), problem.outputs.contains(id)))?;
        if atoms.len() < FEWEST_SEGMENTS {
            return None;
        }
        atoms.sort();
        // An output that merely names one of several cases: the general engine reads those off the formula.
        let span = &atoms[atoms.len() - 1].0 - &atoms[0].0;
        if problem.costs.is_empty() && problem.outputs.contains(&variable) && span < Int::new(atoms.len() as i64) {
            return None;
        }
        let (formula, costs) = (problem.formula, problem.costs.clone());
        let root = Node {
            parent: 0,
            segments: 0..atoms.len() + 1,
            formula,
            costs,
            folding: Substitution::default(),
            decided: vec![],
        };
        let mut table =
            Table { variable, thresholds: atoms.into_iter().map(|atom| atom.1).collect(), nodes: vec![root] };
        let mut room = SEGMENT_GROWTH * open_size(terms, problem.roots(), &problem.outputs);
        let mut pending = vec![0];
        while let Some(at) = pending.pop() {
            let Node { segments: Range { start, end }, formula, ref costs, .. } = table.nodes[at];
            if end - start == 1 {
                let roots = costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0).chain([formula.term()]);
                room = room.checked_sub(open_size(terms, roots, &problem.outputs) - problem.outputs.len())?;
                continue;
            }
            for segments in [start..(start + end) / 2, (start + end) / 2..end] {
                pending.push(table.nodes.len());
                table.nodes.push(table.narrow(terms, at, segments));
            }
        }
        Some(table)
    }

    fn narrow(&self, terms: &mut Builder, parent: usize, segments: Range<usize>) -> Node {
        let Node { segments: outer, formula, costs, .. } = &self.nodes[parent];
        let passed = self.thresholds[outer.start..segments.start].iter().map(|&atom| !atom);
        let decided: Vec<Lit> =
            passed.chain(self.thresholds[segments.end - 1..outer.end - 1].iter().copied()).collect();
        let mut folding =
            Substitution::new(decided.iter().map(|lit| (lit.term(), Value::Bool(terms.constant(!lit.is_negated())))));
        let (formula, costs) = (folding.lit(terms, *formula), substitute(terms, &mut folding, costs));
        Node { parent, segments, formula, costs, folding, decided }
    }

    /// The variable lies in one of the segments.
    fn inside(&self, terms: &mut Builder, segments: &Range<usize>) -> Lit {
        let above = segments.start.checked_sub(1).map(|at| !self.thresholds[at]);
        terms.and(above.into_iter().chain(self.thresholds.get(segments.end - 1).copied()).collect())
    }

    /// The lemmas that a node is its parent, inside its segments.
    fn link(&self, proof: &mut Proof, node: &Node) -> Result<Vec<Lemma>> {
        let (parent, inside) = (&self.nodes[node.parent], self.inside(&mut proof.terms, &node.segments));
        let decided = proof.terms.raw(Term::And(node.decided.clone())).lit();
        let mut lemmas = vec![proof.entail(&[], &[inside], decided, &[])?];
        if parent.formula != node.formula {
            for (from, to) in [(parent.formula, node.formula), (node.formula, parent.formula)] {
                lemmas.push(node.folding.transfer(proof, &[decided, from], to)?);
            }
        }
        for (cost, image) in parent.costs.iter().zip(&node.costs).filter(|(cost, image)| cost != image) {
            for gap in [cost.minus(image), image.minus(cost)] {
                let goal = proof.terms.atom(gap);
                lemmas.push(node.folding.transfer(proof, &[decided], goal)?);
            }
        }
        Ok(lemmas)
    }

    /// The solution, unless no segment has one.
    fn solve(&self, proof: &mut Proof, problem: &Problem, router: &dyn Router) -> Result<Option<Solution>> {
        let mut links = vec![Vec::new()];
        for node in &self.nodes[1..] {
            links.push(self.link(proof, node)?);
        }
        // From the end that the first cost likes least.
        let ascending = problem.costs.first().is_some_and(|cost| cost.coefficient(self.variable).is_negative());
        let mut leaves: Vec<usize> = (0..self.nodes.len()).filter(|&at| self.nodes[at].segments.len() == 1).collect();
        leaves.sort_by_key(|&at| self.nodes[at].segments.start);
        if !ascending {
            leaves.reverse();
        }
        let mut ranges = Ranges::new(&proof.terms, &[problem.context]);
        let (mut joined, mut voids) = (None::<Branch>, Vec::new());
        for at in leaves {
            let Node { segments, formula, costs, .. } = &self.nodes[at];
            let inside = self.inside(&mut proof.terms, segments);
            let path = std::iter::successors(Some(at), |&at| (at > 0).then(|| self.nodes[at].parent));
            let lemmas = Query::new(path.clone().flat_map(|at| &links[at]));
            let decided: Vec<Lit> =
                path.clone().map(|at| proof.terms.raw(Term::And(self.nodes[at].decided.clone())).lit()).collect();
            let lemmas = lemmas.hide(path.map(|at| self.nodes[at].formula)).hide(decided);
            let inner =
                Problem { formula: proof.terms.and(vec![inside, *formula]), costs: costs.clone(), ..problem.clone() };
            if ranges.decide(&proof.terms, inner.formula) == Some(false) {
                let void = proof.entail(&[], &[problem.context, *formula], !inside, &[])?;
                voids.push(lemmas.with([&void]).hide([problem.context]).prove(
                    proof,
                    &[problem.context, problem.formula],
                    !inside,
                )?);
                continue;
            }
            let solution = match bounds::solve(proof, &inner)? {
                Some(solution) => solution,
                None => router.solve_for_any_order(proof, &inner)?,
            };

            let parts = conjunction(proof, &[inside, *formula], inner.formula)?;
            let branch = Branch::of(proof, problem, &inner, &solution, inside, lemmas.with(&parts))?;
            let (so_far, earlier) = match ascending {
                true => (0..segments.end, 0..segments.start),
                false => (segments.start..self.thresholds.len() + 1, segments.end..self.thresholds.len() + 1),
            };
            let so_far = self.inside(&mut proof.terms, &so_far);
            joined = Some(match joined {
                None => branch.widen(proof, problem, so_far, Query::new(&voids))?,
                Some(rest) => {
                    let earlier = self.inside(&mut proof.terms, &earlier);
                    let rest =
                        if voids.is_empty() { rest } else { rest.widen(proof, problem, earlier, Query::new(&voids))? };
                    self.join(proof, problem, &branch, &rest, so_far)?
                }
            });
            voids.clear();
        }
        joined.map(|joined| joined.finish(proof, problem, Query::new(&voids))).transpose()
    }

    fn join(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        branch: &Branch,
        rest: &Branch,
        inside: Lit,
    ) -> Result<Branch> {
        if !problem.outputs.contains(&self.variable) {
            let guard = proof.terms.choose(rest.inside, rest.offer.guard, branch.offer.guard);
            return branch.join(proof, problem, rest, Junction { selector: !rest.inside, guard, inside });
        }
        let is_ranked =
            problem.costs.first().is_some_and(|cost| cost.terms.len() == 1 && cost.terms[0].0 == self.variable);
        if is_ranked && let Some(joined) = branch.before(proof, problem, rest, inside)? {
            return Ok(joined);
        }
        let junction = branch.against(&mut proof.terms, rest, inside);
        branch.join(proof, problem, rest, junction)
    }
}
