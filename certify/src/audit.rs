//! Proves that a given controller meets a spec, or finds an input at which it does not.
//!
//! Put the controller's functions C into the requirements and solve for the hidden outputs. That gives the condition
//! G(x) under which C works. C is a Skolem function exactly if A ∧ R(x, y) ⇒ G(x), and then G is the exact
//! `realizable`. Likewise, each objective's best value must be its value at C. Both claims are free of quantifiers.
//! If the controller defines a `realizable` of its own, that must be G wherever A holds, and takes its place.

use crate::conclude::IfTotal;
use crate::engines::variables;
use crate::engines::{self, Least, Level, Problem, Solution, parts};
use crate::error::{Error, Result};
use crate::{Certified, Options};
use pfns_check::spec::controller::{Condition, Controller, Reading};
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Equation, Int, Linear, Lit, Objective, Role, Sort, Statement, TermId, Value};
use pfns_prover::Prover;
use pfns_prover::Substitution;
use pfns_prover::logic::Model;
use pfns_prover::{Proof, literals};
use pfns_terms::{Builder, IntExt, LinearExt};

/// What an audit finds.
#[derive(Debug)]
pub enum Audit {
    /// The controller meets the spec wherever any outputs do. It is the certificate's circuit.
    Correct(Box<Certified>),
    /// It does not.
    Wrong(Refutation),
}

/// An input at which a controller fails.
///
/// Values are in the order of declaration, without hidden outputs. True is 1 and false is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// The input. The assumptions hold there.
    pub input: Vec<Int>,
    /// The controller's outputs.
    pub got: Vec<Int>,
    /// Outputs that would do. They are optimal, if the spec has objectives.
    pub possible: Vec<Int>,
    /// The first requirement that `got` breaks, or else the first objective in which `possible` is better.
    pub violated: Place,
    /// Whether `got` meets every requirement, and is only not optimal.
    pub suboptimal: bool,
    /// What the controller's own `realizable` gives, if that alone is wrong. If it is true, no outputs are `possible`.
    /// If it is false, `got` would do, and `violated` is its definition in the controller's file.
    pub realizable: Option<bool>,
}

/// Decides whether a controller computes outputs wherever any exist, and the best ones if the spec has objectives.
///
/// Hidden outputs are synthesized, by `options.method`. [`Controller::read`] gives the warnings about its text.
///
/// ```
/// use pfns_certify::{Audit, Options, audit};
/// use pfns_check::spec::{Format, controller::Controller, read_str};
///
/// let options = Options::default();
/// let spec = read_str("up.pa", "input x  output y\nrequire y > x", Format::Pa, &options.limits)?;
/// let controller = Controller::from_text("up.smt2", "(define-fun y ((x Int)) Int (* 2 x))", &options.limits)?;
///
/// let Audit::Wrong(refutation) = audit(&spec, &controller, &options)? else { panic!("2x > x fails at 0") };
/// assert_eq!(refutation.violated.line, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn audit(spec: &Spec, controller: &Controller, options: &Options) -> Result<Audit, Error> {
    let (statement, mut proof) = (&spec.statement, crate::start(spec, options));
    let Reading { functions, realizable, .. } = controller.read(spec, &mut proof.terms)?;
    let equations: Vec<Equation> = functions.iter().map(|&(output, value)| proof.equation(output, value)).collect();
    let mut solution = match prove_requirements(&mut proof, statement, &equations, options)? {
        Ok(solution) => solution,
        Err(rival) => return explain(&mut proof, spec, &functions, rival, options).map(Audit::Wrong),
    };
    solution.optima = match prove_optima(&mut proof, statement, &equations)? {
        Ok(optima) => optima,
        Err(rival) => return explain(&mut proof, spec, &functions, rival, options).map(Audit::Wrong),
    };
    let mut if_total = IfTotal::True;
    if let Some(condition) = &realizable {
        if let Err(point) = adopt_condition(&mut proof, statement, &mut solution, condition.lit)? {
            return explain_condition(&mut proof, spec, &functions, condition, point).map(Audit::Wrong);
        }
        if_total = IfTotal::AsGiven;
    }
    Ok(Audit::Correct(crate::finish(proof, spec, solution, if_total, options)?.into()))
}

fn substitution(equations: &[Equation]) -> Substitution {
    Substitution::new(equations.iter().map(|equation| (equation.variable, equation.value)))
}

/// The solution that starts with the controller's `equations`, or else a model of the spec at an input where they fail.
fn prove_requirements(
    proof: &mut Proof,
    statement: &Statement,
    equations: &[Equation],
    options: &Options,
) -> Result<Result<Solution, Model>> {
    let (context, required, mut substitution) =
        (statement.assumptions, statement.requirements, substitution(equations));
    let mut outputs = variables(statement, false);
    outputs.retain(|output| statement.variables[output.index()].role == Role::Hidden);
    let hidden = Problem::new(context, substitution.lit(&mut proof.terms, required), outputs);
    let mut solution = match hidden.outputs.is_empty() {
        true => parts::condition(proof, &hidden)?,
        false => engines::solve(proof, &hidden, options.method)?,
    };
    if proof.terms.as_constant(solution.realizable) != Some(true) {
        let mut prover = Prover::assuming(proof, &[context, required]);
        match prover.prove(proof, &[], solution.realizable)? {
            Some(complete) => solution.complete = complete,
            None => return Ok(Err(prover.model(proof))),
        }
    }
    let known: Vec<Lit> = literals(equations).chain([hidden.formula]).collect();
    let restored = substitution.transfer(proof, &known, required)?;
    solution.equations.splice(..0, equations.iter().copied());
    let premises: Vec<Lit> = [context, solution.realizable].into_iter().chain(literals(&solution.equations)).collect();
    let opaque = [context, required, hidden.formula, solution.realizable].map(Lit::term);
    solution.sound = proof.deduce(&[&solution.sound, &restored], &premises, required, &opaque)?;
    Ok(Ok(solution))
}

/// Each optimum, or else a model of the spec that beats the controller's `equations`.
fn prove_optima(proof: &mut Proof, statement: &Statement, equations: &[Equation]) -> Result<Result<Vec<Least>, Model>> {
    let (mut optima, known) = (Vec::new(), literals(equations).collect::<Vec<_>>());
    let (mut prover, mut rival) = (Prover::new([]), vec![statement.assumptions, statement.requirements]);
    for &Objective { maximize, term } in &statement.objectives {
        let mut substitution = substitution(equations);
        let value = substitution.int(&mut proof.terms, term);
        let [cost, value] =
            [term, value].map(|id| proof.terms.form(id)).map(|sum| if maximize { sum.negated() } else { sum });
        let level = Level::new(&mut proof.terms, &cost, value);
        let Level { as_good, no_better, .. } = level;
        rival.drain(..).for_each(|lit| prover.assume(proof, lit));
        let Some(bound) = prover.prove(proof, &[], no_better)? else { return Ok(Err(prover.model(proof))) };
        let attained = substitution.transfer(proof, &known, as_good)?;
        optima.push(Least { level, attained, bound });
        rival.push(as_good);
    }
    Ok(Ok(optima))
}

/// Makes the controller's `own` condition the solution's, or gives an input within the assumptions where they differ.
fn adopt_condition(
    proof: &mut Proof,
    statement: &Statement,
    solution: &mut Solution,
    own: Lit,
) -> Result<Result<(), Model>> {
    let (context, required, exact) = (statement.assumptions, statement.requirements, solution.realizable);
    if own == exact {
        return Ok(Ok(()));
    }
    let mut prover = Prover::assuming(proof, &[context]);
    let Some(enough) = prover.prove(proof, &[own], exact)? else { return Ok(Err(prover.model(proof))) };
    let Some(needed) = prover.prove(proof, &[exact], own)? else { return Ok(Err(prover.model(proof))) };
    solution.realizable = own;
    let (premises, opaque) = (solution.premises(context), [context, required, exact, own].map(Lit::term));
    solution.sound = proof.deduce(&[&enough, &solution.sound], &premises, required, &opaque)?;
    solution.complete = proof.deduce(&[&solution.complete, &needed], &[context, required], own, &opaque)?;
    Ok(Ok(()))
}

/// Says how the controller's `condition` is wrong at `point`. Its `functions` are right.
fn explain_condition(
    proof: &mut Proof,
    spec: &Spec,
    functions: &[(TermId, Value)],
    condition: &Condition,
    mut point: Model,
) -> Result<Refutation> {
    let (input, got) = observe(proof, &spec.statement, functions, &mut point);
    let claimed = point.holds(&proof.terms, condition.lit);
    let (violated, possible) = match claimed {
        true => (first_broken(proof, spec, &[&input[..], &got].concat())?, Vec::new()),
        false => (Some(&condition.place), values(&got)),
    };
    Ok(Refutation {
        input: values(&input),
        got: values(&got),
        possible,
        violated: violated.cloned().ok_or_else(|| Error::Internal("an unrealizable input breaks nothing".into()))?,
        suboptimal: false,
        realizable: Some(claimed),
    })
}

/// Some variables, each with its value.
type Point = Vec<(TermId, Int)>;

/// The inputs of `model`, and the outputs that the controller's `functions` give there.
fn observe(proof: &Proof, statement: &Statement, functions: &[(TermId, Value)], model: &mut Model) -> (Point, Point) {
    let input = variables(statement, true).into_iter().map(|x| (x, model.term(&proof.terms, x))).collect();
    (input, functions.iter().map(|&(y, value)| (y, model.value(&proof.terms, value))).collect())
}

fn values(point: &Point) -> Vec<Int> {
    point.iter().map(|(_, value)| value.clone()).collect()
}

/// Says how the controller's `functions` fall short of `rival`, a model of the spec.
fn explain(
    proof: &mut Proof,
    spec: &Spec,
    functions: &[(TermId, Value)],
    mut rival: Model,
    options: &Options,
) -> Result<Refutation> {
    let (input, got) = observe(proof, &spec.statement, functions, &mut rival);
    if !spec.statement.objectives.is_empty() {
        rival = best_at(proof, &spec.statement, &input, options)?;
    }
    let point = [&input[..], &got].concat();
    let broken = first_broken(proof, spec, &point)?;
    let (terms, mut own) = (&proof.terms, Model::new(point));
    let mut objectives = spec.statement.objectives.iter().zip(&spec.objectives);
    let beaten = objectives.find(|(objective, _)| own.term(terms, objective.term) != rival.term(terms, objective.term));
    let violated = broken.cloned().or(beaten.map(|(objective, place)| {
        let mut place = place.clone();
        place.text.insert_str(0, if objective.maximize { "maximize " } else { "minimize " });
        place
    }));
    Ok(Refutation {
        violated: violated.ok_or_else(|| Error::Internal("a refuted controller breaks nothing".into()))?,
        suboptimal: broken.is_none(),
        possible: got.iter().map(|&(y, _)| rival.term(terms, y)).collect(),
        input: values(&input),
        got: values(&got),
        realizable: None,
    })
}

/// The first requirement that no hidden outputs can meet at `point`, together with those before it.
fn first_broken<'a>(proof: &mut Proof, spec: &'a Spec, point: &[(TermId, Int)]) -> Result<Option<&'a Place>> {
    let (mut constants, mut prover) = (constants(&mut proof.terms, point), Prover::new([]));
    for (requirement, place) in &spec.requirements {
        let remaining = constants.lit(&mut proof.terms, *requirement);
        prover.assume(proof, remaining);
        if prover.refute(proof, &[])?.is_some() {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// The best outputs at one realizable input.
fn best_at(proof: &mut Proof, statement: &Statement, input: &[(TermId, Int)], options: &Options) -> Result<Model> {
    let (mut constants, mut narrowed) = (constants(&mut proof.terms, input), statement.clone());
    // An unbounded objective is reported at an input that meets the assumptions.
    let pins = input.iter().map(|&(x, _)| proof.equation(x, constants.image(&proof.terms, x)));
    let pins = pins.flat_map(|equation| equation.literals).collect();
    narrowed.assumptions = proof.terms.and(pins);
    narrowed.requirements = constants.lit(&mut proof.terms, statement.requirements);
    for objective in &mut narrowed.objectives {
        objective.term = constants.int(&mut proof.terms, objective.term);
    }
    let mut model = Model::new(input.iter().cloned());
    for equation in engines::solve_statement(proof, &narrowed, options.method)?.equations {
        let value = model.value(&proof.terms, equation.value);
        model = model.with(&proof.terms, [(equation.variable, value)]);
    }
    Ok(model)
}

/// Replaces variables by their values.
fn constants(terms: &mut Builder, values: &[(TermId, Int)]) -> Substitution {
    Substitution::new(values.iter().map(|(variable, value)| match terms[*variable].sort() {
        Sort::Int => (*variable, Value::Int(terms.int(Linear::constant(value.clone())))),
        Sort::Bool => (*variable, Value::Bool(terms.constant(!value.is_zero()))),
    }))
}
