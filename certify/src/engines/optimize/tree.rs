//! Solves a block for all inputs, by splitting them into regions that each have one optimal tableau.
//!
//! A sample of the region guides the pivots, so the signs of the constants on the way are never asked for. Only where
//! the sample's optimum breaks a constraint is a region split off. Where a sample has no solution, its tableau gives an
//! inequality that all inputs with solutions meet; the region takes that on, and the circuit never tests it. A cut waits
//! until the vertex is feasible on its whole region, which keeps the divisions few and shallow.

use super::cuts::{Cut, Quotient, Source};
use super::piece::Piece;
use super::program::Block;
use super::region::{Answer, Knowledge, Region};
use super::tableau::Tableau;
use crate::engines::chain::{Fact, chain};
use crate::engines::lemmas::farkas;
use crate::error::Result;
use crate::linear::lowest_terms;
use crate::tuning::{FREE_CUTS, QUOTIENT_REACH, SHALLOW_CUTS};
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::logic::{Model, ceiling};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{IntExt, LinearExt};

/// A decision tree over the inputs.
pub(super) struct Tree {
    /// In postfix order: a branch follows the subtree where its selector holds, and that follows the other subtree.
    pub nodes: Vec<Node>,
    /// Inputs without solutions, if the search met some.
    pub counterexample: Option<Model>,
}

pub(super) enum Node {
    Piece(Piece),
    /// The lemma says that the system has no solution in this region.
    Empty(Lemma),
    Branch(Lit),
}

/// A region that is being solved. It shrinks as others are split off.
struct Task {
    region: Region,
    /// Its values are those at some point of the region.
    tableau: Tableau,
    sample: Model,
    /// For each region that was split off, the inequality that fails there.
    selectors: Vec<Lit>,
}

enum Progress {
    SplitOff(Task),
    Solved(Node),
}

struct Search<'a> {
    proof: &'a mut Proof,
    block: &'a Block,
    knowledge: Knowledge,
    counterexample: Option<Model>,
}

/// `sample` must meet the context.
pub(super) fn grow(
    proof: &mut Proof,
    block: &Block,
    mut tableau: Tableau,
    context: Lit,
    mut sample: Model,
) -> Result<Tree> {
    let mut knowledge = Knowledge::new(context, sample.with(&proof.terms, []));
    let region = Region::whole(proof, &mut knowledge, block.parameters());
    tableau.move_to(&proof.terms, &mut sample);
    let mut search = Search { proof, block, knowledge, counterexample: None };
    let (mut tasks, mut nodes) = (vec![Task { region, tableau, sample, selectors: Vec::new() }], Vec::new());
    while let Some(mut task) = tasks.pop() {
        match search.advance(&mut task)? {
            Progress::SplitOff(exception) => tasks.extend([task, exception]),
            Progress::Solved(node) => {
                search.proof.meter.count_case();
                nodes.push(node);
                nodes.extend(task.selectors.into_iter().rev().map(Node::Branch));
            }
        }
    }
    Ok(Tree { nodes, counterexample: search.counterexample })
}

impl Search<'_> {
    /// Works until the tableau is optimal on the whole region, or until a region is split off.
    fn advance(&mut self, task: &mut Task) -> Result<Progress> {
        loop {
            if let Some(blocked) = task.tableau.restore(&mut self.proof.meter)? {
                self.exclude(&mut task.region, &task.tableau, blocked, &task.sample);
                let solvable = self.demand(task);
                match task.region.find(self.proof, &mut self.knowledge, None, solvable)? {
                    Answer::Point(point) => self.resample(task, point),
                    Answer::Nowhere(lemma) => {
                        let support = task.region.support(&self.knowledge, &lemma);
                        return Ok(Progress::Solved(Node::Empty(chain(self.proof, support.iter(), &lemma))));
                    }
                }
                continue;
            }
            if let Some(exception) = self.split_off(task)? {
                return Ok(Progress::SplitOff(exception));
            }
            if let Some(point) = self.fractional_point(task)? {
                self.resample(task, point);
                if let Some(exception) = self.cut(task)? {
                    return Ok(Progress::SplitOff(exception));
                }
            } else {
                let solvable = self.demand(task);
                let piece =
                    Piece::new(self.proof, &mut self.knowledge, self.block, &task.region, &task.tableau, solvable)?;
                return Ok(Progress::Solved(Node::Piece(piece)));
            }
        }
    }

    /// The system, if the task's samples must have solutions.
    ///
    /// Gomory's method is sure to end if there is a solution, and each cut is that of the first fractional row. That is
    /// slow, so it is kept for paths with very many cuts.
    fn demand(&self, task: &Task) -> Option<Lit> {
        (task.tableau.cuts >= FREE_CUTS).then_some(self.block.system)
    }

    fn resample(&mut self, task: &mut Task, mut point: Model) {
        task.tableau.move_to(&self.proof.terms, &mut point);
        task.sample = point;
    }

    /// Cuts off the vertex, which is fractional at the sample, or else splits off a region to make that cut simpler.
    ///
    /// A quotient that is constant on the region takes no division. That keeps thin regions from nesting them.
    fn cut(&mut self, task: &mut Task) -> Result<Option<Task>> {
        let source = if self.demand(task).is_some() {
            task.tableau.drop_loose_cuts();
            task.tableau.ordered.iter().position(|row| !row.is_integral()).map(|row| Source { row, multiple: 1 })
        } else {
            task.tableau.deepest_cut(self.proof)?
        };
        let cut = task.tableau.weigh(source.expect("some row is fractional"));
        let value = task.sample.sum(&self.proof.terms, &cut.dividend).div_floor(&cut.divisor);
        let quotient = if self.has_few_values(task, &cut, &value)? {
            let mut facts = Vec::new();
            let [at_most, at_least] = self.around(&cut, &value, 0);
            for (lit, _) in [&at_least, &at_most] {
                match task.region.decide(self.proof, &mut self.knowledge, *lit, None)? {
                    Ok(reasons) => facts = reasons,
                    Err(mut sample) => {
                        let mut tableau = task.tableau.clone();
                        tableau.move_to(&self.proof.terms, &mut sample);
                        return Ok(Some(self.divide(task, *lit, tableau, sample)));
                    }
                }
            }
            Quotient { term: Linear::constant(value), premise: Some(at_most), facts }
        } else {
            cut.division(self.proof, &mut self.knowledge)?
        };
        task.tableau.add_cut(self.proof, cut, quotient, &mut task.sample);
        Ok(None)
    }

    /// Whether a cut's quotient stays so near to its `value` at the sample that constants should stand for it.
    fn has_few_values(&mut self, task: &Task, cut: &Cut, value: &Int) -> Result<bool> {
        if cut.dividend.terms.is_empty() || self.demand(task).is_some() {
            return Ok(false);
        }
        let reach = if task.tableau.cuts < SHALLOW_CUTS { 0 } else { QUOTIENT_REACH };
        for (lit, _) in self.around(cut, value, reach) {
            if task.region.decide(self.proof, &mut self.knowledge, lit, None)?.is_err() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The inequalities that a cut's quotient is at most `reach` above a value, and at most that far below it.
    fn around(&mut self, cut: &Cut, value: &Int, reach: i64) -> [(Lit, Int); 2] {
        let excess = |offset: i64| cut.excess_over(&Linear::constant(value + &Int::new(offset)));
        [excess(reach), excess(-reach - 1).negated().offset(&Int::ONE)]
            .map(|sum| lowest_terms(&mut self.proof.terms, sum))
    }

    /// Leaves a task the inputs at which `selector` holds, and makes another of the rest.
    fn divide(&mut self, task: &mut Task, selector: Lit, tableau: Tableau, sample: Model) -> Task {
        let mut region = task.region.clone();
        region.assume(self.proof, &mut self.knowledge, !selector);
        task.region.assume(self.proof, &mut self.knowledge, selector);
        task.selectors.push(selector);
        Task { region, tableau, sample, selectors: Vec::new() }
    }

    /// Takes from a region the inputs at which a constraint is broken that no column can raise. `point` is one.
    fn exclude(&mut self, region: &mut Region, tableau: &Tableau, blocked: usize, point: &Model) {
        let constraint = &tableau.constraints[blocked];
        let (lit, content) = lowest_terms(&mut self.proof.terms, tableau.excess(constraint));
        let slacks = || tableau.columns.iter().chain([&constraint.slack]);
        let weights = constraint.row.entries.iter().chain([&constraint.row.denominator]).map(Int::abs);
        let step = farkas(self.proof, slacks().map(|slack| slack.fact.lit).zip(weights).collect(), (lit, content));
        let lemma = match lit == constraint.slack.fact.lit {
            true => (*constraint.slack.fact.lemma).clone(),
            false => chain(self.proof, slacks().map(|slack| &slack.fact), &step),
        };
        region.restrict(self.proof, &mut self.knowledge, Fact::new(lit, lemma));
        self.counterexample.get_or_insert_with(|| point.clone());
    }

    /// Splits off the inputs at which the vertex breaks some constraint, unless it breaks none where that matters.
    fn split_off(&mut self, task: &mut Task) -> Result<Option<Task>> {
        let constraints = &task.tableau.constraints;
        let mut open: Vec<usize> = (0..constraints.len()).rev().filter(|&at| !constraints[at].is_settled).collect();
        // The nearest boundary goes first. It is the likeliest to be a true facet, and to make the others redundant.
        open.sort_by_cached_key(|&at| constraints[at].row.value.div_floor(&constraints[at].row.denominator));
        for at in open {
            task.tableau.constraints[at].is_settled = true;
            let excess = task.tableau.excess(&task.tableau.constraints[at]);
            if excess.as_constant().is_some() {
                continue;
            }
            let (holds, _) = lowest_terms(&mut self.proof.terms, excess);
            let solvable = self.demand(task);
            while let Err(mut sample) = task.region.decide(self.proof, &mut self.knowledge, holds, solvable)? {
                let mut tableau = task.tableau.clone();
                tableau.constraints[at].is_settled = false;
                tableau.move_to(&self.proof.terms, &mut sample);
                tableau.enforce(&mut self.proof.meter, at)?;
                if let Some(blocked) = tableau.restore(&mut self.proof.meter)? {
                    self.exclude(&mut task.region, &tableau, blocked, &sample);
                    continue;
                }
                return Ok(Some(self.divide(task, holds, tableau, sample)));
            }
        }
        Ok(None)
    }

    /// A point of the region at which the vertex is not an integer point.
    fn fractional_point(&mut self, task: &Task) -> Result<Option<Model>> {
        let solvable = self.demand(task);
        if solvable.is_none() && !task.tableau.unknowns().iter().all(|row| row.is_integral()) {
            return Ok(Some(task.sample.clone()));
        }
        for row in task.tableau.unknowns().iter().filter(|row| !row.denominator.is_one()) {
            let constant = task.tableau.constant(row);
            let rounded = ceiling(&mut self.proof.terms, &constant, &row.denominator);
            let gap = rounded.times(&row.denominator).minus(&constant);
            if gap != Linear::constant(Int::ZERO) {
                let (is_exact, _) = lowest_terms(&mut self.proof.terms, gap);
                if let Err(point) = task.region.decide(self.proof, &mut self.knowledge, is_exact, solvable)? {
                    return Ok(Some(point));
                }
            }
        }
        Ok(None)
    }
}
