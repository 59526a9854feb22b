//! The Lustre reader.

mod accepted;
mod encoding;
mod interpreter;
mod limits;
mod programs;
mod random;
mod refused;

use pfns_check::limits::Limits;
use pfns_check::spec::{Format, Spec, SpecError, read_any_str};
use pfns_kernel::{Int, Kind, Memory, Role, Value};

fn try_read(text: &str) -> Result<Spec, SpecError> {
    read_any_str("c.lus", text, Format::Lustre, &Limits::default())
}

fn read(text: &str) -> Spec {
    try_read(text).unwrap_or_else(|error| panic!("{error}\nin:\n{text}"))
}

/// A contract in JKind's form, in which the environment gives x and p, and the controller y and q.
fn jkind(locals: &str, body: &str) -> String {
    format!(
        "node top(x: int; p: bool; y: int; q: bool) returns (ok: bool);\n{locals}\nlet\n{body}\n\
         --%PROPERTY ok;\n--%REALIZABLE x, p;\ntel\n"
    )
}

/// The same in Kind 2's form.
fn kind2(contract: &str) -> String {
    format!("node imported top(x: int; p: bool) returns (y: int; q: bool);\n(*@contract\n{contract}\n*)\n")
}

fn memories(spec: &Spec) -> &[Memory] {
    let Kind::Game(memories) = &spec.kind else { panic!("a contract is a game") };
    memories
}

/// The names of the variables of a role that are no memories.
fn ports(spec: &Spec, role: Role) -> Vec<&str> {
    let is_memory = |position| memories(spec).iter().any(|memory| memory.variable.index() == position);
    let variables = spec.statement.variables.iter().enumerate();
    variables.filter(|&(at, v)| v.role == role && !is_memory(at)).map(|(_, variable)| variable.name.as_str()).collect()
}

/// What holds at one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Verdict {
    assumed: bool,
    required: bool,
}

/// A run of a statement, on given inputs and outputs.
struct Run<'a> {
    spec: &'a Spec,
    state: Vec<Int>,
}

fn value_of(operand: Value, values: &[Int]) -> Int {
    match operand {
        Value::Int(id) => values[id.index()].clone(),
        Value::Bool(lit) => Int::new(((values[lit.term().index()] != Int::ZERO) != lit.is_negated()).into()),
    }
}

impl Run<'_> {
    fn new(spec: &Spec) -> Run<'_> {
        let mut values = Vec::new();
        spec.terms.iter().for_each(|term| values.push(term.evaluate(&values)));
        Run { spec, state: memories(spec).iter().map(|memory| value_of(memory.initial, &values)).collect() }
    }

    fn step(&mut self, port: impl Fn(&str) -> i64) -> Verdict {
        let Spec { terms, statement, .. } = self.spec;
        let mut values = Vec::new();
        for (position, variable) in statement.variables.iter().enumerate() {
            let memory = memories(self.spec).iter().position(|memory| memory.variable.index() == position);
            values.push(memory.map_or_else(|| Int::new(port(&variable.name)), |at| self.state[at].clone()));
        }
        terms[values.len()..].iter().for_each(|term| values.push(term.evaluate(&values)));
        self.state = memories(self.spec).iter().map(|memory| value_of(memory.next, &values)).collect();
        let holds = |lit| value_of(Value::Bool(lit), &values) == Int::ONE;
        Verdict { assumed: holds(statement.assumptions), required: holds(statement.requirements) }
    }
}

/// Runs steps such as `x=1 y=2; x=3`, in which a port that is left out is 0 or false. Each step gives a letter: `a` if an
/// assumption fails, else `r` if a requirement does, and else `+`.
fn play(text: &str, steps: &str) -> String {
    let spec = read(text);
    let mut run = Run::new(&spec);
    let letter = |step: &str| {
        let given: Vec<(&str, &str)> = step.split_whitespace().map(|pair| pair.split_once('=').unwrap()).collect();
        for (name, _) in &given {
            assert!(spec.statement.variables.iter().any(|variable| variable.name == *name), "no {name} in:\n{text}");
        }
        match run.step(|name| given.iter().find(|pair| pair.0 == name).map_or(0, |pair| pair.1.parse().unwrap())) {
            Verdict { assumed: false, .. } => 'a',
            Verdict { required: false, .. } => 'r',
            _ => '+',
        }
    };
    steps.split(';').map(letter).collect()
}

/// The first line of each warning, but for those about outputs that a small test leaves free.
fn warnings(text: &str) -> Vec<String> {
    let first_lines = read(text).warnings.into_iter().map(|w| w.to_string().lines().next().unwrap().to_owned());
    first_lines.filter(|line| !line.contains("no requirement depends")).collect()
}
