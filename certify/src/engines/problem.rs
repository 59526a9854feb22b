//! What every engine takes and gives.

use crate::error::Result;
use pfns_kernel::{Equation, Int, Linear, Lit, Role, Sort, Statement, TermId, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{Builder, LinearExt};

/// Find `outputs` that make `formula` true wherever `context` holds, with the least `costs`.
///
/// The other variables of the formula and the costs are *given*.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// Mentions none of the outputs.
    pub context: Lit,
    pub formula: Lit,
    pub outputs: Vec<TermId>,
    /// The most important first.
    pub costs: Vec<Linear>,
}

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// One for each output. Each reads only given variables and earlier outputs.
    pub equations: Vec<Equation>,
    /// Mentions none of the outputs. An engine that has shown it to hold in all of the context gives `true`.
    pub realizable: Lit,
    /// context ∧ realizable ∧ equations ⇒ formula.
    pub sound: Lemma,
    /// context ∧ formula ⇒ realizable.
    pub complete: Lemma,
    /// A point of the context where `realizable` is false, if the engine met one.
    pub counterexample: Option<Model>,
    /// One for each cost.
    pub optima: Vec<Least>,
}

/// The least value of a cost, among the outputs whose earlier costs are least.
#[derive(Clone, Debug)]
pub(crate) struct Least {
    pub level: Level,
    /// context ∧ realizable ∧ equations ⇒ `as_good`.
    pub attained: Lemma,
    /// context ∧ formula ∧ (`as_good` of each earlier cost) ⇒ `no_better`.
    pub bound: Lemma,
}

/// A value for a cost, and the two comparisons with it as the kernel expects them.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// Mentions none of the outputs.
    pub value: Linear,
    /// cost ≤ value.
    pub as_good: Lit,
    /// value ≤ cost.
    pub no_better: Lit,
}

/// Solves any problem, by choosing among steps.
pub(crate) trait Router: Sync {
    fn solve(&self, proof: &mut Proof, problem: &Problem) -> Result<Solution>;

    /// A solution whose proof does not depend on the order in which the circuit computes its outputs.
    ///
    /// A `witness` step does. So a step that joins several solutions for the same outputs must ask for this.
    fn solve_for_any_order(&self, proof: &mut Proof, problem: &Problem) -> Result<Solution> {
        self.solve(proof, problem)
    }
}

/// Solves a problem, or gives `None` if it lacks the step's structure. A step may hand smaller problems to the router.
pub(crate) type Step = fn(&mut Proof, &Problem, &dyn Router) -> Result<Option<Solution>>;

impl Problem {
    /// A problem without costs.
    pub fn new(context: Lit, formula: Lit, outputs: Vec<TermId>) -> Problem {
        Problem { context, formula, outputs, costs: Vec::new() }
    }

    /// The whole spec. An objective to maximize is negated.
    pub fn of(terms: &Builder, statement: &Statement) -> Problem {
        let sign = |maximize: bool| if maximize { Int::MINUS_ONE } else { Int::ONE };
        let costs = statement.objectives.iter().map(|o| terms.form(o.term).times(&sign(o.maximize))).collect();
        Problem { costs, ..Problem::new(statement.assumptions, statement.requirements, variables(statement, false)) }
    }

    /// The terms that the costs are sums of.
    pub fn summands(&self) -> impl Iterator<Item = TermId> + '_ {
        self.costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0)
    }

    /// The formula, and the summands of the costs.
    pub fn roots(&self) -> impl Iterator<Item = TermId> + '_ {
        self.costs.iter().flat_map(|cost| &cost.terms).map(|entry| entry.0).chain([self.formula.term()])
    }
}

impl Solution {
    /// The premises of `sound` and of each `attained`.
    pub fn premises(&self, context: Lit) -> Vec<Lit> {
        [context, self.realizable].into_iter().chain(literals(&self.equations)).collect()
    }

    /// The solution as a total one, given that the context `always` implies its `realizable`.
    pub fn into_total(mut self, proof: &mut Proof, problem: &Problem, always: &Lemma) -> Result<Solution> {
        let opaque = [problem.context, problem.formula, self.realizable].map(Lit::term);
        (self.realizable, self.complete) = (proof.terms.constant(true), proof.truth());
        let premises = self.premises(problem.context);
        self.sound = proof.deduce(&[always, &self.sound], &premises, problem.formula, &opaque)?;
        for least in &mut self.optima {
            least.attained = proof.deduce(&[always, &least.attained], &premises, least.level.as_good, &opaque)?;
        }
        Ok(self)
    }

    /// The terms that the circuit computes.
    pub fn roots(&self) -> impl Iterator<Item = TermId> + '_ {
        self.equations.iter().map(|equation| equation.value.term().0).chain([self.realizable.term()])
    }
}

impl Level {
    pub fn new(terms: &mut Builder, cost: &Linear, value: Linear) -> Level {
        Level { as_good: terms.atom(cost.minus(&value)), no_better: terms.atom(value.minus(cost)), value }
    }
}

/// The statement's inputs, or else all its other variables.
pub(crate) fn variables(statement: &Statement, input: bool) -> Vec<TermId> {
    let all = (0..).map(TermId).zip(&statement.variables);
    all.filter(|(_, variable)| (variable.role == Role::Input) == input).map(|(id, _)| id).collect()
}

/// The value of an output that nothing constrains: 0 or false.
pub(crate) fn default_value(terms: &mut Builder, output: TermId) -> Value {
    match terms[output].sort() {
        Sort::Int => Value::Int(terms.int(Linear::constant(Int::ZERO))),
        Sort::Bool => Value::Bool(terms.constant(false)),
    }
}
