//! A contract with its calls expanded and its records taken apart: a graph of integer and Boolean streams.

use super::order::dependency_order;
use crate::elaborator::{Elaborator, KEPT, Meaning, Operand, Operator, Relation};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Int, Linear, Sort};
use pfns_terms::IntExt;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StreamId(pub usize);

/// The environment gives the inputs and keeps the assumptions; the controller, the outputs and the requirements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Player {
    Environment,
    Controller,
}

/// The ends of a range, where it has them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    pub low: Option<Int>,
    pub high: Option<Int>,
}

impl Bounds {
    pub fn contains(&self, value: &Int) -> bool {
        self.low.iter().all(|low| low <= value) && self.high.iter().all(|high| value <= high)
    }

    pub fn words(&self) -> u64 {
        self.low.iter().chain(&self.high).map(Int::words).sum()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Rule {
    /// True is 1 and false is 0.
    Constant(Int),
    /// An input or an output of the contract.
    Port(Player),
    /// A declared stream, and its definition once that has been read.
    Local(Option<StreamId>),
    Apply(Operator, Vec<StreamId>),
    /// `a -> b`.
    Arrow([StreamId; 2]),
    /// `pre x` from the second step on. The whole of `pre x` is `Unset -> Delay`.
    Delay(StreamId),
    /// The first value of that delay, which the environment chooses within the bounds.
    Unset(StreamId, Bounds),
}

impl Rule {
    /// The streams whose values at the same step it needs.
    pub fn operands(&self) -> &[StreamId] {
        match self {
            Rule::Constant(_) | Rule::Port(_) | Rule::Delay(_) => &[],
            Rule::Local(definition) => definition.as_slice(),
            Rule::Apply(_, operands) => operands,
            Rule::Arrow(operands) => operands,
            Rule::Unset(delay, _) => std::slice::from_ref(delay),
        }
    }
}

pub(super) struct Stream {
    pub rule: Rule,
    pub sort: Sort,
    /// Where it is first written.
    pub span: Span,
    /// Of a port or a local.
    pub name: Option<String>,
    /// What its declaration says of its values.
    pub bounds: Bounds,
}

/// A Boolean stream that is assumed or required, and the text that stands for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Condition {
    pub stream: StreamId,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Graph {
    pub streams: Vec<Stream>,
    pub assumptions: Vec<Condition>,
    pub requirements: Vec<Condition>,
    /// For an unset value with bounds, the stream that says that it is within them.
    pub first_ranges: FxHashMap<StreamId, StreamId>,
}

impl std::ops::Index<StreamId> for Graph {
    type Output = Stream;
    fn index(&self, id: StreamId) -> &Stream {
        &self.streams[id.0]
    }
}

impl Graph {
    /// The ports and the streams that a condition depends on, each after its operands. A loop is an error, used or not.
    pub fn schedule(&self, elaborator: &Elaborator) -> Result<Vec<StreamId>> {
        let operands = |index: usize| self.streams[index].rule.operands().iter().map(|id| id.0);
        let order = dependency_order(self.streams.len(), operands).map_err(|circle| {
            let on_circle = circle.iter().map(|&index| &self.streams[index]);
            let span = on_circle.filter(|stream| stream.name.is_some()).map(|local| local.span).next();
            let error = elaborator.source.blame(span.unwrap_or_default(), "depends on itself within one step");
            error.help("a loop of equations must pass through `pre`")
        })?;
        let mut is_needed: Vec<bool> = self.streams.iter().map(|stream| matches!(stream.rule, Rule::Port(_))).collect();
        let mut pending: Vec<StreamId> = self.assumptions.iter().chain(&self.requirements).map(|c| c.stream).collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_needed[id.0], true) {
                pending.extend(self[id].rule.operands().iter().chain(self.first_ranges.get(&id)));
                if let Rule::Delay(delayed) = self[id].rule {
                    pending.push(delayed);
                }
            }
        }
        Ok(order.into_iter().filter(|&index| is_needed[index]).map(StreamId).collect())
    }
}

/// The meaning of a [`Rule::Constant`].
pub(super) fn constant_meaning(elaborator: &mut Elaborator, sort: Sort, value: &Int) -> Result<Meaning> {
    match sort {
        Sort::Int => elaborator.keep(Linear::constant(value.clone())),
        Sort::Bool => Ok(elaborator.truth(!value.is_zero())),
    }
}

/// The other way: the value of an operand that is constant.
pub(super) fn constant_value(elaborator: &mut Elaborator, operand: &Operand) -> Result<Option<Int>> {
    match operand.meaning {
        Meaning::Int(_) => elaborator.constant(operand, false),
        Meaning::Bool(lit, _) => Ok(elaborator.builder.as_constant(lit).map(|truth| Int::new(truth.into()))),
    }
}

/// A graph that grows. Equal expressions are one stream, and an operator on constants is a constant.
pub(super) struct Streams<'a> {
    pub graph: Graph,
    /// Computes the constants, and counts the work. Its terms are not kept.
    pub elaborator: Elaborator<'a>,
    known: FxHashMap<(Rule, Sort), StreamId>,
}

impl<'a> Streams<'a> {
    pub fn new(elaborator: Elaborator<'a>) -> Streams<'a> {
        Streams { graph: Graph::default(), elaborator, known: FxHashMap::default() }
    }

    /// Counts the work for the text at `span`.
    pub fn spend(&mut self, work: u64, span: Span) -> Result<()> {
        self.elaborator.at = span;
        self.elaborator.spend(work)
    }

    pub fn push(&mut self, stream: Stream) -> Result<StreamId> {
        let letters = stream.name.as_ref().map_or(0, String::len) as u64;
        self.spend(4 * KEPT + 32 * stream.bounds.words() + 4 * letters, stream.span)?;
        self.graph.streams.push(stream);
        Ok(StreamId(self.graph.streams.len() - 1))
    }

    fn shared(&mut self, rule: Rule, sort: Sort, span: Span) -> Result<StreamId> {
        self.spend(KEPT + KEPT / 4 * rule.operands().len() as u64, span)?;
        let key = (rule, sort);
        if let Some(&id) = self.known.get(&key) {
            return Ok(id);
        }
        let id = self.push(Stream { rule: key.0.clone(), sort, span, name: None, bounds: Bounds::default() })?;
        self.known.insert(key, id);
        Ok(id)
    }

    pub fn constant(&mut self, sort: Sort, value: Int, span: Span) -> Result<StreamId> {
        self.spend(32 * value.words(), span)?;
        self.shared(Rule::Constant(value), sort, span)
    }

    pub fn as_constant(&self, id: StreamId) -> Option<&Int> {
        if let Rule::Constant(value) = &self.graph[id].rule { Some(value) } else { None }
    }

    /// The stream for a meaning that is constant.
    pub fn folded(&mut self, meaning: Meaning, span: Span) -> Result<StreamId> {
        let value = constant_value(&mut self.elaborator, &Operand { meaning, span })?;
        self.constant(meaning.sort(), value.expect("constants give a constant"), span)
    }

    /// An operator on operands of the sorts that it takes.
    pub fn apply(&mut self, operator: Operator, operands: Vec<StreamId>, span: Span) -> Result<StreamId> {
        use Operator::*;
        if operands.iter().any(|&id| self.as_constant(id).is_none()) {
            let sort = match operator {
                Ite => self.graph[operands[1]].sort,
                Add | Subtract | Multiply | Div | Mod => Sort::Int,
                _ => Sort::Bool,
            };
            return self.shared(Rule::Apply(operator, operands), sort, span);
        }
        let mut constants = Vec::new();
        for id in operands {
            if let Stream { rule: Rule::Constant(value), sort, .. } = &self.graph[id] {
                constants.push(Operand { meaning: constant_meaning(&mut self.elaborator, *sort, value)?, span });
            }
        }
        let meaning = self.elaborator.apply(operator, &constants, span)?;
        self.folded(meaning, span)
    }

    pub fn arrow(&mut self, first: StreamId, later: StreamId, span: Span) -> Result<StreamId> {
        self.shared(Rule::Arrow([first, later]), self.graph[first].sort, span)
    }

    /// `pre` of a stream. Its first value is within `bounds` if there are any, and else within those of the stream.
    pub fn pre(&mut self, delayed: StreamId, bounds: &Bounds, span: Span) -> Result<StreamId> {
        let sort = self.graph[delayed].sort;
        let bounds = if *bounds == Bounds::default() { &self.graph[delayed].bounds } else { bounds }.clone();
        let delay = self.shared(Rule::Delay(delayed), sort, span)?;
        let unset = self.shared(Rule::Unset(delay, bounds.clone()), sort, span)?;
        if let Some(within) = self.within([(unset, &bounds)], span)? {
            let truth = self.constant(Sort::Bool, Int::ONE, span)?;
            let at_first = self.arrow(within, truth, span)?;
            self.graph.first_ranges.insert(unset, at_first);
        }
        let whole = self.arrow(unset, delay, span)?;
        self.graph.streams[whole.0].bounds = bounds;
        Ok(whole)
    }

    /// That each stream is within its bounds. `None` if there are no bounds.
    pub fn within<'b>(
        &mut self,
        bounded: impl IntoIterator<Item = (StreamId, &'b Bounds)>,
        span: Span,
    ) -> Result<Option<StreamId>> {
        let mut comparisons = Vec::new();
        for (stream, bounds) in bounded {
            for (relation, end) in [(Relation::AtLeast, &bounds.low), (Relation::AtMost, &bounds.high)] {
                if let Some(end) = end {
                    let end = self.constant(Sort::Int, end.clone(), span)?;
                    comparisons.push(self.apply(Operator::Chain(relation), vec![stream, end], span)?);
                }
            }
        }
        if comparisons.is_empty() { Ok(None) } else { self.apply(Operator::And, comparisons, span).map(Some) }
    }
}
