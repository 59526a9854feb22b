//! Certificates for any circuit at all: their spec requires nothing of the outputs, so the proof is four steps.

use pfns_check::limits::Limits;
use pfns_check::terms::{Builder, LinearExt};
use pfns_check::{Theorem, format};
use pfns_kernel::*;

pub struct Draft {
    pub terms: Builder,
    pub variables: Vec<Variable>,
    circuit: Vec<Equation>,
}

impl Draft {
    /// Variable i is term i. A name that ends in `?` is that of a Boolean, and loses the mark.
    pub fn new(inputs: &[&str], outputs: &[&str]) -> Draft {
        let (mut terms, mut variables) = (Vec::new(), Vec::new());
        for (names, role) in [(inputs, Role::Input), (outputs, Role::Output)] {
            for name in names {
                terms.push(Term::Variable(if name.ends_with('?') { Sort::Bool } else { Sort::Int }));
                variables.push(Variable { name: name.trim_end_matches('?').into(), role, parameters: Vec::new() });
            }
        }
        Draft { terms: Builder::from_terms(&terms), variables, circuit: Vec::new() }
    }

    pub fn int(&mut self, output: u32, value: Linear) {
        let (variable, y) = (TermId(output), var(output));
        let literals = [y.minus(&value), value.minus(&y)].map(|sum| self.terms.raw(Term::Le(sum)).lit());
        self.circuit.push(Equation { variable, value: Value::Int(self.terms.int(value)), literals });
    }

    pub fn bool(&mut self, output: u32, value: Lit) {
        let (variable, y) = (TermId(output), TermId(output).lit());
        let literals = [vec![y, !value], vec![!y, value]].map(|lits| !self.terms.raw(Term::And(lits)).lit());
        self.circuit.push(Equation { variable, value: Value::Bool(value), literals });
    }

    pub fn total(self) -> Certificate {
        let truth = self.terms.constant(true);
        self.finish(truth, truth, Totality::Total(ClauseId(3)))
    }

    /// Both conditions are on the inputs, and at `counterexample` only the first holds.
    pub fn partial(self, assumptions: Lit, requirements: Lit, counterexample: &[i64]) -> Certificate {
        self.finish(assumptions, requirements, Totality::Partial(ints(counterexample)))
    }

    /// Realizable is the spec itself.
    fn finish(mut self, assumptions: Lit, requirements: Lit, totality: Totality) -> Certificate {
        let truth = self.terms.constant(true);
        let spec = !self.terms.raw(Term::And(vec![assumptions, !requirements])).lit();
        let case = |gate: Lit, case| Step::Define(gate.term(), case, vec![]);
        let (first, goal) = match totality {
            Totality::Total(_) => (case(truth, 0), vec![spec]),
            Totality::Partial(_) => (case(spec, 0), vec![spec, !spec]),
        };
        let steps = vec![first, case(spec, 1), case(spec, 2), Step::Resolve(goal, (0..3).map(ClauseId).collect())];
        Certificate {
            terms: self.terms.into_terms(),
            statement: Statement { variables: self.variables, assumptions, requirements, objectives: Vec::new() },
            circuit: self.circuit,
            realizable: spec,
            steps,
            conclusion: Conclusion { spec, sound: ClauseId(3), complete: ClauseId(3), optima: Vec::new(), totality },
        }
    }
}

pub fn var(index: u32) -> Linear {
    Linear::term(TermId(index))
}

pub fn constant(value: i64) -> Linear {
    Linear::constant(Int::new(value))
}

/// Σ coefficient · variable i + `offset`.
pub fn sum(coefficients: &[i64], offset: i64) -> Linear {
    (0..).zip(coefficients).fold(constant(offset), |sum, (i, &factor)| sum.add_scaled(&Int::new(factor), &var(i)))
}

pub fn ints(values: &[i64]) -> Vec<Int> {
    values.iter().copied().map(Int::new).collect()
}

pub fn theorem(certificate: &Certificate) -> Theorem {
    pfns_check::verify(&format::encode(certificate), &Limits::default()).unwrap()
}

/// Inputs `level` and `urgent`. It assumes level ≥ −50 and requires level ≤ 100.
/// The outputs are flow = (if urgent then 2·level else level div 3) and alarm = (flow ≥ 10).
pub fn pump() -> Certificate {
    let mut draft = Draft::new(&["level", "urgent?"], &["flow", "alarm?"]);
    let third = draft.terms.div(&var(0), &Int::new(3));
    let flow = draft.terms.ite(TermId(1).lit(), sum(&[2], 0), third);
    draft.int(2, flow);
    let alarm = draft.terms.le(&constant(10), &var(2));
    draft.bool(3, alarm);
    let (assumptions, requirements) =
        (draft.terms.le(&constant(-50), &var(0)), draft.terms.le(&var(0), &constant(100)));
    draft.partial(assumptions, requirements, &[101, 1])
}

/// One integer output, `output` = `input` + 1.
pub fn successor(input: &str, output: &str) -> Certificate {
    let mut draft = Draft::new(&[input], &[output]);
    draft.int(1, sum(&[1], 1));
    draft.total()
}
