//! Draws the parts of a spec, and compares its circuit with a search of all small values.

use crate::random::cases;
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::spec::Spec;
use pfns_check::{Int, Theorem, Verdict};
use pfns_kernel::{Lit, Role, Term};
use pfns_tests::{certify_text, read_text};
use quickcheck::{Arbitrary, Gen};
use std::ops::RangeInclusive;

/// The inputs at which a circuit is compared.
const SAMPLES: usize = 40;

/// A spec under construction. Its declarations and its requirements are shuffled at the end.
pub struct Draft {
    source: Gen,
    declarations: Vec<String>,
    requirements: Vec<String>,
    objectives: Vec<String>,
    /// The values that brute force tries for each variable.
    values: Vec<(String, RangeInclusive<i64>)>,
}

impl Draft {
    pub fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start() + i64::from(u32::arbitrary(&mut self.source) % 1009) % (range.end() - range.start() + 1)
    }

    pub fn flip(&mut self) -> bool {
        self.number(0..=1) == 1
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.number(0..=choices.len() as i64 - 1) as usize].clone()
    }

    pub fn shuffled(&mut self, mut items: Vec<String>) -> Vec<String> {
        for last in 1..items.len() {
            items.swap(last, self.number(0..=last as i64) as usize);
        }
        items
    }

    /// Declares an integer with a range. `role` is `input` or `output`.
    pub fn ranged(&mut self, role: &str, name: &str, range: RangeInclusive<i64>) -> String {
        self.declare(format!("{role} {name} in {}..{}", range.start(), range.end()), name, range)
    }

    /// Declares an integer without a range. If it is an output, a best value must lie among those `tried`.
    pub fn free(&mut self, role: &str, name: &str, tried: RangeInclusive<i64>) -> String {
        self.declare(format!("{role} {name}"), name, tried)
    }

    pub fn boolean(&mut self, role: &str, name: &str) -> String {
        self.declare(format!("{role} {name} : bool"), name, 0..=1)
    }

    fn declare(&mut self, declaration: String, name: &str, values: RangeInclusive<i64>) -> String {
        self.declarations.push(declaration);
        self.values.push((name.into(), values));
        name.into()
    }

    pub fn require(&mut self, condition: String) {
        self.requirements.push(format!("require {condition}"));
    }

    pub fn objective(&mut self, line: String) {
        self.objectives.push(line);
    }

    pub fn sum(&mut self, summands: Vec<String>) -> String {
        format!("({})", self.shuffled(summands).join(" + "))
    }

    fn text(&mut self) -> String {
        let (declarations, requirements) = (self.declarations.clone(), self.requirements.clone());
        [self.shuffled(declarations), self.shuffled(requirements), self.objectives.clone()].concat().join("\n")
    }

    /// Panics unless the circuit gives outputs just where there are some, and none are better.
    fn compare(&mut self, text: &str, theorem: &Theorem) {
        let (spec, mut evaluator) = (read_text(text), Evaluator::new(theorem, &Default::default()));
        let tried = |role: Role| -> Vec<RangeInclusive<i64>> {
            let variables = spec.statement.variables.iter().filter(|variable| variable.role == role);
            variables.map(|v| self.values.iter().find(|entry| entry.0 == v.name).unwrap().1.clone()).collect()
        };
        let (inputs, mut candidates) = (tried(Role::Input), vec![Vec::new()]);
        for range in tried(Role::Output) {
            let extend =
                |point: &Vec<Int>| range.clone().map(|y| [&point[..], &[Int::new(y)]].concat()).collect::<Vec<_>>();
            candidates = candidates.iter().flat_map(extend).collect();
        }
        for _ in 0..SAMPLES.min(2 + 3000 / candidates.len()) {
            let given: Vec<Int> = inputs.iter().map(|range| Int::new(self.number(range.clone()))).collect();
            let least = candidates.iter().filter_map(|outputs| costs(&spec, &given, outputs)).min();
            let outcome = evaluator.evaluate(&given).unwrap();
            let right = match &outcome {
                Outcome::Ok(outputs) => {
                    costs(&spec, &given, outputs).is_some_and(|own| least.as_ref().is_none_or(|least| own == *least))
                }
                other => *other == Outcome::Unrealizable && least.is_none(),
            };
            assert!(right, "{outcome:?} at {given:?}, where the least costs are {least:?}, for\n{text}");
        }
    }
}

/// The costs of some outputs, if they meet the requirements.
fn costs(spec: &Spec, inputs: &[Int], outputs: &[Int]) -> Option<Vec<Int>> {
    let (mut inputs, mut outputs, mut values) = (inputs.iter(), outputs.iter(), Vec::new());
    for (at, term) in spec.terms.iter().enumerate() {
        values.push(match term {
            Term::Variable(_) if spec.statement.variables[at].role == Role::Input => inputs.next()?.clone(),
            Term::Variable(_) => outputs.next()?.clone(),
            gate => gate.evaluate(&values),
        });
    }
    let holds = |lit: Lit| (values[lit.term().index()] == Int::ZERO) == lit.is_negated();
    let objectives = spec.statement.objectives.iter();
    let signed = objectives.map(|o| if o.maximize { -&values[o.term.index()] } else { values[o.term.index()].clone() });
    holds(spec.statement.requirements).then(|| signed.collect())
}

/// Compares the circuits of random specs with brute force. `engine` must have a part in a quarter of them;
/// on the others a rival may find a smaller circuit.
///
/// Gives the share of them that are total, in percent.
pub fn property(engine: &str, draw: impl Fn(&mut Draft)) -> u64 {
    property_of(24, engine, draw)
}

/// [`property`] for `count` specs.
pub fn property_of(count: u64, engine: &str, draw: impl Fn(&mut Draft)) -> u64 {
    let (cases, mut used, mut total, mut missed) = (cases(count), 0, 0, String::new());
    for seed in 0..cases {
        let source = Gen::from_size_and_seed(10, seed);
        let mut draft =
            Draft { source, declarations: vec![], requirements: vec![], objectives: vec![], values: vec![] };
        draw(&mut draft);
        let text = draft.text();
        let certified = certify_text(&text);
        draft.compare(&text, &certified.theorem);
        total += u64::from(Verdict::new(&certified.theorem).total);
        if certified.parts.iter().any(|part| part.engine == engine) { used += 1 } else { missed = text }
    }
    assert!(4 * used >= cases, "{engine} took only {used} of {cases} specs, and not\n{missed}");
    100 * total / cases
}
