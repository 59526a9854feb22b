//! The well-formed terms of a certificate, and the clauses derived so far.

use crate::{Cause, Certificate, ClauseId, Equation, Int, Linear, Lit, Place, Rejection, Role, Sort, Term, TermId};
use crate::{Statement, Terms, Value};
use std::{cell::Cell, collections::HashSet};

pub(crate) struct Context<'a> {
    /// The terms checked so far.
    pub terms: &'a [Term],
    /// Inputs have rank 0, the circuit's i-th output has rank i + 1, and a gate has the greatest rank below it.
    /// So a term mentions no variable of a rank above its own.
    pub ranks: Vec<usize>,
    /// Each is true for every value of the variables.
    pub clauses: Vec<Vec<Lit>>,
    /// For each literal, 1 + the last `resolve` step that took it to be false.
    pub falsified: Vec<usize>,
    /// What is left.
    pub work: Cell<u64>,
}

impl Terms for Context<'_> {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.terms.get(id.index()).ok_or(Cause::NoTerm(id))
    }

    fn spend(&self, work: u64) -> Result<(), Cause> {
        self.work.get().checked_sub(work).map(|left| self.work.set(left)).ok_or(Cause::Work)
    }
}

pub(crate) fn require(condition: bool, cause: Cause) -> Result<(), Cause> {
    if condition { Ok(()) } else { Err(cause) }
}

impl<'a> Context<'a> {
    /// Checks the terms, the statement and the circuit.
    pub fn new(certificate: &'a Certificate, work: u64) -> Result<Self, Rejection> {
        let Certificate { terms, statement, .. } = certificate;
        let fits = statement.variables.len() <= terms.len() && terms.len() < 1 << 31;
        require(fits, Cause::Malformed("too few or too many terms")).map_err(|cause| cause.at(Place::Statement))?;
        let ranks = variable_ranks(certificate).map_err(|cause| cause.at(Place::Circuit))?;
        let falsified = vec![0; 2 * terms.len()];
        let mut context = Context { terms: &[], ranks, clauses: Vec::new(), falsified, work: Cell::new(work) };
        for (index, term) in terms.iter().enumerate() {
            context.admit(term, index < statement.variables.len()).map_err(|cause| cause.at(Place::Term(index)))?;
            context.terms = &terms[..=index];
        }
        context.check_statement(certificate).map_err(|cause| cause.at(Place::Statement))?;
        context.check_circuit(certificate).map_err(|cause| cause.at(Place::Circuit))?;
        Ok(context)
    }

    fn admit(&mut self, term: &Term, declared: bool) -> Result<(), Cause> {
        let is_variable = matches!(term, Term::Variable(_));
        require(is_variable == declared, Cause::Malformed("the variables are not exactly the first terms"))?;
        let rank = term.operands().try_fold(0, |rank, operand| Ok(rank.max(self.rank(operand)?)))?;
        is_normal(term, self.terms)?;
        self.ranks.extend((!is_variable).then_some(rank));
        Ok(())
    }

    fn check_statement(&self, Certificate { statement, .. }: &Certificate) -> Result<(), Cause> {
        distinct_names(statement)?;
        self.below(Value::Bool(statement.assumptions), 1)?;
        self.rank(Value::Bool(statement.requirements))?;
        statement.objectives.iter().try_for_each(|objective| self.rank(Value::Int(objective.term)).map(drop))
    }

    fn check_circuit(&self, certificate: &Certificate) -> Result<(), Cause> {
        self.below(Value::Bool(certificate.realizable), 1)?;
        certificate.circuit.iter().try_for_each(|equation| self.check_equation(equation).map(drop))
    }

    /// The rank of an operand, which must exist and be of its sort.
    pub fn rank(&self, value: Value) -> Result<usize, Cause> {
        let (id, sort) = value.term();
        require(self.term(id)?.sort() == sort, Cause::Sort(id, sort))?;
        Ok(self.ranks[id.index()])
    }

    /// Checks that `value` mentions only variables of a rank below `rank`.
    pub fn below(&self, value: Value, rank: usize) -> Result<(), Cause> {
        require(self.rank(value)? < rank, Cause::Reads(value.term().0))
    }

    pub fn clause(&self, id: ClauseId) -> Result<&[Lit], Cause> {
        let clause = self.clauses.get(id.0 as usize).ok_or(Cause::NoClause(id))?;
        self.spend(clause.len() as u64)?;
        Ok(clause)
    }

    /// Checks that `lit` means `sum` ≤ 0.
    pub fn states(&self, lit: Lit, sum: &Linear) -> Result<(), Cause> {
        require(self.inequality(lit)? == *sum, Cause::Mismatch(lit))
    }

    /// Checks that `lit` is ¬(a ∧ b).
    pub fn excludes(&self, lit: Lit, a: Lit, b: Lit) -> Result<(), Cause> {
        require(lit.is_negated() && *self.term(lit.term())? == Term::And(vec![a, b]), Cause::Mismatch(lit))
    }

    /// Checks that y is a variable, that t ranks below it, and that y = t makes both literals true. Gives y's rank.
    pub fn check_equation(&self, &Equation { variable, value, literals }: &Equation) -> Result<usize, Cause> {
        let is_variable = *self.term(variable)? == Term::Variable(value.term().1);
        require(is_variable, Cause::Malformed("an equation's left side is not a variable of its sort"))?;
        self.below(value, self.ranks[variable.index()])?;
        match value {
            Value::Int(value) => {
                let (y, t) = (Linear::term(variable), self.linear(value)?);
                self.states(literals[0], &self.difference(&y, &t, 0)?)?;
                self.states(literals[1], &self.difference(&t, &y, 0)?)?;
            }
            Value::Bool(t) => {
                self.excludes(literals[0], variable.lit(), !t)?;
                self.excludes(literals[1], !variable.lit(), t)?;
            }
        }
        Ok(self.ranks[variable.index()])
    }
}

/// Checks that a divisor is positive, and that a sum is as [`Linear`] describes it.
pub(crate) fn is_normal(term: &Term, terms: &[Term]) -> Result<(), Cause> {
    match term {
        Term::Div(_, divisor) => require(*divisor > Int::ZERO, Cause::Divisor),
        Term::Linear(sum) | Term::Le(sum) => {
            let plain =
                |(id, c): &(TermId, Int)| *c != Int::ZERO && !matches!(terms.get(id.index()), Some(Term::Linear(_)));
            let normal = sum.terms.iter().all(plain) && sum.terms.is_sorted_by(|a, b| a.0 < b.0);
            require(normal, Cause::Malformed("a sum is nested, unsorted or has a coefficient 0"))
        }
        _ => Ok(()),
    }
}

pub(crate) fn distinct_names(statement: &Statement) -> Result<(), Cause> {
    let mut names = HashSet::new();
    let mut variables = (0..).map(TermId).zip(&statement.variables);
    variables.try_for_each(|(id, variable)| require(names.insert(&variable.name), Cause::DuplicateName(id)))
}

/// Ranks the variables. The circuit must give each output exactly once, and no input.
fn variable_ranks(Certificate { statement, circuit, .. }: &Certificate) -> Result<Vec<usize>, Cause> {
    let mut ranks = vec![0; statement.variables.len()];
    for (index, equation) in circuit.iter().enumerate() {
        let rank = ranks.get_mut(equation.variable.index()).filter(|rank| **rank == 0);
        *rank.ok_or(Cause::Malformed("an equation is not for a variable, or is its second"))? = index + 1;
    }
    let exact = statement.variables.iter().zip(&ranks).all(|(v, rank)| (v.role == Role::Input) == (*rank == 0));
    require(exact, Cause::Malformed("an output has no equation, or an input has one"))?;
    Ok(ranks)
}

/// Whether `value` is 0 or 1, or need not be.
pub(crate) fn fits(value: &Int, sort: Sort) -> bool {
    sort == Sort::Int || *value == Int::ZERO || *value == Int::ONE
}
