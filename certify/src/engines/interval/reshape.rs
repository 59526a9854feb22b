//! Replaces nodes of a formula and regroups the rest for a small network, and proves that this keeps its value.
//!
//! Nested connectives of one kind are flattened. Operands without the unknown become one guard. The others are paired
//! off from the smallest up, as in a Huffman code, so that a long list of intervals goes through few merges.

use crate::analysis::connectives::operands;
use crate::error::{Error, Result};
use pfns_kernel::{Lit, Node, Term, TermId};
use pfns_prover::Prover;
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, IntExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Like bounds stand together, since any number of them combine with one gate each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Lower,
    Upper,
    Both,
}

/// The network of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    intervals: u64,
    side: Side,
    /// An estimate, with a shared node counted at each use.
    gates: u64,
}

impl Shape {
    fn leaf(side: Side) -> Shape {
        Shape { intervals: 1, side, gates: 4 }
    }

    fn join(self, other: Shape, union: bool) -> Shape {
        let ends = self.intervals.saturating_add(other.intervals);
        let merging = ends.saturating_mul(u64::from(2 + 2 * self.intervals.min(other.intervals).ilog2()));
        Shape {
            intervals: ends - u64::from(!union),
            side: if self.side == other.side { self.side } else { Side::Both },
            gates: self.gates.saturating_add(other.gates).saturating_add(merging),
        }
    }
}

/// Which implication to prove.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    /// The formula implies its image.
    Forward,
    /// The image implies the formula.
    Backward,
}

impl Direction {
    /// The premise and the goal.
    pub fn orient(self, source: Lit, image: Lit) -> (Lit, Lit) {
        if self == Direction::Forward { (source, image) } else { (image, source) }
    }
}

pub(crate) struct Reshaped {
    pub source: Lit,
    /// `guard` ∧ `core`.
    pub image: Lit,
    /// Does not mention the unknown.
    pub guard: Lit,
    /// Mentions the unknown, or is true.
    pub core: Lit,
    /// The image of each connective that heads a run of its kind, and of the operands of the run.
    images: BTreeMap<Lit, Lit>,
    /// For the images that mention the unknown.
    shapes: FxHashMap<Lit, Shape>,
}

impl Reshaped {
    /// The terms that mention `y` are `open`. Replacements count as guards.
    pub fn new(
        terms: &mut Builder,
        source: Lit,
        y: TermId,
        open: &FxHashSet<TermId>,
        replaced: &FxHashMap<Lit, Lit>,
    ) -> Reshaped {
        let is_inner = |terms: &Builder, lit: Lit| {
            matches!(terms[lit.term()], Term::And(_)) && open.contains(&lit.term()) && !replaced.contains_key(&lit)
        };
        let (mut runs, mut pending) = (BTreeMap::new(), vec![source]);
        while let Some(head) = pending.pop() {
            runs.entry(head).or_insert_with(|| {
                let run = is_inner(terms, head).then(|| flatten(terms, head, |lit| is_inner(terms, lit)));
                pending.extend(run.iter().flatten());
                run
            });
        }
        let truth = terms.constant(true);
        let (images, shapes) = Default::default();
        let mut this = Reshaped { source, image: truth, guard: truth, core: truth, images, shapes };
        for (head, run) in runs {
            this.image = match run {
                Some(run) => this.connect(terms, &run, head.is_negated()),
                None => *replaced.get(&head).unwrap_or(&head),
            };
            if let Some(sum) = terms.as_inequality(head).filter(|_| this.image == head && open.contains(&head.term())) {
                let side = if sum.coefficient(y).is_positive() { Side::Upper } else { Side::Lower };
                this.shapes.insert(head, Shape::leaf(side));
            }
            this.images.insert(head, this.image);
        }
        let parts: Vec<Lit> = operands(terms, this.image).collect();
        (this.guard, this.core) = match parts[..] {
            _ if !this.shapes.contains_key(&this.image) => (this.image, truth),
            [a, b] if !this.image.is_negated() && !this.shapes.contains_key(&a) => (a, b),
            [a, b] if !this.image.is_negated() && !this.shapes.contains_key(&b) => (b, a),
            _ => (truth, this.image),
        };
        this
    }

    /// The disjunction or the conjunction of the images of `run`. The guard is an operand of the topmost gate.
    fn connect(&mut self, terms: &mut Builder, run: &[Lit], union: bool) -> Lit {
        let gate = |terms: &mut Builder, lits: Vec<Lit>| if union { terms.or(lits) } else { terms.and(lits) };
        let (sets, guards): (Vec<Lit>, Vec<Lit>) =
            run.iter().map(|lit| self.images[lit]).partition(|image| self.shapes.contains_key(image));
        let guard = gate(terms, guards);
        let mut pair = |shapes: &mut FxHashMap<Lit, Shape>, a: Lit, b: Lit| {
            let joined = gate(terms, vec![a, b]);
            let [first, second] = [a, b].map(|lit| shapes.get(&lit).copied().unwrap_or(Shape::leaf(Side::Both)));
            if joined != a && joined != b && terms.as_constant(joined).is_none() {
                shapes.insert(joined, first.join(second, union));
            }
            joined
        };
        let mut queue: BinaryHeap<_> = sets.into_iter().map(|lit| Reverse((self.shapes[&lit], lit))).collect();
        loop {
            let Some(Reverse((_, a))) = queue.pop() else { return guard };
            let Some(Reverse((_, b))) = queue.pop() else { return pair(&mut self.shapes, a, guard) };
            let joined = pair(&mut self.shapes, a, b);
            // Only a pair of opposites has no shape, and it decides the connective.
            let Some(&shape) = self.shapes.get(&joined) else { return joined };
            queue.push(Reverse((shape, joined)));
        }
    }

    /// About how many gates the core's network has.
    pub fn gates(&self) -> u64 {
        self.shapes.get(&self.core).map_or(0, |shape| shape.gates)
    }

    /// The core as a tree, in postfix order.
    pub fn nodes(&self, terms: &Builder) -> Vec<Node> {
        let (mut pending, mut nodes) = (vec![self.core], Vec::new());
        while let Some(lit) = pending.pop() {
            nodes.push(match terms[lit.term()] {
                _ if !self.shapes.contains_key(&lit) => Node::Guard(lit),
                Term::Le(_) => Node::Bound(lit),
                _ => {
                    pending.extend(operands(terms, lit));
                    Node::Connective(lit)
                }
            });
        }
        nodes.reverse();
        nodes
    }

    /// Proves one direction under `premises`. `lemmas` must give it for each replaced node.
    pub fn prove(&self, proof: &mut Proof, lemmas: &[Lemma], premises: &[Lit], direction: Direction) -> Result<Lemma> {
        let mut prover = Prover::propositional([]);
        premises.iter().for_each(|&premise| prover.assume(proof, premise));
        lemmas.iter().for_each(|lemma| prover.add_lemma(proof, lemma));
        // The prover keeps each answer, so every query is one propagation through one run.
        for (&head, &image) in self.images.iter().filter(|(head, image)| head != image) {
            let (premise, goal) = direction.orient(head, image);
            prover.refute(proof, &[premise, !goal])?;
        }
        let (premise, goal) = direction.orient(self.source, self.image);
        prover.prove(proof, &[premise], goal)?.ok_or(Error::Internal("regrouping changes a formula's value".into()))
    }
}

/// The operands of `head` and of the `inner` connectives of its kind right below it, each once.
fn flatten(terms: &Builder, head: Lit, inner: impl Fn(Lit) -> bool) -> Vec<Lit> {
    let (mut pending, mut seen, mut run) = (vec![head], FxHashSet::default(), Vec::new());
    while let Some(lit) = pending.pop() {
        if lit.is_negated() == head.is_negated() && inner(lit) {
            pending.extend(operands(terms, lit).rev().filter(|&operand| seen.insert(operand)));
        } else {
            run.push(lit);
        }
    }
    run
}
