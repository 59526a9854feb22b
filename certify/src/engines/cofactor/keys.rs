//! Each node's feasibility and least cost in one number, its *key*, which takes only sums and `min`.
//!
//! A closed edge costs at least a `penalty` more than its offset, and the penalty exceeds the spread of all costs. So a
//! feasible node's key is its least cost, and any other's is too great to matter.

use super::graph::{Graph, Node, Target};
use super::worth::{Worth, Worths};
use crate::analysis::ranges::Ranges;
use crate::engines::lemmas::Shallow;
use crate::engines::query::surface;
use crate::error::{Error, Result};
use crate::tuning::KEY_BITS;
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Lemma, Proof, Prover};
use pfns_terms::{Builder, LinearExt};

/// The least and the greatest value of a cost.
#[derive(Clone)]
struct Span {
    low: Int,
    high: Int,
}

struct Key {
    value: Linear,
    /// Of the costs of all ways to a leaf, open or not.
    span: Span,
}

/// By layer and node, as in the graph. A node from which no way leads to a leaf has none.
pub(super) struct Keys {
    layers: Vec<Vec<Option<Key>>>,
    penalty: Int,
    ranges: Ranges,
}

impl Span {
    fn holds(&self, terms: &mut Builder, value: &Linear) -> [Lit; 2] {
        [terms.le(&Linear::constant(self.low.clone()), value), terms.le(value, &Linear::constant(self.high.clone()))]
    }
}

/// An edge that leads on to a leaf.
struct Way<'a> {
    branch: usize,
    target: &'a Target,
    next: &'a Key,
}

/// From the last branch to the first, since an output's least value is the likeliest to be a special case.
fn ways<'a>(node: &'a Node, next: &'a [Option<Key>]) -> impl Iterator<Item = Way<'a>> {
    let targets = node.edges.iter().enumerate().rev().filter_map(|(at, edge)| Some((at, edge.target.as_ref()?)));
    targets.filter_map(|(branch, target)| Some(Way { branch, target, next: next[target.node].as_ref()? }))
}

/// The conjuncts of every guard of a branch.
fn common(terms: &Builder, nodes: &[Node], branch: usize) -> Vec<Lit> {
    let targets = nodes.iter().filter_map(|node| node.edges[branch].target.as_ref());
    let guards = targets.map(|target| conjuncts(terms, target.guard));
    guards.reduce(|all, own| all.into_iter().filter(|lit| own.contains(lit)).collect()).unwrap_or_default()
}

impl Keys {
    /// `None` unless every offset has a range and the keys fit a word. The leaves have no outputs.
    pub fn new(terms: &mut Builder, context: Lit, graph: &Graph) -> Option<Keys> {
        let mut keys = Keys { layers: Vec::new(), penalty: Int::ZERO, ranges: Ranges::new(terms, &[context]) };
        // The spans do not depend on the penalty, so a first pass finds them.
        keys.fill(terms, graph)?;
        let Span { low, high } = &keys.layers[0][0].as_ref()?.span;
        let spread = (high - low).small().filter(|spread| spread >> KEY_BITS == 0)?;
        keys.penalty = Int::new(1 << (i64::BITS - spread.leading_zeros()));
        keys.fill(terms, graph)?;
        Some(keys)
    }

    /// The root's key, and a value that it is never below.
    pub fn root(&self) -> (&Linear, &Int) {
        let key = self.layers[0][0].as_ref().expect("the root has a key");
        (&key.value, &key.span.low)
    }

    fn span(&mut self, terms: &Builder, offset: &Linear) -> Option<Span> {
        let range = self.ranges.sum(terms, offset);
        let (low, high, most) = (range.low?, range.high?, Int::new(1 << KEY_BITS));
        (-&most <= low && low <= high && high <= most).then_some(Span { low, high })
    }

    fn fill(&mut self, terms: &mut Builder, graph: &Graph) -> Option<()> {
        let leaf = || Key { value: Linear::constant(Int::ZERO), span: Span { low: Int::ZERO, high: Int::ZERO } };
        let mut layers = vec![graph.layers[graph.stages.len()].iter().map(|_| Some(leaf())).collect::<Vec<_>>()];
        for (stage, nodes) in graph.stages.iter().zip(&graph.layers).rev() {
            let common: Vec<Vec<Lit>> = (0..stage.branches.len()).map(|at| common(terms, nodes, at)).collect();
            let mut layer = Vec::new();
            for node in nodes {
                let mut keys = Vec::new();
                for way in ways(node, &layers[layers.len() - 1]) {
                    let common = &common[way.branch];
                    keys.push(self.through(terms, way, common)?);
                }
                layer.push(keys.into_iter().reduce(|a, b| Key {
                    value: terms.min(a.value, b.value),
                    span: Span { low: a.span.low.min(b.span.low), high: a.span.high.max(b.span.high) },
                }));
            }
            layers.push(layer);
        }
        layers.reverse();
        self.layers = layers;
        Some(())
    }

    /// The key of one edge. The conjuncts of its guard that are `common` to its branch have a toll of their own, which
    /// all those edges share.
    fn through(&mut self, terms: &mut Builder, way: Way, common: &[Lit]) -> Option<Key> {
        let Way { target, next, .. } = way;
        let Span { low, high } = self.span(terms, &target.offset)?;
        let (shared, own): (Vec<Lit>, _) =
            conjuncts(terms, target.guard).into_iter().partition(|lit| common.contains(lit));
        let (fixed, mut value) = (&target.offset.constant, target.offset.plus(&next.value));
        for (lits, base) in [(shared, fixed.clone()), (own, Int::ZERO)] {
            let (is_open, closed) = (terms.and(lits), Linear::constant(&base + &self.penalty));
            value = value.offset(&-&base).plus(&terms.ite(is_open, Linear::constant(base), closed));
        }
        Some(Key { value, span: Span { low: &low + &next.span.low, high: &high + &next.span.high } })
    }

    /// The lemma that, in the context, a feasible root's key is its least cost.
    pub fn prove(mut self, proof: &mut Proof, context: Lit, graph: &Graph, worths: &Worths) -> Result<Lemma> {
        let layers = std::mem::take(&mut self.layers);
        let mut offsets = Prover::assuming(proof, &[context]);
        let mut proved = vec![proof.truth(); layers[graph.stages.len()].len()];
        for at in (0..graph.stages.len()).rev() {
            let mut lemmas = Vec::new();
            for ((node, key), worth) in graph.layers[at].iter().zip(&layers[at]).zip(&worths.layers[at]) {
                let (mut known, mut opaque) = (Vec::new(), vec![context.term()]);
                for Way { target, next, .. } in ways(node, &layers[at + 1]) {
                    let Worth { feasible, least, .. } = &worths.layers[at + 1][target.node];
                    let sums = [&target.offset, &next.value, least];
                    let lits = conjuncts(&proof.terms, target.guard).into_iter().chain([*feasible]);
                    opaque.extend(surface(&proof.terms, lits, sums));
                    known.push(proved[target.node].clone());
                    known.extend(self.prove_span(proof, &mut offsets, &target.offset)?);
                }
                lemmas.push(match key {
                    Some(key) => {
                        let claim = self.claim(&mut proof.terms, key, worth);
                        Shallow::new(proof, opaque, &Vec::from_iter(&known), &[context]).prove(proof, &[], claim)?
                    }
                    None => proof.truth(),
                });
            }
            proved = lemmas;
        }
        let (key, root) = (layers[0][0].as_ref().expect("the root has a key"), &worths.layers[0][0]);
        let is_least = proof.terms.eq(&key.value, &root.least);
        let opaque = surface(&proof.terms, [context, root.feasible], [&key.value, &root.least]);
        Shallow::new(proof, opaque, &[&proved[0]], &[context]).prove(proof, &[root.feasible], is_least)
    }

    fn prove_span(&mut self, proof: &mut Proof, prover: &mut Prover, offset: &Linear) -> Result<Vec<Lemma>> {
        let fault = || Error::Internal("a range does not hold".into());
        let ends = self.span(&proof.terms, offset).ok_or_else(fault)?.holds(&mut proof.terms, offset);
        ends.into_iter().map(|end| prover.prove(proof, &[], end)?.ok_or_else(fault)).collect()
    }

    /// A feasible node's key is its least cost, within its span. Any other's is a penalty above the span's low end.
    fn claim(&self, terms: &mut Builder, key: &Key, worth: &Worth) -> Lit {
        let [above, below] = key.span.holds(terms, &key.value);
        let exact = vec![terms.eq(&key.value, &worth.least), above, below];
        let exact = terms.and(exact);
        let is_out = terms.le(&Linear::constant(&key.span.low + &self.penalty), &key.value);
        terms.choose(worth.feasible, exact, is_out)
    }
}
