//! The residual problems of a plan, and the edges between them. Nothing is proved yet.

use super::plan::{Decision, Plan};
use crate::analysis::mentions::Mentions;
use crate::analysis::ranges::Ranges;
use crate::engines::Problem;
use crate::error::Result;
use crate::tuning::{EDGE_WORK, GATE_WORK, LEAF_WEIGHT};
use pfns_kernel::{Equation, Int, Linear, Lit, Term, TermId};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Proof, Substitution};
use pfns_terms::{Builder, LinearExt};
use rustc_hash::FxHashMap;

pub(super) struct Graph {
    /// Layer 0 holds the whole problem, and the last layer the leaves.
    pub layers: Vec<Vec<Node>>,
    /// Stage i leads from layer i to the next. Stage 0 decides nothing, and only tidies the problem.
    pub stages: Vec<Stage>,
    /// Each decided output has one of its values.
    pub domain: Lit,
    /// The outputs of the leaves.
    pub rest: Vec<TermId>,
    /// An estimate of the work of solving it, in edges.
    pub weight: usize,
}

/// One decision.
pub(super) struct Stage {
    pub branches: Vec<Branch>,
    /// Implies that some branch is taken.
    pub cover: Lit,
}

pub(super) struct Branch {
    /// Says that the outputs take this branch.
    pub taken: Lit,
    /// Unless the branch is an option of a conjunct.
    pub equation: Option<Equation>,
    pub substitution: Substitution,
}

pub(super) struct Node {
    pub residual: Residual,
    /// By branch.
    pub edges: Vec<Edge>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Residual {
    pub formula: Lit,
    pub cost: Linear,
}

pub(super) struct Edge {
    /// The node's residual on this branch, before it is tidied.
    pub image: Residual,
    /// Literals that hold within the context and the domain: conjuncts of the image, or the negation of one.
    pub settled: Vec<Lit>,
    /// `None` if the image cannot hold.
    pub target: Option<Target>,
}

pub(super) struct Target {
    /// A position in the next layer.
    pub node: usize,
    /// The image's conjuncts without outputs.
    pub guard: Lit,
    /// Its addends without outputs.
    pub offset: Linear,
}

/// The next layer, while it grows.
#[derive(Default)]
struct Layer {
    nodes: Vec<Node>,
    positions: FxHashMap<Residual, usize>,
}

struct Explorer {
    ranges: Ranges,
    mentions: Mentions,
}

impl Graph {
    /// `None` once its weight passes the `allowance`. The problem has at most one cost.
    pub fn explore(proof: &mut Proof, problem: &Problem, plan: &Plan, allowance: usize) -> Result<Option<Graph>> {
        let domains = plan.decisions.iter().filter_map(|decision| match decision {
            Decision::Value(domain) => Some(domain.holds),
            Decision::Option { .. } => None,
        });
        let domain = proof.terms.and(domains.collect());
        let ranges = Ranges::new(&proof.terms, &[problem.context, domain]);
        let mut explorer = Explorer { ranges, mentions: Mentions::new(&problem.outputs) };
        let cost = problem.costs.first().cloned().unwrap_or(Linear::constant(Int::ZERO));
        let mut nodes = vec![Node { residual: Residual { formula: problem.formula, cost }, edges: Vec::new() }];
        let mut graph = Graph { layers: Vec::new(), stages: Vec::new(), domain, rest: plan.rest.clone(), weight: 0 };
        let node_weight = if plan.rest.is_empty() { 0 } else { LEAF_WEIGHT };
        for decision in [None].into_iter().chain(plan.decisions.iter().map(Some)) {
            let (mut stage, mut next) = (Stage::new(proof, decision), Layer::default());
            for node in &mut nodes {
                for branch in &mut stage.branches {
                    let visited = branch.substitution.visited();
                    let image = branch.image(&mut proof.terms, &node.residual, stage.cover);
                    let width = image.cost.terms.len() + proof.terms[image.formula.term()].operands().count();
                    proof
                        .meter
                        .spend(EDGE_WORK * (1 + width) + GATE_WORK * (branch.substitution.visited() - visited))?;
                    node.edges.push(explorer.edge(&mut proof.terms, image, &mut next));
                }
                graph.weight += stage.branches.len();
                if graph.weight + node_weight * next.nodes.len() > allowance {
                    return Ok(None);
                }
            }
            graph.layers.push(std::mem::replace(&mut nodes, next.nodes));
            graph.stages.push(stage);
        }
        graph.weight += node_weight * nodes.len();
        graph.layers.push(nodes);
        Ok(Some(graph))
    }
}

impl Stage {
    fn new(proof: &mut Proof, decision: Option<&Decision>) -> Stage {
        let option = |taken: Lit| Branch { taken, equation: None, substitution: Substitution::default() };
        let truth = proof.terms.constant(true);
        match decision {
            None => Stage { branches: vec![option(truth)], cover: truth },
            Some(Decision::Option { conjunct, options, .. }) => {
                Stage { branches: options.iter().copied().map(option).collect(), cover: *conjunct }
            }
            Some(Decision::Value(domain)) => {
                let branch = |&value| {
                    let equation = proof.equation(domain.output, value);
                    let taken = proof.terms.raw(Term::And(equation.literals.into())).lit();
                    Branch {
                        taken,
                        equation: Some(equation),
                        substitution: Substitution::new([(domain.output, value)]),
                    }
                };
                Stage { branches: domain.values.iter().map(branch).collect(), cover: domain.holds }
            }
        }
    }

    /// The output that it decides.
    pub fn output(&self) -> Option<TermId> {
        self.branches[0].equation.map(|equation| equation.variable)
    }
}

impl Branch {
    fn image(&mut self, terms: &mut Builder, residual: &Residual, cover: Lit) -> Residual {
        if self.equation.is_none() {
            let mut lits = conjuncts(terms, residual.formula);
            lits.retain(|&lit| lit != cover);
            lits.push(self.taken);
            return Residual { formula: terms.and(lits), cost: residual.cost.clone() };
        }
        let cost = terms.int(residual.cost.clone());
        let cost = self.substitution.int(terms, cost);
        Residual { formula: self.substitution.lit(terms, residual.formula), cost: terms.form(cost) }
    }
}

impl Explorer {
    fn edge(&mut self, terms: &mut Builder, image: Residual, next: &mut Layer) -> Edge {
        let (mut settled, mut guards, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for lit in conjuncts(terms, image.formula) {
            match self.ranges.decide(terms, lit) {
                Some(false) => return Edge { image, settled: vec![!lit], target: None },
                Some(true) => settled.push(lit),
                None if self.mentions.of(terms, lit.term()).is_empty() => guards.push(lit),
                None => kept.push(lit),
            }
        }
        let cost = self.mentions.open_part(terms, &image.cost);
        let offset = image.cost.minus(&cost);
        let node = next.position(Residual { formula: terms.and(kept), cost });
        Edge { image, settled, target: Some(Target { node, guard: terms.and(guards), offset }) }
    }
}

impl Layer {
    fn position(&mut self, residual: Residual) -> usize {
        *self.positions.entry(residual).or_insert_with_key(|residual| {
            self.nodes.push(Node { residual: residual.clone(), edges: Vec::new() });
            self.nodes.len() - 1
        })
    }
}
