//! Reads a problem as segments under one sum.

use crate::analysis::convex::{Convex, Extremes, convex, interval};
use crate::analysis::mentions::{Mentions, Sorted};
use crate::analysis::ranges::Ranges;
use crate::engines::Problem;
use crate::engines::lemmas::substitute;
use crate::linear::total;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::Substitution;
use pfns_terms::{Builder, IntExt, LinearExt};

/// The one sum that joins the outputs.
pub(super) struct Coupling {
    sorted: Sorted,
    /// By output, its summands.
    loads: Vec<Linear>,
    /// The most and the least that they may add up to.
    most: Linear,
    least: Option<Linear>,
}

pub(super) struct Shape {
    pub members: Vec<Member>,
    /// By rising slope.
    pub segments: Vec<Segment>,
    /// The most that the segments may add to the sum, and the least that they must.
    pub room: Linear,
    pub need: Option<Linear>,
    /// The conjuncts that say so.
    pub shared: Vec<Lit>,
    /// Each output has a value, and the conjuncts without outputs hold.
    pub conditions: Vec<Lit>,
    /// The cost with each output at its start.
    pub base_cost: Linear,
}

/// One output.
pub(super) struct Member {
    pub output: TermId,
    pub own: Vec<Lit>,
    /// Constant bounds that follow from the whole formula, where its own conjuncts leave an end open.
    pub implied: Vec<Lit>,
    /// It has a value.
    pub possible: Lit,
    pub start: Linear,
    /// What it adds to the sum and to the cost, beyond what it does at its start.
    pub load: Linear,
    pub cost: Linear,
}

pub(super) struct Segment {
    pub member: usize,
    /// The cost of one step.
    pub slope: Int,
    /// 1 if the steps go up, and −1 if they go down.
    pub direction: Int,
    pub length: Linear,
    /// The steps on it that lead to the output, as a term in that output.
    pub used: Linear,
}

/// `sum` by output, if no summand mentions two.
fn separate(terms: &Builder, mentions: &mut Mentions, sum: &Linear, outputs: &[TermId]) -> Option<Vec<Linear>> {
    let mut shares = vec![Linear::constant(Int::ZERO); outputs.len()];
    for summand in &sum.terms {
        match mentions.of(terms, summand.0) {
            [] => {}
            [only] => shares[outputs.iter().position(|output| output == only)?].terms.push(summand.clone()),
            _ => return None,
        }
    }
    Some(shares)
}

/// `sum` with each if-then-else that the `facts` decide replaced by its branch.
fn settled(terms: &Builder, facts: &[Lit], sum: &Linear) -> Linear {
    let (mut ranges, mut sum) = (Ranges::new(terms, facts), sum.clone());
    let mut branch = |id: TermId| match terms[id] {
        Term::Ite(condition, a, b) => ranges.decide(terms, condition).map(|holds| if holds { a } else { b }),
        _ => None,
    };
    while let Some((gate, taken)) = sum.terms.iter().find_map(|entry| Some((entry.0, branch(entry.0)?))) {
        sum = sum.without(gate).add_scaled(&sum.coefficient(gate), &terms.form(taken));
    }
    sum
}

impl Coupling {
    pub fn find(terms: &Builder, problem: &Problem) -> Option<Coupling> {
        let outputs = &problem.outputs;
        if outputs.len() < 2 || outputs.iter().any(|&output| terms[output].sort() == Sort::Bool) {
            return None;
        }
        let mut mentions = Mentions::new(outputs);
        let sorted = Sorted::new(terms, &mut mentions, problem.formula);
        let rows = sorted.shared.iter().map(|&lit| terms.as_inequality(lit)).collect::<Option<Vec<Linear>>>()?;
        let mut rows = (1..=2).contains(&rows.len()).then_some(rows)?;
        // Of two rows, the one in which the outputs add is the upper bound.
        rows.sort_by_key(|row| row.terms.iter().filter(|(id, c)| c.is_negative() && outputs.contains(id)).count());
        let loads = separate(terms, &mut mentions, &rows[0], outputs)?;
        let sum = total(&loads);
        let least = rows.get(1).map(|row| row.plus(&sum));
        let is_given = |sum: &Linear| sum.terms.iter().all(|entry| mentions.of(terms, entry.0).is_empty());
        least.iter().all(is_given).then(|| Coupling { most: sum.minus(&rows[0]), least, loads, sorted })
    }
}

/// How one output's interval is walked.
struct Walk<'a> {
    member: usize,
    output: TermId,
    cost: &'a Convex,
    start: &'a Linear,
}

impl Shape {
    /// The problem has at most one cost.
    pub fn new(terms: &mut Builder, problem: &Problem, coupling: &Coupling) -> Option<Shape> {
        let cost = problem.costs.first().cloned().unwrap_or(Linear::constant(Int::ZERO));
        let costs = separate(terms, &mut Mentions::new(&problem.outputs), &cost, &problem.outputs)?;
        let mut shape = Shape {
            members: Vec::new(),
            segments: Vec::new(),
            room: coupling.most.clone(),
            need: coupling.least.clone(),
            shared: coupling.sorted.shared.clone(),
            conditions: coupling.sorted.given.clone(),
            base_cost: cost.minus(&total(&costs)),
        };
        let mut ranges = Ranges::new(terms, &[problem.context]);
        let mut implied = Ranges::new(terms, &[problem.context, problem.formula]);
        let extremes = &mut Extremes { terms, ranges: &mut ranges };
        for ((&output, load), cost) in problem.outputs.iter().zip(&coupling.loads).zip(&costs) {
            shape.add(extremes, &mut implied, output, coupling.sorted.own(output), [load, cost])?;
        }
        // Without a need, only a step that gains is worth taking.
        let is_needed = shape.need.is_some();
        shape.segments.retain(|segment| {
            segment.length != Linear::constant(Int::ZERO) && (is_needed || segment.slope.is_negative())
        });
        shape.segments.sort_by(|a, b| a.slope.cmp(&b.slope));
        Some(shape)
    }

    fn add(
        &mut self,
        extremes: &mut Extremes,
        implied: &mut Ranges,
        output: TermId,
        own: &[Lit],
        [load, cost]: [&Linear; 2],
    ) -> Option<()> {
        let (allowed, range) = (interval(extremes, own, output)?, implied.term(extremes.terms, output));
        let y = Linear::term(output);
        let (is_low_stated, is_high_stated) = (allowed.low.is_some(), allowed.high.is_some());
        let low = allowed.low.or(range.low.map(Linear::constant))?;
        let high = allowed.high.or(range.high.map(Linear::constant))?;
        let mut implied = Vec::new();
        implied.extend((!is_low_stated).then(|| extremes.terms.le(&low, &y)));
        implied.extend((!is_high_stated).then(|| extremes.terms.le(&y, &high)));
        let mut conditions = allowed.conditions;
        conditions.extend((!extremes.ordered(&low, &high)).then(|| extremes.terms.le(&low, &high)));

        let Convex { slopes, hinges } = convex(extremes, load, output)?;
        let (start, ends) = match &slopes[..] {
            [slope] if slope.is_one() => (low, vec![(high, Int::ONE)]),
            [slope] if *slope == Int::MINUS_ONE => (high, vec![(low, Int::MINUS_ONE)]),
            [down, up] if *down == Int::MINUS_ONE && up.is_one() && self.need.is_none() => {
                (extremes.clamp(&hinges[0], &low, &high), vec![(high, Int::ONE), (low, Int::MINUS_ONE)])
            }
            _ => return None,
        };
        let function = settled(extremes.terms, own, cost);
        let walk =
            Walk { member: self.members.len(), output, cost: &convex(extremes, &function, output)?, start: &start };
        for (end, direction) in ends {
            self.segments.extend(walk.segments(extremes, &end, direction));
        }

        let terms = &mut *extremes.terms;
        let mut at_start = Substitution::new([(output, Value::Int(terms.int(start.clone())))]);
        let base = substitute(terms, &mut at_start, &[load.clone(), cost.clone()]);
        self.room = self.room.minus(&base[0]);
        self.need = self.need.take().map(|need| need.minus(&base[0]));
        self.base_cost = self.base_cost.plus(&base[1]);
        let (possible, load, cost) = (terms.and(conditions), load.minus(&base[0]), cost.minus(&base[1]));
        self.conditions.push(possible);
        self.members.push(Member { output, own: own.to_vec(), implied, possible, start, load, cost });
        Some(())
    }
}

impl Walk<'_> {
    /// The segments from the start to one `end`.
    fn segments(&self, extremes: &mut Extremes, end: &Linear, direction: Int) -> Vec<Segment> {
        let (low, high) = if direction.is_one() { (self.start, end) } else { (end, self.start) };
        let mut marks = vec![low.clone()];
        marks.extend(self.cost.hinges.iter().map(|hinge| extremes.clamp(hinge, low, high)));
        marks.push(high.clone());
        let segment = |(pair, slope): (&[Linear], &Int)| {
            let raised = extremes.terms.max(Linear::term(self.output), pair[0].clone());
            let nearest = extremes.terms.min(raised, pair[1].clone());
            let used = if direction.is_one() { nearest.minus(&pair[0]) } else { pair[1].minus(&nearest) };
            Segment {
                member: self.member,
                slope: slope * &direction,
                direction: direction.clone(),
                length: pair[1].minus(&pair[0]),
                used,
            }
        };
        marks.windows(2).zip(&self.cost.slopes).map(segment).collect()
    }
}
