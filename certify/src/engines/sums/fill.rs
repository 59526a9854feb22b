//! Takes the segments in order, and proves that no outputs do better.
//!
//! Any outputs use some steps of each segment. Of the first few segments that gain, the circuit takes as many as the
//! room allows, so no fewer. Of the last few that do not, it takes as few as the need allows, so no more. Weighted by the
//! differences of the slopes, those inequalities add up to the bound on the cost.

use super::shape::{Member, Segment, Shape};
use crate::analysis::mentions::Mentions;
use crate::engines::lemmas::Shallow;
use crate::engines::query::surface;
use crate::engines::{Least, Level, Problem, Solution};
use crate::error::Result;
use crate::linear::total;
use pfns_kernel::{Equation, Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::postorder;
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{Builder, IntExt, LinearExt};

/// The circuit's part that joins the outputs.
struct Filling {
    /// By segment, the steps taken on it.
    taken: Vec<Linear>,
    /// The gates that it has made.
    gates: Vec<TermId>,
    realizable: Lit,
}

/// Inequalities that are proved of one member and used of all.
#[derive(Default)]
struct Facts {
    /// Under the context and realizable.
    lengths: Vec<Lemma>,
    /// Under the context and the formula.
    rival: Vec<Lemma>,
    /// Under the context, realizable, the equations and the bounds on the steps taken.
    circuit: Vec<Lemma>,
}

impl Filling {
    fn new(terms: &mut Builder, shape: &Shape) -> Filling {
        let (mut filled, mut cap, mut taken) = (Linear::constant(Int::ZERO), shape.room.clone(), Vec::new());
        let gaining = shape.segments.iter().filter(|segment| segment.slope.is_negative()).count();
        let mut made = Vec::new();
        for (at, segment) in shape.segments.iter().enumerate() {
            if let Some(need) = shape.need.as_ref().filter(|&need| at == gaining && *need != shape.room) {
                cap = terms.max(need.clone(), filled.clone());
                made.push(cap.clone());
            }
            // The last segment must be long enough for what is still needed.
            let is_last = at + 1 == shape.segments.len() && (at >= gaining || shape.need.as_ref() == Some(&cap));
            let next = if is_last { cap.clone() } else { terms.min(filled.plus(&segment.length), cap.clone()) };
            taken.push(next.minus(&filled));
            made.push(next.clone());
            filled = next;
        }
        let inputs = shape.segments.iter().map(|segment| &segment.length).chain([&shape.room]).chain(&shape.need);
        let inputs: Vec<TermId> = inputs.flat_map(|sum| &sum.terms).map(|entry| entry.0).collect();
        let gates =
            made.iter().flat_map(|sum| &sum.terms).map(|entry| entry.0).filter(|id| !inputs.contains(id)).collect();

        let mut conditions = shape.conditions.clone();
        conditions.push(terms.nonpositive(shape.room.negated()));
        if let Some(need) = &shape.need {
            conditions.push(terms.le(need, &shape.room));
            conditions.push(terms.le(need, &total(shape.segments.iter().map(|segment| &segment.length))));
        }
        Filling { taken, gates, realizable: terms.and(conditions) }
    }
}

pub(super) fn solve(proof: &mut Proof, problem: &Problem, shape: &Shape) -> Result<Solution> {
    let filling = Filling::new(&mut proof.terms, shape);
    let (context, realizable, rival) = (problem.context, filling.realizable, [problem.context, problem.formula]);
    let hidden = given_conditions(&proof.terms, problem);
    let (mut facts, mut equations) = (Facts::default(), Vec::new());
    for (at, member) in shape.members.iter().enumerate() {
        let own = shape.segments.iter().zip(&filling.taken).filter(|(segment, _)| segment.member == at);
        let local = Local { member, steps: own.collect(), is_exact: shape.need.is_some(), hidden: &hidden };
        local.prove_of_rival(proof, problem, &mut facts)?;
        equations.push(local.prove_of_circuit(proof, context, &filling.gates, &mut facts)?);
    }

    // From here on the members are seen only through those facts.
    let sums = shape.segments.iter().flat_map(|segment| [&segment.length, &segment.used]);
    let sums = sums.chain(shape.members.iter().flat_map(|member| [&member.load, &member.cost, &member.start]));
    let sums = sums.chain([&shape.room, &shape.base_cost]).chain(&shape.need);
    let mut opaque: Vec<TermId> = sums.flat_map(|sum| &sum.terms).map(|entry| entry.0).collect();
    opaque.push(context.term());

    let mut outputs = Shallow::new(proof, opaque.clone(), &facts.rival.iter().collect::<Vec<_>>(), &rival);
    let complete = outputs.prove(proof, &[], realizable)?;
    let premises: Vec<Lit> = literals(&equations).chain([context, realizable]).collect();
    let lemmas: Vec<&Lemma> = facts.lengths.iter().chain(&facts.circuit).collect();
    let mut circuit = Shallow::new(proof, opaque, &lemmas, &premises);
    for goal in bounds_on_steps(proof, shape, &filling) {
        circuit.learn(proof, goal)?;
    }
    for &goal in &shape.shared {
        circuit.learn(proof, goal)?;
    }
    let sound = circuit.prove(proof, &[], problem.formula)?;

    let mut optima = Vec::new();
    for cost in &problem.costs {
        let steps = shape.segments.iter().zip(&filling.taken);
        let value =
            steps.fold(shape.base_cost.clone(), |value, (segment, taken)| value.add_scaled(&segment.slope, taken));
        let level = Level::new(&mut proof.terms, cost, value);
        for goal in comparisons(&mut proof.terms, shape, &filling) {
            outputs.learn(proof, goal)?;
        }
        let (attained, bound) =
            (circuit.prove(proof, &[], level.as_good)?, outputs.prove(proof, &[], level.no_better)?);
        optima.push(Least { level, attained, bound });
    }
    Ok(Solution { equations, realizable, sound, complete, counterexample: None, optima })
}

/// The surface of each condition by which given values are chosen. It may be a whole circuit, and does not matter.
fn given_conditions(terms: &Builder, problem: &Problem) -> Vec<TermId> {
    let mut mentions = Mentions::new(&problem.outputs);
    let is_choice = |id: TermId| matches!(terms[id], Term::Ite(..));
    let conditions =
        postorder(terms, problem.roots(), |_| false, is_choice).into_iter().filter_map(|id| match terms[id] {
            Term::Ite(condition, ..) if mentions.of(terms, id).is_empty() => Some(condition),
            _ => None,
        });
    surface(terms, conditions, [])
}

/// That no segment is taken beyond its ends, with the steps that lead there.
fn bounds_on_steps(proof: &mut Proof, shape: &Shape, filling: &Filling) -> Vec<Lit> {
    let terms = &mut proof.terms;
    let (mut goals, mut lengths, mut filled) = (Vec::new(), Linear::constant(Int::ZERO), Linear::constant(Int::ZERO));
    for (segment, taken) in shape.segments.iter().zip(&filling.taken) {
        (lengths, filled) = (lengths.plus(&segment.length), filled.plus(taken));
        goals.extend(within(terms, taken, &segment.length));
        goals.extend(shape.need.iter().map(|need| {
            let either = vec![terms.le(&lengths, &filled), terms.le(need, &filled)];
            terms.or(either)
        }));
    }
    goals
}

/// How the steps that any outputs use compare with those taken: of the first segments that gain, and of the last others.
fn comparisons(terms: &mut Builder, shape: &Shape, filling: &Filling) -> Vec<Lit> {
    let ahead = |(segment, taken): (&Segment, &Linear)| segment.used.minus(taken);
    let ahead: Vec<Linear> = shape.segments.iter().zip(&filling.taken).map(ahead).collect();
    let (all, mut first, mut goals) = (total(&ahead), Linear::constant(Int::ZERO), Vec::new());
    for (segment, ahead) in shape.segments.iter().zip(&ahead) {
        if !segment.slope.is_negative() {
            goals.push(terms.nonpositive(first.minus(&all)));
        }
        first = first.plus(ahead);
        if segment.slope.is_negative() {
            goals.push(terms.nonpositive(first.clone()));
        }
    }
    goals
}

/// The literals 0 ≤ `steps` ≤ `length`.
fn within(terms: &mut Builder, steps: &Linear, length: &Linear) -> [Lit; 2] {
    [terms.nonpositive(steps.negated()), terms.le(steps, length)]
}

/// One member with its segments and the steps taken on each.
struct Local<'a> {
    member: &'a Member,
    steps: Vec<(&'a Segment, &'a Linear)>,
    /// Whether the steps account for all of its load, and not just for a part.
    is_exact: bool,
    /// What its queries need not read.
    hidden: &'a [TermId],
}

impl Local<'_> {
    /// The literals that compare its load and its cost with those of some steps. With `at_most`, they are no greater.
    fn accounts(&self, terms: &mut Builder, steps: &[&Linear], at_most: bool) -> Vec<Lit> {
        let load = self.member.load.minus(&total(steps.iter().copied()));
        let priced = self.steps.iter().zip(steps);
        let cost = priced.fold(self.member.cost.clone(), |gap, (step, steps)| gap.add_scaled(&-&step.0.slope, steps));
        let mut gaps = if at_most { vec![load, cost] } else { vec![load.negated(), cost.negated()] };
        gaps.extend(self.is_exact.then(|| gaps[0].negated()));
        gaps.into_iter().map(|gap| terms.nonpositive(gap)).collect()
    }

    fn prove_of_rival(&self, proof: &mut Proof, problem: &Problem, facts: &mut Facts) -> Result<()> {
        let Member { own, implied, possible, .. } = self.member;
        for &bound in implied {
            facts.rival.push(proof.entail(&[], &[problem.context, problem.formula], bound, &[])?);
        }
        let used: Vec<&Linear> = self.steps.iter().map(|step| &step.0.used).collect();
        let mut goals = vec![*possible];
        goals.extend(self.steps.iter().flat_map(|step| within(&mut proof.terms, &step.0.used, &step.0.length)));
        goals.extend(self.accounts(&mut proof.terms, &used, false));
        let hypotheses = [&own[..], implied, &[problem.context]].concat();
        facts.rival.extend(prove_all(proof, self.hidden.to_vec(), &hypotheses, &goals)?);
        Ok(())
    }

    fn prove_of_circuit(
        &self,
        proof: &mut Proof,
        context: Lit,
        gates: &[TermId],
        facts: &mut Facts,
    ) -> Result<Equation> {
        let Member { output, own, possible, start, .. } = self.member;
        let lengths: Vec<Lit> =
            self.steps.iter().map(|step| proof.terms.nonpositive(step.0.length.negated())).collect();
        facts.lengths.extend(prove_all(proof, self.hidden.to_vec(), &[context, *possible], &lengths)?);

        let value = self
            .steps
            .iter()
            .fold(start.clone(), |value, (segment, taken)| value.add_scaled(&segment.direction, taken));
        let value = Value::Int(proof.terms.int(value));
        let equation = proof.equation(*output, value);
        let mut hypotheses = [&equation.literals[..], &[context, *possible]].concat();
        hypotheses
            .extend(self.steps.iter().flat_map(|(segment, taken)| within(&mut proof.terms, taken, &segment.length)));
        let taken: Vec<&Linear> = self.steps.iter().map(|step| step.1).collect();
        let goals = [&own[..], &self.accounts(&mut proof.terms, &taken, true)].concat();
        facts.circuit.extend(prove_all(proof, [gates, self.hidden].concat(), &hypotheses, &goals)?);
        Ok(equation)
    }
}

fn prove_all(proof: &mut Proof, opaque: Vec<TermId>, hypotheses: &[Lit], goals: &[Lit]) -> Result<Vec<Lemma>> {
    let open: Vec<Lit> = goals.iter().copied().filter(|&goal| proof.terms.as_constant(goal) != Some(true)).collect();
    if open.is_empty() {
        return Ok(Vec::new());
    }
    let mut shallow = Shallow::new(proof, opaque, &[], hypotheses);
    open.into_iter().map(|goal| shallow.prove(proof, &[], goal)).collect()
}
