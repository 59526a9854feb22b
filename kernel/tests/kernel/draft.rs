//! Certificates written by hand. A new draft is valid and proves the spec "true", so a test adds only what it is about.

use pfns_kernel::*;
use std::ops::{Deref, DerefMut};

/// The integer inputs.
pub const A: TermId = TermId(0);
pub const B: TermId = TermId(1);
/// The Boolean input.
pub const P: Lit = Lit(4);
/// The integer outputs, in the order of computation.
pub const Y: TermId = TermId(3);
pub const Z: TermId = TermId(4);
/// The Boolean output, computed last.
pub const Q: Lit = Lit(10);
pub const TRUE: Lit = Lit(12);
/// The clause "true".
pub const TRUTH: ClauseId = ClauseId(0);
/// Beyond every draft's terms.
pub const MISSING: TermId = TermId(1 << 30);

#[derive(Clone)]
pub struct Draft(Certificate);

/// Σ coefficient · term + constant, in the order given.
pub fn form(terms: &[(i64, TermId)], constant: i64) -> Linear {
    Linear { terms: terms.iter().map(|&(c, id)| (id, Int::new(c))).collect(), constant: Int::new(constant) }
}

/// 2^(64 · `words` − 2), which takes that many words.
pub fn wide(words: usize) -> Int {
    (num_bigint::BigInt::from(1) << (64 * words - 2)).into()
}

impl Draft {
    pub fn new() -> Draft {
        let sorts = [Sort::Int, Sort::Int, Sort::Bool];
        let variable = |(name, role): (&str, Role)| Variable { name: name.into(), role, parameters: vec![] };
        let inputs = ["a", "b", "p"].map(|name| (name, Role::Input));
        let outputs = [("y", Role::Output), ("z", Role::Hidden), ("q", Role::Output)];
        let variables = inputs.into_iter().chain(outputs).map(variable).collect();
        let totality = Totality::Total(TRUTH);
        let mut draft = Draft(Certificate {
            terms: sorts.into_iter().chain(sorts).map(Term::Variable).chain([Term::And(vec![])]).collect(),
            statement: Statement { variables, assumptions: TRUE, requirements: TRUE, objectives: vec![] },
            circuit: vec![],
            realizable: TRUE,
            steps: vec![Step::Define(TRUE.term(), 0, vec![])],
            conclusion: Conclusion { spec: TRUE, sound: TRUTH, complete: TRUTH, optima: vec![], totality },
        });
        draft.circuit = vec![draft.equation(Y, A), draft.equation(Z, B), draft.equivalence(Q, P)];
        let met = draft.specify(TRUE, TRUE);
        draft.conclusion.sound = draft.resolve(&[draft.conclusion.spec], &[TRUTH, met]);
        draft
    }

    /// Sets the spec, and derives "the requirements imply φ".
    pub fn specify(&mut self, assumptions: Lit, requirements: Lit) -> ClauseId {
        (self.statement.assumptions, self.statement.requirements) = (assumptions, requirements);
        let violated = self.and(&[assumptions, !requirements]);
        self.conclusion.spec = !violated;
        self.step(Step::Define(violated.term(), 1, vec![]))
    }

    /// The position of this term, which is added if it is new.
    pub fn add(&mut self, term: Term) -> TermId {
        let index = self.terms.iter().position(|known| *known == term).unwrap_or_else(|| {
            self.terms.push(term);
            self.terms.len() - 1
        });
        TermId(index as u32)
    }

    fn normal(&self, terms: &[(i64, TermId)], constant: i64) -> Linear {
        let parts: Vec<_> = terms.iter().map(|&(c, id)| (Int::new(c), self.linear(id).unwrap())).collect();
        self.sum(&parts.iter().map(|(c, part)| (c, part)).collect::<Vec<_>>(), constant).unwrap()
    }

    /// The term Σ coefficient · term + constant.
    pub fn int(&mut self, terms: &[(i64, TermId)], constant: i64) -> TermId {
        self.add(Term::Linear(self.normal(terms, constant)))
    }

    /// The literal Σ coefficient · term + constant ≤ 0.
    pub fn le(&mut self, terms: &[(i64, TermId)], constant: i64) -> Lit {
        self.add(Term::Le(self.normal(terms, constant))).lit()
    }

    /// The literal a ≤ b.
    pub fn below(&mut self, a: TermId, b: TermId) -> Lit {
        self.le(&[(1, a), (-1, b)], 0)
    }

    pub fn and(&mut self, lits: &[Lit]) -> Lit {
        self.add(Term::And(lits.to_vec())).lit()
    }

    pub fn or(&mut self, lits: &[Lit]) -> Lit {
        !self.add(Term::And(lits.iter().map(|&lit| !lit).collect())).lit()
    }

    pub fn equation(&mut self, variable: TermId, value: TermId) -> Equation {
        let literals = [self.below(variable, value), self.below(value, variable)];
        Equation { variable, value: Value::Int(value), literals }
    }

    pub fn equivalence(&mut self, variable: Lit, value: Lit) -> Equation {
        let literals = [!self.and(&[variable, !value]), !self.and(&[!variable, value])];
        Equation { variable: variable.term(), value: Value::Bool(value), literals }
    }

    pub fn step(&mut self, step: Step) -> ClauseId {
        self.steps.push(step);
        ClauseId(self.steps.len() as u32 - 1)
    }

    pub fn resolve(&mut self, clause: &[Lit], hints: &[ClauseId]) -> ClauseId {
        self.step(Step::Resolve(clause.to_vec(), hints.to_vec()))
    }

    /// A cut with every factor 1.
    pub fn cut(&mut self, clause: &[Lit]) -> ClauseId {
        self.step(Step::Cut(clause.iter().map(|&lit| (lit, Int::ONE)).collect()))
    }

    /// Runs a witness rule as an engine does. Gives its result and the gates that it built.
    pub fn record<T>(&mut self, rule: impl FnOnce(&mut Recorder) -> Result<T, Cause>) -> (T, Vec<TermId>) {
        let mut recorder = Recorder { draft: self, gates: vec![] };
        (rule(&mut recorder).unwrap(), recorder.gates)
    }

    pub fn within(&self, work: u64) -> Result<(), Rejection> {
        verify(self.0.clone(), work).map(|theorem| assert_eq!(*theorem.certificate(), self.0))
    }

    pub fn verdict(&self) -> Result<(), Rejection> {
        self.within(1 << 40)
    }

    /// Asserts that the step is accepted, and derives exactly `clause`.
    #[track_caller]
    pub fn derives(&self, step: Step, clause: &[Lit]) {
        let mut draft = self.clone();
        let id = draft.step(step);
        draft.resolve(clause, &[id]);
        assert_eq!(draft.verdict(), Ok(()));
        for dropped in clause {
            let rest = clause.iter().copied().filter(|lit| lit != dropped).collect();
            draft.refuses(Step::Resolve(rest, vec![id]), Cause::NoConflict);
        }
    }

    /// Asserts that the step, and nothing before it, is rejected for this cause.
    #[track_caller]
    pub fn refuses(&self, step: Step, cause: Cause) {
        let (mut draft, rule) = (self.clone(), step.rule());
        let index = draft.step(step).0 as usize;
        assert_eq!(draft.verdict(), Err(Rejection { place: Place::Step { index, rule }, cause }));
    }

    /// Asserts that the draft is rejected at this place, for this cause, once it is changed.
    #[track_caller]
    pub fn breaks<T>(&self, change: impl FnOnce(&mut Draft) -> T, place: Place, cause: Cause) {
        let mut draft = self.clone();
        change(&mut draft);
        assert_eq!(draft.verdict(), Err(Rejection { place, cause }));
    }

    /// Asserts that a witness rule takes no list of gates but its own.
    #[track_caller]
    pub fn needs_every_gate(&self, step: impl Fn(Vec<TermId>) -> Step, gates: &[TermId]) {
        self.refuses(step(gates[..gates.len() - 1].to_vec()), Cause::GateCount);
        self.refuses(step([gates, &gates[..1]].concat()), Cause::GateCount);
        for at in 0..gates.len() {
            for (other, cause) in [(A, Cause::WrongGate(A)), (MISSING, Cause::NoTerm(MISSING))] {
                self.refuses(step([&gates[..at], &[other], &gates[at + 1..]].concat()), cause);
            }
        }
    }
}

impl Deref for Draft {
    type Target = Certificate;
    fn deref(&self) -> &Certificate {
        &self.0
    }
}

impl DerefMut for Draft {
    fn deref_mut(&mut self) -> &mut Certificate {
        &mut self.0
    }
}

impl Terms for Draft {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        Ok(&self.terms[id.index()])
    }

    fn spend(&self, _: u64) -> Result<(), Cause> {
        Ok(())
    }
}

/// Adds a rule's gates to a draft, and lists them.
pub struct Recorder<'a> {
    draft: &'a mut Draft,
    gates: Vec<TermId>,
}

impl Terms for Recorder<'_> {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.draft.term(id)
    }

    fn spend(&self, work: u64) -> Result<(), Cause> {
        self.draft.spend(work)
    }
}

impl Gates for Recorder<'_> {
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        self.gates.push(self.draft.add(term));
        Ok(self.gates[self.gates.len() - 1])
    }
}
