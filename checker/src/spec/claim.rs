//! What the last link of a chain must state, if the chain is to be about a function in C.
//!
//! The rest of the chain proves a circuit. This link proves that the function is defined, and gives what the circuit
//! gives. It has no outputs and is total, so its assumptions imply its requirements at every input.

use pfns_kernel::{Certificate, ChainTheorem, Kind, Lit, Memory, Role, Statement, Term, TermId, Totality, Value};
use pfns_syntax::controller::{ObligationKind, Reading};
use pfns_terms::Builder;
use pfns_terms::budget::Budget;
use pfns_terms::circuit::variables;
use pfns_terms::digest::statement_terms;
use pfns_terms::import::{Import, Uncopied};
use pfns_terms::limits::Limits;

type Result<T> = std::result::Result<T, Uncopied>;

/// The statement that ties a function in C to a verified circuit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The spec's variables, then gates over its inputs.
    pub terms: Vec<Term>,
    /// Every variable is an input. The requirements are all that the function must do.
    pub statement: Statement,
}

impl Claim {
    /// The claim about `reading`, whose terms are `code`. `None` if the chain has no circuit.
    pub fn new(theorem: &ChainTheorem, code: &[Term], reading: &Reading, limits: &Limits) -> Result<Option<Claim>> {
        let (chain, derived) = theorem.parts();
        let Some(link) = derived.circuit.map(|at| &chain.links[at]) else { return Ok(None) };
        let (asked, budget) = (&chain.question.statement, &Budget::new(limits));
        let import = |source| Import::new(source, variables(asked, Role::Input), budget);
        let mut writer = Writer {
            terms: Builder::from_terms(&link.terms[..asked.variables.len()]),
            duties: Vec::new(),
            circuit: import(&link.terms),
            spec: import(&derived.terms),
            equals: &derived.equals,
            code: import(code),
        };
        let assumed = writer.stated(Value::Bool(asked.assumptions))?;
        let Value::Bool(assumed) = assumed else { unreachable!("a copy keeps its sort") };
        let realizable = writer.take_circuit(link)?;
        let answers = writer.execution(reading, assumed, realizable)?;
        let mut starts_right = writer.terms.constant(true);
        if let Kind::Game(memories) = &chain.question.kind {
            starts_right = writer.state(reading, memories, answers)?;
        }
        let Writer { mut terms, duties, mut code, .. } = writer;
        let mut premises = vec![match reading.execution.status {
            Some(status) => code.lit(&mut terms, status.fits)?,
            None => assumed,
        }];
        if let Some(invariant) = &chain.invariant {
            premises.push(import(&invariant.terms).lit(&mut terms, invariant.holds)?);
        }
        // If the first state does not fit its types, no input may meet the premises. That must not excuse `init`.
        let premises = terms.and(premises);
        let mut statement = Statement {
            variables: asked.variables.clone(),
            assumptions: terms.or(vec![premises, !starts_right]),
            requirements: terms.and(duties),
            objectives: Vec::new(),
        };
        for variable in &mut statement.variables {
            (variable.role, variable.parameters) = (Role::Input, Vec::new());
        }
        Ok(Some(Claim { terms: terms.into_terms(), statement }))
    }

    /// Whether the last link of the chain proves exactly this.
    pub fn is_proved_by(&self, theorem: &ChainTheorem) -> bool {
        theorem.parts().0.links.last().is_some_and(|link| {
            link.statement == self.statement
                && link.terms.starts_with(statement_terms(&self.statement, &self.terms))
                && matches!(link.conclusion.totality, Totality::Total(_))
        })
    }
}

/// Whether the function keeps a game's state itself. One that changes no memory leaves that to its caller.
pub fn keeps_state(reading: &Reading, memories: &[Memory]) -> bool {
    let is_memory = |variable: TermId| memories.iter().any(|memory| memory.variable == variable);
    let is_itself = |id: TermId, value: Value| [Value::Int(id), Value::Bool(id.lit())].contains(&value);
    let execution = &reading.execution;
    execution.status.is_some() || execution.next.iter().any(|&(id, value)| is_memory(id) && !is_itself(id, value))
}

/// Brings the terms of the circuit, the spec and the code together, and collects the duties.
struct Writer<'a> {
    terms: Builder,
    duties: Vec<Lit>,
    circuit: Import<'a>,
    /// Of the kernel's table, in which `equals` finds the question's terms.
    spec: Import<'a>,
    equals: &'a [Option<Lit>],
    code: Import<'a>,
}

impl Writer<'_> {
    /// A term of the question that the kernel has required to be exact.
    fn stated(&mut self, value: Value) -> Result<Value> {
        let id = value.term().0;
        let equal = self.equals[id.index()].ok_or(Uncopied::Free(id))?;
        let equal = match value {
            Value::Int(_) => Value::Int(equal.term()),
            Value::Bool(lit) => Value::Bool(equal.xor(lit.is_negated())),
        };
        self.spec.value(&mut self.terms, equal)
    }

    /// Gives each output the circuit's value from now on, and gives realizable.
    fn take_circuit(&mut self, link: &Certificate) -> Result<Lit> {
        for equation in &link.circuit {
            let value = self.circuit.value(&mut self.terms, equation.value)?;
            self.circuit.set(equation.variable, value);
            self.spec.set(equation.variable, value);
        }
        self.circuit.lit(&mut self.terms, link.realizable)
    }

    /// The duties of one call. Gives the condition under which it has answered with outputs.
    fn execution(&mut self, reading: &Reading, assumed: Lit, realizable: Lit) -> Result<Lit> {
        let (always, exist) = (self.terms.constant(true), self.terms.and(vec![assumed, realizable]));
        for obligation in &reading.execution.obligations {
            let condition = if obligation.kind == ObligationKind::Unwritten { exist } else { always };
            self.require(condition, obligation.lit)?;
        }
        let mut answers = exist;
        if let Some(status) = reading.execution.status {
            let excused =
                if status.admits_overflow { self.code.lit(&mut self.terms, status.overflow)? } else { !always };
            let none_exist = self.terms.and(vec![assumed, !realizable]);
            let cases = [(!assumed, status.outside_assumptions), (none_exist, status.unrealizable), (exist, status.ok)];
            for (case, says) in cases {
                let condition = self.terms.and(vec![case, !excused]);
                self.require(condition, says)?;
            }
            answers = self.terms.and(vec![exist, !excused]);
        }
        for &(output, function) in &reading.functions {
            let variable =
                if matches!(function, Value::Int(_)) { Value::Int(output) } else { Value::Bool(output.lit()) };
            let due = self.circuit.value(&mut self.terms, variable)?;
            self.require_equal(answers, Some(function), due)?;
        }
        Ok(answers)
    }

    /// The duties of a step that keeps the state. It must then keep all of it. Gives those of `init` once more.
    fn state(&mut self, reading: &Reading, memories: &[Memory], answers: Lit) -> Result<Lit> {
        let (execution, always, mut of_init) = (&reading.execution, self.terms.constant(true), Vec::new());
        for &Memory { variable, initial, next } in memories.iter().filter(|_| keeps_state(reading, memories)) {
            let own = |values: &[(TermId, Value)]| values.iter().find(|own| own.0 == variable).map(|own| own.1);
            if execution.status.is_some() {
                let due = self.stated(initial)?;
                self.require_equal(always, own(&execution.initial), due)?;
                of_init.extend(self.duties.last());
            }
            let due = self.stated(next)?;
            self.require_equal(answers, own(&execution.next), due)?;
        }
        Ok(self.terms.and(of_init))
    }

    /// Under `condition`, the code's literal holds.
    fn require(&mut self, condition: Lit, of_code: Lit) -> Result<()> {
        let holds = self.code.lit(&mut self.terms, of_code)?;
        self.duties.push(self.terms.implies(condition, holds));
        Ok(())
    }

    /// Under `condition`, the code has a value, and that is `due`.
    fn require_equal(&mut self, condition: Lit, of_code: Option<Value>, due: Value) -> Result<()> {
        let own = of_code.map(|value| self.code.value(&mut self.terms, value)).transpose()?;
        let same = match (own, due) {
            (Some(Value::Int(a)), Value::Int(b)) => self.terms.eq(&self.terms.form(a), &self.terms.form(b)),
            (Some(Value::Bool(a)), Value::Bool(b)) if a == b => self.terms.constant(true),
            (Some(Value::Bool(a)), Value::Bool(b)) => self.terms.iff(a, b),
            _ => self.terms.constant(false),
        };
        self.duties.push(self.terms.implies(condition, same));
        Ok(())
    }
}
