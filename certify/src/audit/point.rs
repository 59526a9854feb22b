//! Questions about a spec at one point. Its quantifiers and hidden outputs still have to be solved for there.

use crate::error::{Error, Result};
use crate::points::constant;
use crate::{Minimize, Options, quantifiers};
use pfns_check::spec::Spec;
use pfns_kernel::{Block, Certificate, Int, Kind, Linear, Lit, Objective, Question, Role, Sort, Statement, Term};
use pfns_kernel::{TermId, Totality, Value};
use pfns_prover::logic::Model;
use pfns_terms::budget::Budget;
use pfns_terms::circuit::variables;
use pfns_terms::import::Import;
use pfns_terms::{Builder, IntExt};

/// A spec with values for its inputs, and perhaps for its visible outputs.
pub(super) struct Point<'a> {
    pub spec: &'a Spec,
    pub options: Options,
    pub values: Vec<(TermId, Int)>,
}

/// Outputs that meet some requirements at a point, and the values of the objectives there.
pub(super) struct Answer {
    pub outputs: Vec<Int>,
    pub objectives: Vec<Int>,
}

impl Point<'_> {
    /// Whether the variables without a value can make all these literals of the spec true.
    pub fn allows(&self, requirements: &[Lit]) -> Result<bool> {
        Ok(self.best(requirements, &[])?.is_some())
    }

    /// The value of a term of the spec. All its free variables must have theirs.
    pub fn value(&self, value: Value) -> Result<Int> {
        match value {
            Value::Bool(lit) => Ok(Int::new(self.allows(&[lit])?.into())),
            Value::Int(term) => {
                let answer = self.best(&[], &[Objective { maximize: false, term }])?;
                answer.and_then(|mut answer| answer.objectives.pop()).ok_or_else(|| unanswered("a term has no value"))
            }
        }
    }

    /// The best values for the variables without one.
    pub fn best(&self, requirements: &[Lit], objectives: &[Objective]) -> Result<Option<Answer>> {
        let options = Options { minimize: Minimize::Off, ..self.options.clone() };
        let chain = quantifiers::answer(&self.question(requirements, objectives)?, &options)?;
        let circuit = chain.links.get(chain.eliminations.iter().sum::<u32>() as usize);
        let Certificate { terms, statement, circuit, conclusion, .. } =
            circuit.ok_or_else(|| unanswered("a chain has no circuit"))?;
        if !matches!(conclusion.totality, Totality::Total(_)) {
            return Ok(None);
        }
        let terms = Builder::from_terms(terms);
        let mut model = Model::new(self.values.iter().cloned()).after(&terms, circuit);
        Ok(Some(Answer {
            outputs: variables(&self.spec.statement, Role::Output).map(|y| model.term(&terms, y)).collect(),
            objectives: statement.objectives.iter().map(|objective| model.term(&terms, objective.term)).collect(),
        }))
    }

    /// The spec with constants in the place of the variables that have values.
    fn question(&self, requirements: &[Lit], objectives: &[Objective]) -> Result<Question> {
        let (spec, budget) = (self.spec, Budget::new(&self.options.limits));
        let first_block = spec.blocks.first().map_or(usize::MAX, |block| block.placeholder.index());
        let count = spec.terms.iter().take(first_block).take_while(|term| matches!(term, Term::Variable(_))).count();
        let mut terms = Builder::from_terms(&spec.terms[..count]);
        let (mut import, mut pins) = (Import::new(&spec.terms, (0..count as u32).map(TermId), &budget), Vec::new());
        for (variable, value) in &self.values {
            import.set(*variable, constant(&mut terms, *variable, value));
            if spec.statement.variables[variable.index()].role == Role::Input {
                pins.push(pin(&mut terms, *variable, value));
            }
        }
        let mut blocks = Vec::new();
        for block in &spec.blocks {
            let body = import.lit(&mut terms, block.body)?;
            let placeholder = terms.variable(Sort::Bool);
            import.set(block.placeholder, Value::Bool(placeholder.lit()));
            blocks.push(Block { placeholder, bound: block.bound.clone(), body });
        }
        let requirements = requirements.iter().map(|&lit| import.lit(&mut terms, lit)).collect::<Result<_, _>>()?;
        let mut statement = Statement {
            variables: spec.statement.variables.clone(),
            // An unbounded objective is reported at an input that meets the assumptions.
            assumptions: terms.and(pins),
            requirements: terms.and(requirements),
            objectives: Vec::new(),
        };
        for objective in objectives {
            let term = import.lit(&mut terms, objective.term.lit())?.term();
            statement.objectives.push(Objective { term, ..*objective });
        }
        let mut kind = Kind::Spec;
        if objectives.is_empty() {
            statement.variables.iter_mut().for_each(|variable| variable.role = Role::Output);
            (statement.assumptions, kind) = (terms.constant(true), Kind::Satisfy);
        }
        Ok(Question { terms: terms.into_terms(), statement, blocks, kind })
    }
}

/// That a variable has a value.
fn pin(terms: &mut Builder, variable: TermId, value: &Int) -> Lit {
    match terms[variable].sort() {
        Sort::Bool => variable.lit().xor(value.is_zero()),
        Sort::Int => terms.eq(&Linear::term(variable), &Linear::constant(value.clone())),
    }
}

fn unanswered(cause: &str) -> Error {
    Error::Internal(cause.into())
}
