//! What each node is worth: whether its residual can be met, at what least cost, and by which edge.
//!
//! Every lemma here is under the context and the graph's domain.

use super::graph::{Branch, Edge, Graph, Node, Residual, Stage};
use crate::analysis::connectives::spine;
use crate::engines::contest::{Contest, Entrant};
use crate::engines::inline::inline;
use crate::engines::lemmas::{add_up, nonpositive};
use crate::engines::{Problem, Router, Solution};
use crate::error::{Error, Result};
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::logic::conjuncts;
use pfns_prover::{Congruence, Lemma, Proof, Prover, Side};
use pfns_terms::LinearExt;
use rustc_hash::FxHashMap;

/// By layer and node, as in the graph.
pub(super) struct Worths {
    pub layers: Vec<Vec<Worth>>,
    /// By leaf, if the leaves have outputs. Each equation reads only given variables.
    pub leaves: Vec<Solution>,
}

pub(super) struct Worth {
    /// The residual's.
    pub formula: Lit,
    pub feasible: Lit,
    pub least: Linear,
    /// `least` ≤ the residual's cost.
    pub no_better: Lit,
    /// The residual's cost ≤ `least`.
    pub as_good: Lit,
    /// `feasible` ∧ `no_better`.
    pub bounded: Lit,
    /// The residual's formula ⇒ `bounded`.
    pub bound: Lemma,
    /// The formula ∧ `as_good`.
    pub met: Lit,
    /// `feasible` ∧ ¬`met`: the outputs fall short of what they could do.
    pub short: Lit,
    /// The edges that can be taken, in the order of their branches. The first that `wins` is the best.
    pub moves: Vec<Move>,
}

pub(super) struct Move {
    pub branch: usize,
    pub target: usize,
    /// True for the last move.
    pub wins: Lit,
    /// This move is the first that wins ∧ the branch's equation ∧ the node is `short` ⇒ the target is `short`.
    pub lemma: Lemma,
}

pub(super) fn compute(proof: &mut Proof, problem: &Problem, graph: &Graph, router: &dyn Router) -> Result<Worths> {
    let mut leaves = Vec::new();
    let mut layers = vec![Vec::new()];
    for node in &graph.layers[graph.stages.len()] {
        let solution = solve_leaf(proof, problem, graph, &node.residual, router)?;
        layers[0].push(Worth::of_leaf(proof, problem.context, &node.residual, solution.as_ref())?);
        leaves.extend(solution);
    }
    let given = [problem.context, graph.domain];
    let mut facts = Facts { prover: Prover::assuming(proof, &given), proved: FxHashMap::default() };
    for (stage, nodes) in graph.stages.iter().zip(&graph.layers).rev() {
        let mut congruences = Vec::new();
        for branch in &stage.branches {
            congruences.push(Congruence::new(proof, &branch.substitution, &[branch.taken]));
        }
        let cover = cover(proof, stage)?;
        let next = &layers[layers.len() - 1];
        let mut pass = Pass { given, stage, congruences, cover, next, facts: &mut facts };
        let worths = nodes.iter().map(|node| pass.worth(proof, node)).collect::<Result<_>>()?;
        layers.push(worths);
    }
    layers.reverse();
    Ok(Worths { layers, leaves })
}

fn solve_leaf(
    proof: &mut Proof,
    problem: &Problem,
    graph: &Graph,
    residual: &Residual,
    router: &dyn Router,
) -> Result<Option<Solution>> {
    if graph.rest.is_empty() {
        return Ok(None);
    }
    let mut leaf = Problem::new(problem.context, residual.formula, graph.rest.clone());
    leaf.costs.extend(residual.cost.as_constant().is_none().then(|| residual.cost.clone()));
    let solution = router.solve_for_any_order(proof, &leaf)?;
    inline(proof, &leaf, solution).map(Some)
}

/// The lemma that the stage's `cover` implies some branch.
fn cover(proof: &mut Proof, stage: &Stage) -> Result<Lemma> {
    let missed: Vec<Lit> = stage.branches.iter().map(|branch| !branch.taken).collect();
    let nothing = proof.terms.constant(false);
    Ok(proof.entail(&[], &[&missed[..], &[stage.cover]].concat(), nothing, &[])?)
}

impl Worth {
    /// With a placeholder for `bound`.
    fn new(proof: &mut Proof, residual: &Residual, feasible: Lit, least: Linear, bound: Lemma) -> Worth {
        let terms = &mut proof.terms;
        let no_better = nonpositive(terms, least.minus(&residual.cost));
        let as_good = nonpositive(terms, residual.cost.minus(&least));
        let (bounded, met) = (terms.and(vec![feasible, no_better]), terms.and(vec![residual.formula, as_good]));
        let short = terms.and(vec![feasible, !met]);
        Worth {
            formula: residual.formula,
            feasible,
            least,
            no_better,
            as_good,
            bounded,
            bound,
            met,
            short,
            moves: Vec::new(),
        }
    }

    fn of_leaf(proof: &mut Proof, context: Lit, residual: &Residual, solution: Option<&Solution>) -> Result<Worth> {
        let (zero, truth) = (Linear::constant(Int::ZERO), proof.truth());
        let Some(solution) = solution else { return Ok(Worth::new(proof, residual, residual.formula, zero, truth)) };
        let optimum = solution.optima.first();
        let least = optimum.map_or(zero, |optimum| optimum.level.value.clone());
        let mut worth = Worth::new(proof, residual, solution.realizable, least, truth);
        let lemmas: Vec<&Lemma> =
            optimum.map(|optimum| &optimum.bound).into_iter().chain([&solution.complete]).collect();
        worth.bound = proof.through(&[worth.bounded], &lemmas, &[context, residual.formula], worth.bounded)?;
        Ok(worth)
    }
}

/// Proves what the ranges have settled.
struct Facts {
    prover: Prover,
    proved: FxHashMap<Lit, Lemma>,
}

impl Facts {
    fn prove(&mut self, proof: &mut Proof, lit: Lit) -> Result<Lemma> {
        if !self.proved.contains_key(&lit) {
            let lemma = self.prover.prove(proof, &[], lit)?;
            self.proved.insert(lit, lemma.ok_or_else(|| Error::Internal("a range does not hold".into()))?);
        }
        Ok(self.proved[&lit].clone())
    }
}

/// The work on one layer.
struct Pass<'a> {
    /// The context and the domain.
    given: [Lit; 2],
    stage: &'a Stage,
    /// By branch.
    congruences: Vec<Congruence<'a>>,
    cover: Lemma,
    next: &'a [Worth],
    facts: &'a mut Facts,
}

/// An edge with what is needed to prove something of it.
#[derive(Clone, Copy)]
struct Way<'a> {
    branch: usize,
    edge: &'a Edge,
    residual: &'a Residual,
}

/// Lemmas and the conjunctions between them, for one step of unit propagation.
#[derive(Default)]
struct Chain {
    gates: Vec<Lit>,
    lemmas: Vec<Lemma>,
}

impl Chain {
    fn prove(&self, proof: &mut Proof, premises: &[Lit], goal: Lit) -> Result<Lemma> {
        Ok(proof.through(&self.gates, &self.lemmas.iter().collect::<Vec<_>>(), premises, goal)?)
    }
}

impl Pass<'_> {
    fn worth(&mut self, proof: &mut Proof, node: &Node) -> Result<Worth> {
        let residual = &node.residual;
        let mut entrants = Vec::new();
        for edge in &node.edges {
            entrants.push(match &edge.target {
                Some(target) => Entrant {
                    feasible: proof.terms.and(vec![target.guard, self.next[target.node].feasible]),
                    cost: target.offset.plus(&self.next[target.node].least),
                },
                None => Entrant { feasible: proof.terms.constant(false), cost: Linear::constant(Int::ZERO) },
            });
        }
        let contest = Contest::new(proof, &entrants)?;
        let mut worth = Worth::new(proof, residual, contest.feasible, contest.least.clone(), self.cover.clone());

        let mut cases = Chain::default();
        cases.lemmas.push(self.cover.clone());
        let mut lost = Vec::new();
        for (branch, (edge, entrant)) in node.edges.iter().zip(&entrants).enumerate() {
            let (way, placing) = (Way { branch, edge, residual }, &contest.placings[branch]);
            let mut chain = self.descend(proof, way, &worth, entrant)?;
            chain.lemmas.extend(placing.iter().flat_map(|placing| placing.no_better.clone()));
            let premises = [&self.given[..], &[self.stage.branches[branch].taken, residual.formula]].concat();
            cases.lemmas.push(chain.prove(proof, &premises, worth.bounded)?);

            let (Some(placing), Some(target)) = (placing, &edge.target) else { continue };
            let mut chain = self.ascend(proof, way, &worth, entrant)?;
            chain.lemmas.extend(placing.exact.iter().cloned());
            let Branch { taken, equation, .. } = self.stage.branches[branch];
            let mut premises = [&self.given[..], &lost, &[placing.wins, worth.short]].concat();
            premises.extend(equation.map(|_| taken));
            let lemma = chain.prove(proof, &premises, self.next[target.node].short)?;
            worth.moves.push(Move { branch, target: target.node, wins: placing.wins, lemma });
            lost.push(!placing.wins);
        }
        // The cover is a conjunct of the domain or of the formula, unless the ranges have settled it.
        let source = if self.stage.output().is_some() { self.given[1] } else { residual.formula };
        if self.stage.output().is_none() && !conjuncts(&proof.terms, source).contains(&self.stage.cover) {
            cases.lemmas.push(self.facts.prove(proof, self.stage.cover)?);
        }
        cases.gates = if self.stage.output().is_some() { vec![source] } else { spine(&proof.terms, source) };
        worth.bound = cases.prove(proof, &[&self.given[..], &[residual.formula]].concat(), worth.bounded)?;
        Ok(worth)
    }

    /// What leads from the node's formula and the branch to the bound of the edge's target, and to its cost.
    fn descend(&mut self, proof: &mut Proof, way: Way, worth: &Worth, entrant: &Entrant) -> Result<Chain> {
        let mut chain = self.tidying(proof, way)?;
        if self.stage.output().is_some() {
            chain.lemmas.push(self.congruences[way.branch].forward(proof, way.residual.formula)?);
        }
        if let Some(target) = &way.edge.target {
            let next = &self.next[target.node];
            chain.gates.extend([next.formula, next.bounded, entrant.feasible, worth.bounded]);
            chain.lemmas.push(next.bound.clone());
            let gap = nonpositive(&mut proof.terms, worth.least.minus(&entrant.cost));
            let image = self.cost_link(proof, way, Side::Lower, &mut chain)?;
            chain.lemmas.extend(add_up(proof, &[gap, next.no_better, image], worth.no_better));
        }
        Ok(chain)
    }

    /// What leads from the target's being met, on this branch, to the node's.
    fn ascend(&mut self, proof: &mut Proof, way: Way, worth: &Worth, entrant: &Entrant) -> Result<Chain> {
        let mut chain = self.tidying(proof, way)?;
        if self.stage.output().is_some() {
            chain.lemmas.push(self.congruences[way.branch].backward(proof, way.residual.formula)?);
        } else {
            chain.gates.extend(spine(&proof.terms, !self.stage.cover));
        }
        if let Some(target) = &way.edge.target {
            let next = &self.next[target.node];
            chain.gates.extend([next.formula, next.met, next.short, entrant.feasible, worth.met, worth.short]);
            let gap = nonpositive(&mut proof.terms, entrant.cost.minus(&worth.least));
            let image = self.cost_link(proof, way, Side::Upper, &mut chain)?;
            chain.lemmas.extend(add_up(proof, &[gap, next.as_good, image], worth.as_good));
        }
        Ok(chain)
    }

    /// What ties the conjuncts of the edge's image to its guard and its target.
    fn tidying(&mut self, proof: &mut Proof, Way { edge, residual, .. }: Way) -> Result<Chain> {
        let mut gates = spine(&proof.terms, edge.image.formula);
        if self.stage.output().is_none() {
            gates.extend(spine(&proof.terms, residual.formula));
        }
        gates.extend(edge.target.iter().map(|target| target.guard));
        let lemmas = edge.settled.iter().map(|&lit| self.facts.prove(proof, lit)).collect::<Result<_>>()?;
        Ok(Chain { gates, lemmas })
    }

    /// The literal that the image of the cost bounds it on `side`. Its lemma joins the chain.
    fn cost_link(&mut self, proof: &mut Proof, way: Way, side: Side, chain: &mut Chain) -> Result<Lit> {
        if way.edge.image.cost == way.residual.cost {
            return Ok(proof.terms.constant(true));
        }
        let cost = proof.terms.int(way.residual.cost.clone());
        let (lit, lemma) = self.congruences[way.branch].bound(proof, cost, side)?;
        chain.lemmas.push(lemma);
        Ok(lit)
    }
}
