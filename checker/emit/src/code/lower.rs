//! From a circuit to gates over 64 bits, the tests that end a call, and the values that it stores.

use super::gates::{Gate, Range};
use super::graph::{FALSE, Graph, TRUE};
use super::interface::Interface;
use super::syntax::{Record, Refusal, Type};
use super::words::{Image, Tracked, Words};
use super::{conjunctions, sums, tables};
use pfns_kernel::{Int, Linear, Lit, TermId, Value};
use pfns_terms::circuit::Circuit;
use pfns_terms::{Checked, constant_ranges, declared_ranges};

/// The least and the greatest value that the theorem allows, where it says.
type Limits = (Option<Int>, Option<Int>);

pub(super) struct Lowered<'a> {
    pub interface: Interface<'a>,
    pub graph: Graph,
    /// After the range tests, the call ends at the first of these that holds. Only the last may be constant.
    pub exits: Vec<(Lit, Refusal)>,
    /// The value for each output's field, then for each memory's. There is none if the call always ends before.
    pub stores: Vec<(usize, Value)>,
    /// For each field, its first value if it is a memory, and else 0.
    pub first_values: Vec<Int>,
}

impl<'a> Lowered<'a> {
    pub fn new(theorem: Checked<'a>, circuit: &Circuit, is_narrow: bool) -> Lowered<'a> {
        let mut interface = Interface::new(theorem);
        let mut words = inputs(theorem, circuit, &mut interface);
        circuit.terms[circuit.inputs.len()..].iter().for_each(|gate| words.lower(gate));
        let mut path = Path { words, exits: Vec::new(), passed: TRUE };

        // A memory that cannot be stored at the start makes every step wrong.
        let mut first_values = vec![Int::ZERO; interface.fields.len()];
        for state in &circuit.state {
            match state.initial.small() {
                Some(_) => first_values[state.input] = state.initial.clone(),
                None => path.exit(TRUE, Refusal::Overflow),
            }
        }
        path.require(circuit.assumptions, Refusal::OutsideAssumptions);
        path.require(circuit.realizable, Refusal::Unrealizable);

        let limits = proved_limits(theorem);
        let outputs = (circuit.inputs.len()..).zip(circuit.outputs.iter().map(|output| output.1));
        let mut held: Vec<Range> = interface.fields.iter().map(|field| field.range.clone()).collect();
        let (mut stores, mut lost) = (Vec::new(), Vec::new());
        for (position, value) in outputs.chain(circuit.state.iter().map(|state| (state.input, state.next))) {
            let field = &mut interface.fields[position];
            let (result, range) = path.result(value, &limits[field.variable.index()]);
            if field.record == Record::Outputs {
                (field.range, held[position]) = (range.clone(), range);
            } else {
                held[position] = range.hull(&Range::point(&first_values[position]));
            }
            stores.push((position, result.value));
            lost.push(result.lost);
        }
        let lost = path.words.graph.or(lost);
        path.exit(lost, Refusal::Overflow);
        if is_narrow {
            // A memory's type must also hold a value that passes its range test, or the function would be unreachable.
            for state in &circuit.state {
                let (held, range) = (&mut held[state.input], &interface.fields[state.input].range);
                if held.between(Some(&range.low), Some(&range.high)).is_none() {
                    *held = held.hull(range);
                }
            }
            interface.narrow(&held);
        }
        interface.find_rows();
        if path.passed == FALSE {
            stores.clear();
        }
        let mut lowered = Lowered { interface, graph: path.words.graph, exits: path.exits, stores, first_values };
        let roots = lowered.roots();
        tables::tabulate(&mut lowered.graph, &roots);
        conjunctions::arrange(&mut lowered.graph, &roots);
        sums::arrange(&mut lowered.graph, &roots);
        lowered
    }

    /// The gates of the exits and of the stores.
    pub fn roots(&self) -> Vec<TermId> {
        let stored = self.stores.iter().map(|store| store.1.term().0);
        self.exits.iter().map(|exit| exit.0.term()).chain(stored).collect()
    }
}

/// The graph of the inputs alone, each with the range that the assumptions give it.
fn inputs(theorem: Checked, circuit: &Circuit, interface: &mut Interface) -> Words {
    let certificate = theorem.certificate();
    let ranges = declared_ranges(&certificate.terms, &certificate.statement);
    let mut words = Words { graph: Graph::new(circuit.terms.len()), images: Vec::new() };
    for (position, field) in interface.fields.iter_mut().enumerate().take(circuit.inputs.len()) {
        // Where no `i64` is in the declared range, the assumptions refuse every input by themselves.
        let (low, high) = &ranges[field.variable.index()];
        field.range = field.range.between(low.as_ref(), high.as_ref()).unwrap_or(Range::WORD);
        let (gate, range) = (Gate::Field(position), field.range.clone());
        words.images.push(match field.kind {
            Type::Bool => Image::Flag(Tracked::exact(words.graph.push(gate, range).lit())),
            _ => Image::Number(Tracked::exact(words.graph.term(gate, range))),
        });
    }
    words
}

/// For each variable, the limits on what a call stores: by the requirements for an output, by the invariant for a memory.
fn proved_limits(theorem: Checked) -> Vec<Limits> {
    let (terms, statement) = (&theorem.certificate().terms, &theorem.certificate().statement);
    let mut limits = constant_ranges(terms, statement, &[statement.requirements]);
    if let Some(invariant) = theorem.chain().and_then(|chain| chain.invariant.as_ref()) {
        let kept = constant_ranges(&invariant.terms, statement, &[invariant.holds]);
        let memories = theorem.memories().iter().map(|memory| memory.variable.index());
        memories.for_each(|at| limits[at] = kept[at].clone());
    }
    limits
}

/// The exits so far, and what holds once they are passed.
struct Path {
    words: Words,
    exits: Vec<(Lit, Refusal)>,
    passed: Lit,
}

impl Path {
    fn exit(&mut self, condition: Lit, refusal: Refusal) {
        let is_overflow = refusal == Refusal::Overflow;
        let condition = if is_overflow { self.words.lost_where(self.passed, condition) } else { condition };
        if condition != FALSE && self.passed != FALSE {
            self.exits.push((condition, refusal));
            self.passed = self.words.graph.and(vec![self.passed, !condition]);
        }
    }

    fn require(&mut self, lit: Lit, refusal: Refusal) {
        let Tracked { value, lost } = self.words.flag(lit);
        self.exit(lost, Refusal::Overflow);
        self.exit(!value, refusal);
    }

    /// A value to store, and its range where it is stored.
    fn result(&mut self, value: Value, (low, high): &Limits) -> (Tracked<Value>, Range) {
        let number = match value {
            Value::Int(id) => self.words.number(id),
            Value::Bool(lit) => {
                let Tracked { value, lost } = self.words.flag(lit);
                return (Tracked { value: Value::Bool(value), lost }, Range::FLAG);
            }
        };
        let word_lost = self.words.word(&number).lost;
        let graph = &mut self.words.graph;
        let id = graph.word(&number.value);
        let found = graph.bounds().given(self.passed).range(&Linear::term(id), graph.effort);
        let range = found.between(low.as_ref(), high.as_ref()).unwrap_or_else(|| graph.nodes[id.index()].range.clone());
        let must_fit = [low, high].into_iter().all(|end| end.as_ref().and_then(Int::small).is_some());
        (Tracked { value: Value::Int(id), lost: if must_fit { number.lost } else { word_lost } }, range)
    }
}
