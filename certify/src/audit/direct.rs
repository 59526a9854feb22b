//! Proves a controller's functions against a statement without quantifiers.
//!
//! Put the functions C into the requirements and solve for the hidden outputs. That gives the condition G(x) under
//! which C works. C is a Skolem function exactly if A ∧ R(x, y) ⇒ G(x), and then G is the exact `realizable`.
//! Likewise, each objective's best value must be its value at C. Both claims are free of quantifiers.
//! If the controller defines a `realizable` of its own, that must be G wherever A holds, and takes its place.

use crate::Options;
use crate::conclude::{IfTotal, Proved};
use crate::engines::{self, Least, Level, Problem, Solution, variables};
use crate::error::Result;
use pfns_check::spec::controller::Reading;
use pfns_kernel::{Certificate, Equation, Lit, Objective, Role, Statement, TermId, Value};
use pfns_prover::logic::{Model, ite};
use pfns_prover::{Answer, Implication, Proof, Substitution, literals};
use pfns_terms::budget::Budget;
use pfns_terms::import::Import;
use pfns_terms::limits::Limits;
use pfns_terms::{Builder, LinearExt};

/// A controller, as terms over the inputs.
#[derive(Clone)]
pub(super) struct Given {
    /// Each visible output, with its function.
    pub functions: Vec<(TermId, Value)>,
    /// Its own `realizable`.
    pub condition: Option<Lit>,
}

impl Given {
    pub fn of(reading: &Reading) -> Given {
        Given { functions: reading.functions.clone(), condition: reading.realizable.as_ref().map(|own| own.lit) }
    }

    /// The functions, and then the condition.
    pub fn values(&self) -> Vec<Value> {
        self.functions.iter().map(|entry| entry.1).chain(self.condition.map(Value::Bool)).collect()
    }

    /// Takes the outputs of a certificate's circuit wherever `answers` does not hold.
    pub fn fill_in(&mut self, terms: &mut Builder, answers: Lit, other: &Certificate, limits: &Limits) -> Result<()> {
        let budget = Budget::new(limits);
        let mut import = Import::new(&other.terms, variables(&other.statement, true), &budget);
        for equation in &other.circuit {
            let value = import.value(terms, equation.value)?;
            import.set(equation.variable, value);
            for own in self.functions.iter_mut().filter(|own| own.0 == equation.variable) {
                own.1 = ite(terms, answers, own.1, value);
            }
        }
        Ok(())
    }

    /// The same controller, with [`Given::values`] as another array has them.
    pub fn moved(&self, values: &[Value]) -> Given {
        let functions = self.functions.iter().zip(values).map(|(entry, &value)| (entry.0, value)).collect();
        let condition = match values.get(self.functions.len()) {
            Some(&Value::Bool(lit)) => Some(lit),
            _ => None,
        };
        Given { functions, condition }
    }
}

/// The proof, or else a model of the assumptions at whose input the controller fails.
///
/// Unless only its condition is at fault, the model's outputs meet the requirements, and beat the controller's.
pub(super) fn prove(
    proof: &mut Proof,
    statement: &Statement,
    given: &Given,
    options: &Options,
) -> Result<Result<Proved, Model>> {
    let equations = given.functions.iter().map(|&(output, value)| proof.equation(output, value)).collect();
    let mut auditor = Auditor { proof, statement, equations };
    let mut solution = match auditor.requirements(options)? {
        Ok(solution) => solution,
        Err(rival) => return Ok(Err(rival)),
    };
    solution.optima = match auditor.optima()? {
        Ok(optima) => optima,
        Err(rival) => return Ok(Err(rival)),
    };
    Ok(match given.condition {
        None => Ok(Proved { solution, if_total: IfTotal::True }),
        Some(own) => auditor.adopt(&mut solution, own)?.map(|()| Proved { solution, if_total: IfTotal::AsGiven }),
    })
}

/// Whether the assumptions and some premises imply a goal.
fn decide(proof: &mut Proof, statement: &Statement, premises: &[Lit], goal: Lit) -> Result<Answer> {
    Ok(Implication { context: statement.assumptions, premises, goal }.decide(proof)?)
}

struct Auditor<'a> {
    proof: &'a mut Proof,
    statement: &'a Statement,
    /// The controller's.
    equations: Vec<Equation>,
}

impl Auditor<'_> {
    fn substitution(&self) -> Substitution {
        Substitution::new(self.equations.iter().map(|equation| (equation.variable, equation.value)))
    }

    /// The solution that starts with the controller's equations, or else a model of the spec where they fail.
    fn requirements(&mut self, options: &Options) -> Result<Result<Solution, Model>> {
        let Statement { assumptions: context, requirements: required, .. } = *self.statement;
        let (mut outputs, mut substitution) = (variables(self.statement, false), self.substitution());
        outputs.retain(|output| self.statement.variables[output.index()].role == Role::Hidden);
        let hidden = Problem::new(context, substitution.lit(&mut self.proof.terms, required), outputs);
        let mut solution = match hidden.outputs.is_empty() {
            true => self.condition(hidden.formula)?,
            false => engines::solve(self.proof, &hidden, options.method)?,
        };
        let proof = &mut *self.proof;
        if proof.terms.as_constant(solution.realizable) != Some(true) {
            solution.complete = match decide(proof, self.statement, &[required], solution.realizable)? {
                Ok(complete) => complete,
                Err(rival) => return Ok(Err(rival)),
            };
        }
        let known: Vec<Lit> = literals(&self.equations).chain([hidden.formula]).collect();
        let restored = substitution.transfer(proof, &known, required)?;
        solution.equations.splice(..0, self.equations.iter().copied());
        let opaque = [context, required, hidden.formula, solution.realizable].map(Lit::term);
        solution.sound = proof.deduce(&[&solution.sound, &restored], &solution.premises(context), required, &opaque)?;
        Ok(Ok(solution))
    }

    /// Solves a problem without outputs: it is realizable where its formula holds.
    fn condition(&mut self, formula: Lit) -> Result<Solution> {
        let proof = &mut *self.proof;
        let (realizable, sound, counterexample) = match decide(proof, self.statement, &[], formula)? {
            Ok(always) => (proof.terms.constant(true), always, None),
            Err(model) => (formula, proof.excluded_middle(formula), Some(model)),
        };
        let complete = proof.truth();
        Ok(Solution { equations: Vec::new(), realizable, sound, complete, counterexample, optima: Vec::new() })
    }

    /// Each optimum, or else a model of the spec that beats the controller.
    fn optima(&mut self) -> Result<Result<Vec<Least>, Model>> {
        let (mut optima, known) = (Vec::new(), literals(&self.equations).collect::<Vec<_>>());
        let mut rival = vec![self.statement.requirements];
        for &Objective { maximize, term } in &self.statement.objectives {
            let (mut substitution, proof) = (self.substitution(), &mut *self.proof);
            let value = substitution.int(&mut proof.terms, term);
            let [cost, value] =
                [term, value].map(|id| proof.terms.form(id)).map(|sum| if maximize { sum.negated() } else { sum });
            let level = Level::new(&mut proof.terms, &cost, value);
            let bound = match decide(proof, self.statement, &rival, level.no_better)? {
                Ok(bound) => bound,
                Err(better) => return Ok(Err(better)),
            };
            let attained = substitution.transfer(proof, &known, level.as_good)?;
            rival.push(level.as_good);
            optima.push(Least { level, attained, bound });
        }
        Ok(Ok(optima))
    }

    /// Makes the controller's `own` condition the solution's, or gives an input where they differ.
    fn adopt(&mut self, solution: &mut Solution, own: Lit) -> Result<Result<(), Model>> {
        let Statement { assumptions: context, requirements: required, .. } = *self.statement;
        let (proof, exact) = (&mut *self.proof, solution.realizable);
        if own == exact {
            return Ok(Ok(()));
        }
        let mut halves = Vec::new();
        for (premise, goal) in [(own, exact), (exact, own)] {
            match decide(proof, self.statement, &[premise], goal)? {
                Ok(half) => halves.push(half),
                Err(point) => return Ok(Err(point)),
            }
        }
        solution.realizable = own;
        let (premises, opaque) = (solution.premises(context), [context, required, exact, own].map(Lit::term));
        solution.sound = proof.deduce(&[&halves[0], &solution.sound], &premises, required, &opaque)?;
        solution.complete = proof.deduce(&[&solution.complete, &halves[1]], &[context, required], own, &opaque)?;
        Ok(Ok(()))
    }
}
