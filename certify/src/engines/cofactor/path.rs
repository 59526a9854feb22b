//! Follows the best moves from the root, and reads off the outputs.
//!
//! A node is *reached* if a move to it wins at a reached node, on the branch that the output takes. The output takes the
//! first branch on which some reached node has a winning move. Only one node of a layer is ever reached, but the proof
//! does not need that. It supposes that the root is `short`. Then so is each reached node. But the first reached leaf is
//! met, so no leaf is reached; then no node before is, nor the root, which is absurd.

use super::graph::{Graph, Stage};
use super::worth::{Worth, Worths};
use crate::analysis::connectives::spine;
use crate::engines::clauses::operand_of;
use crate::engines::query::surface;
use crate::engines::select::{Case, first_of};
use crate::engines::{Least, Level, Problem, Solution, default_value};
use crate::error::Result;
use pfns_kernel::{Equation, Lit, Term, TermId, Value};
use pfns_prover::logic::ite;
use pfns_prover::{Lemma, Proof, Prover, literals};

/// The gates of one stage.
struct Crossing {
    lanes: Vec<Lane>,
    equation: Option<Equation>,
    /// For each node of the next layer, whether it is reached.
    reached: Vec<Lit>,
}

/// The moves of one branch.
struct Lane {
    hops: Vec<Hop>,
    /// Some hop is wanted.
    wanted: Lit,
    /// No earlier lane is wanted.
    free: Lit,
}

struct Hop {
    node: usize,
    /// Its position among the node's moves.
    position: usize,
    /// The node is reached, and the move wins.
    wanted: Lit,
    /// It is wanted, and its lane is free.
    made: Lit,
}

pub(super) fn follow(proof: &mut Proof, problem: &Problem, graph: &Graph, worths: &Worths) -> Result<Solution> {
    let root = &worths.layers[0][0];
    let mut reached = vec![vec![proof.terms.constant(true)]];
    let mut crossings = Vec::new();
    for (at, stage) in graph.stages.iter().enumerate() {
        let crossing = Crossing::new(proof, stage, &worths.layers[at], &reached[at], graph.layers[at + 1].len());
        reached.push(crossing.reached.clone());
        crossings.push(crossing);
    }
    let mut equations: Vec<Equation> = crossings.iter().filter_map(|crossing| crossing.equation).collect();
    let decided: Vec<Lit> = literals(&equations).collect();
    let domain = prove_domain(proof, graph, &crossings)?;
    let supposed = [&decided[..], &[problem.context, graph.domain, root.short]].concat();
    let failure = proof.terms.raw(Term::And(supposed)).lit();
    let mut walk = Walk { failure, given: Vec::new() };
    walk.given = [problem.context, graph.domain].map(|lit| operand_of(proof, failure, lit)).into();

    let mut short = vec![operand_of(proof, failure, root.short)];
    for (at, crossing) in crossings.iter().enumerate() {
        short = walk.descend(proof, &graph.stages[at], crossing, &worths.layers[at..at + 2], &reached[at], &short)?;
    }
    let last = graph.stages.len();
    let leaves =
        Leaves { worths: &worths.layers[last], solutions: &worths.leaves, reached: &reached[last], short: &short };
    let (chosen, mut unreached) = walk.leaves(proof, &leaves, &graph.rest)?;
    for (at, crossing) in crossings.iter().enumerate().rev() {
        unreached = walk.ascend(proof, crossing, &worths.layers[at], &reached[at], &unreached)?;
    }

    equations.extend(chosen);
    let premises: Vec<Lit> = literals(&equations).chain([problem.context, root.feasible]).collect();
    let gates = [failure, walk.failure, root.short];
    let met = proof.through(&gates, &[&unreached[0], &domain], &premises, root.met)?;
    conclude(proof, problem, graph, root, equations, &met)
}

/// The solution, from the lemma that its equations meet the root wherever that is feasible.
fn conclude(
    proof: &mut Proof,
    problem: &Problem,
    graph: &Graph,
    root: &Worth,
    equations: Vec<Equation>,
    met: &Lemma,
) -> Result<Solution> {
    let premises: Vec<Lit> = literals(&equations).chain([problem.context, root.feasible]).collect();
    let sound = proof.through(&[root.met], &[met], &premises, problem.formula)?;
    let rival = [problem.context, problem.formula];
    let domain = proof.entail(&[], &rival, graph.domain, &[])?;
    let complete = proof.through(&[root.bounded], &[&domain, &root.bound], &rival, root.feasible)?;
    let mut optima = Vec::new();
    for cost in &problem.costs {
        let level = Level::new(&mut proof.terms, cost, root.least.clone());
        let opaque = [problem.context, problem.formula, graph.domain, root.feasible].map(Lit::term);
        let attained = proof.entail(&[met], &premises, level.as_good, &opaque)?;
        let bound = proof.entail(&[&domain, &root.bound], &rival, level.no_better, &opaque)?;
        optima.push(Least { level, attained, bound });
    }
    Ok(Solution { equations, realizable: root.feasible, sound, complete, counterexample: None, optima })
}

/// The lemma that the equations keep each output within its domain.
fn prove_domain(proof: &mut Proof, graph: &Graph, crossings: &[Crossing]) -> Result<Lemma> {
    let (mut lemmas, mut premises) = (Vec::new(), Vec::new());
    for (stage, crossing) in graph.stages.iter().zip(crossings) {
        if let Some(equation) = crossing.equation {
            lemmas.push(proof.entail(&[], &equation.literals, stage.cover, &crossing.selectors(proof))?);
            premises.extend(equation.literals);
        }
    }
    Ok(proof.through(&[graph.domain], &lemmas.iter().collect::<Vec<_>>(), &premises, graph.domain)?)
}

impl Crossing {
    fn new(proof: &mut Proof, stage: &Stage, worths: &[Worth], reached: &[Lit], targets: usize) -> Crossing {
        let terms = &mut proof.terms;
        let mut moves = vec![Vec::new(); stage.branches.len()];
        for (node, worth) in worths.iter().enumerate() {
            worth.moves.iter().enumerate().for_each(|(position, step)| moves[step.branch].push((node, position)));
        }
        let (mut lanes, mut arrivals, mut free) = (Vec::new(), vec![Vec::new(); targets], terms.constant(true));
        for moves in moves {
            let mut hops = Vec::new();
            for (node, position) in moves {
                let step = &worths[node].moves[position];
                let wanted = terms.and(vec![reached[node], step.wins]);
                let made = terms.and(vec![wanted, free]);
                arrivals[step.target].push(made);
                hops.push(Hop { node, position, wanted, made });
            }
            let wanted = terms.or(hops.iter().map(|hop| hop.wanted).collect());
            lanes.push(Lane { hops, wanted, free });
            free = terms.and(vec![free, !wanted]);
        }
        let reached = arrivals.into_iter().map(|made| terms.or(made)).collect();
        let equation = stage.output().map(|output| Crossing::equation(proof, stage, &lanes, output));
        Crossing { lanes, equation, reached }
    }

    /// The output takes the value of the first lane that is wanted.
    fn equation(proof: &mut Proof, stage: &Stage, lanes: &[Lane], output: TermId) -> Equation {
        let values = stage.branches.iter().filter_map(|branch| branch.equation).map(|equation| equation.value);
        let mut used: Vec<(&Lane, Value)> = lanes.iter().zip(values).collect();
        let fallback = used[0].1;
        used.retain(|entry| !entry.0.hops.is_empty());
        let mut value = used.pop().map_or(fallback, |entry| entry.1);
        for (lane, then) in used.into_iter().rev() {
            value = ite(&mut proof.terms, lane.wanted, then, value);
        }
        proof.equation(output, value)
    }

    /// What to keep opaque so that only the equation's own gates are read.
    fn selectors(&self, proof: &Proof) -> Vec<TermId> {
        surface(&proof.terms, self.lanes.iter().map(|lane| lane.wanted), [])
    }
}

/// The last layer.
struct Leaves<'a> {
    worths: &'a [Worth],
    solutions: &'a [Solution],
    reached: &'a [Lit],
    short: &'a [Lemma],
}

/// The refutation of the `failure`, which is a premise of each of its lemmas.
struct Walk {
    /// The equations so far, the context and the domain hold, and the root is `short`.
    failure: Lit,
    /// The failure implies the context and the domain.
    given: Vec<Lemma>,
}

impl Walk {
    /// From "reached ⇒ `short`" for each node of a layer, the same for the next.
    fn descend(
        &self,
        proof: &mut Proof,
        stage: &Stage,
        crossing: &Crossing,
        layers: &[Vec<Worth>],
        reached: &[Lit],
        short: &[Lemma],
    ) -> Result<Vec<Lemma>> {
        let (worths, next) = (&layers[0], &layers[1]);
        let mut arrivals = vec![Vec::new(); next.len()];
        // For each node, that its moves so far lose if it is reached and their lanes are not wanted.
        let mut lost: Vec<Vec<Lemma>> = vec![Vec::new(); worths.len()];
        let mut earlier: Vec<Lit> = Vec::new();
        for (branch, lane) in stage.branches.iter().zip(&crossing.lanes) {
            let mut facts = self.given.clone();
            for &wanted in &earlier {
                facts.push(proof.through(&spine(&proof.terms, lane.free), &[], &[lane.free], !wanted)?);
            }
            if let Some(equation) = crossing.equation.filter(|_| !lane.hops.is_empty()) {
                let mut premises: Vec<Lit> = earlier.iter().map(|&wanted| !wanted).chain([lane.wanted]).collect();
                premises.extend(equation.literals);
                facts.push(proof.entail(&[], &premises, branch.taken, &crossing.selectors(proof))?);
                facts.extend(equation.literals.map(|lit| operand_of(proof, self.failure, lit)));
            }
            for hop in &lane.hops {
                let step = &worths[hop.node].moves[hop.position];
                let counted = operand_of(proof, !lane.wanted, !hop.wanted);
                let mut lemmas = vec![&counted, &step.lemma, &short[hop.node]];
                lemmas.extend(facts.iter().chain(&lost[hop.node]));
                let lemma = proof.through(
                    &[hop.made, hop.wanted],
                    &lemmas,
                    &[self.failure, hop.made],
                    next[step.target].short,
                )?;
                arrivals[step.target].push(lemma);
                if hop.position + 1 < worths[hop.node].moves.len() {
                    let premises = [reached[hop.node], !lane.wanted];
                    lost[hop.node].push(proof.through(&[hop.wanted], &[&counted], &premises, !step.wins)?);
                }
            }
            earlier.extend((!lane.hops.is_empty()).then_some(lane.wanted));
        }
        let mut lemmas = Vec::new();
        for ((arrivals, &reached), worth) in arrivals.iter().zip(&crossing.reached).zip(next) {
            lemmas.push(proof.through(
                &[reached],
                &arrivals.iter().collect::<Vec<_>>(),
                &[self.failure, reached],
                worth.short,
            )?);
        }
        Ok(lemmas)
    }

    /// The equations of the leaves' outputs, which join the failure, and for each leaf that it is not reached.
    fn leaves(
        &mut self,
        proof: &mut Proof,
        leaves: &Leaves,
        outputs: &[TermId],
    ) -> Result<(Vec<Equation>, Vec<Lemma>)> {
        if outputs.is_empty() {
            return Ok((Vec::new(), leaves.short.to_vec()));
        }
        let mut cases = Vec::new();
        for (at, solution) in leaves.solutions.iter().enumerate() {
            let (worth, guard) = (&leaves.worths[at], leaves.reached[at]);
            if proof.terms.as_constant(guard) != Some(false) {
                let mut lemmas = vec![&solution.sound, &leaves.short[at], &self.given[0]];
                lemmas.extend(solution.optima.iter().map(|least| &least.attained));
                let premises: Vec<Lit> = literals(&solution.equations).chain([guard]).collect();
                let lemma = proof.through(&[worth.short, worth.met], &lemmas, &premises, !self.failure)?;
                cases.push((guard, Case { guard, equations: solution.equations.clone(), lemma }));
            }
        }
        if cases.is_empty() {
            let values: Vec<Value> = outputs.iter().map(|&output| default_value(&mut proof.terms, output)).collect();
            let equations = outputs.iter().zip(values).map(|(&output, value)| proof.equation(output, value)).collect();
            return Ok((equations, vec![proof.truth(); leaves.reached.len()]));
        }
        let hidden: Vec<TermId> = leaves.reached.iter().map(|lit| lit.term()).collect();
        let joined = first_of(proof, !self.failure, cases)?;
        let supposed = literals(&joined.equations).chain([self.failure]).collect();
        self.failure = proof.terms.raw(Term::And(supposed)).lit();
        let none = proof.through(&[self.failure], &[&joined.lemma], &[self.failure], !joined.guard)?;
        let mut prover = Prover::propositional(hidden.into_iter().chain([self.failure.term()]));
        prover.add_lemma(proof, &none);
        prover.assume(proof, self.failure);
        let mut unreached = Vec::new();
        for &reached in leaves.reached {
            unreached.push(match prover.prove(proof, &[], !reached)? {
                Some(lemma) => lemma,
                None => proof.deduce(&[&none], &[self.failure], !reached, &[self.failure.term()])?,
            });
        }
        Ok((joined.equations, unreached))
    }

    /// From "not reached" for each node of the next layer, the same for this one.
    fn ascend(
        &self,
        proof: &mut Proof,
        crossing: &Crossing,
        worths: &[Worth],
        reached: &[Lit],
        unreached: &[Lemma],
    ) -> Result<Vec<Lemma>> {
        let mut lemmas = vec![proof.truth(); worths.len()];
        let mut free = proof.truth();
        for (at, lane) in crossing.lanes.iter().enumerate() {
            let mut unwanted = Vec::new();
            for hop in &lane.hops {
                let worth = &worths[hop.node];
                let target = worth.moves[hop.position].target;
                let arrives = operand_of(proof, !crossing.reached[target], !hop.made);
                let known = [&arrives, &unreached[target], &free];
                unwanted.push(proof.through(&[hop.made], &known, &[self.failure], !hop.wanted)?);
                // The last move always wins, so it is wanted wherever its node is reached.
                if hop.wanted == reached[hop.node] {
                    lemmas[hop.node] = unwanted[unwanted.len() - 1].clone();
                }
            }
            if let Some(next) = crossing.lanes.get(at + 1) {
                let known: Vec<&Lemma> = unwanted.iter().chain([&free]).collect();
                free = proof.through(&[lane.wanted, next.free], &known, &[self.failure], next.free)?;
            }
        }
        Ok(lemmas)
    }
}
