//! Names for memories and first values. They come from the streams, so the layout of the text does not change them.

use super::streams::{Graph, Rule, StreamId};
use crate::elaborator::{Operator, Relation};
use pfns_kernel::{Sort, TermId};
use pfns_terms::IntExt;
use rustc_hash::{FxHashMap, FxHashSet};

/// The characters shown of an expression. Each level of it writes one, so this bounds the recursion too.
const SHOWN: usize = 60;

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Not => "not",
        Operator::And => "and",
        Operator::Or => "or",
        Operator::Xor => "xor",
        Operator::Implies => "=>",
        Operator::Chain(Relation::Equal) => "=",
        Operator::Chain(Relation::Unequal) => "<>",
        Operator::Chain(Relation::Less) => "<",
        Operator::Chain(Relation::AtMost) => "<=",
        Operator::Chain(Relation::Greater) => ">",
        Operator::Chain(Relation::AtLeast) => ">=",
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Div => "div",
        Operator::Mod => "mod",
        _ => unreachable!("Lustre has no other operator"),
    }
}

/// The start of an expression. It is ASCII, and full once it is longer than [`SHOWN`].
struct Text<'g> {
    graph: &'g Graph,
    written: String,
}

impl Text<'_> {
    fn push(&mut self, text: &str) {
        self.written.extend(text.chars().take((SHOWN + 1).saturating_sub(self.written.len())));
    }

    fn operand(&mut self, before: &str, id: StreamId) {
        let is_bare = self.graph[id].name.is_some() || matches!(self.graph[id].rule, Rule::Constant(_));
        self.push(before);
        self.push(if is_bare { "" } else { "(" });
        self.expression(id);
        self.push(if is_bare { "" } else { ")" });
    }

    fn expression(&mut self, id: StreamId) {
        let stream = &self.graph[id];
        match &stream.rule {
            _ if self.written.len() > SHOWN => {}
            Rule::Port(_) | Rule::Local(_) => self.push(stream.name.as_deref().unwrap_or_default()),
            Rule::Constant(value) if stream.sort == Sort::Bool => self.push(&(!value.is_zero()).to_string()),
            Rule::Constant(value) => self.push(&value.small().map_or("...".into(), |small| small.to_string())),
            Rule::Delay(delayed) => self.operand("pre ", *delayed),
            Rule::Unset(delay, _) => self.expression(*delay),
            Rule::Arrow([first, later]) if matches!(self.graph[*first].rule, Rule::Unset(..)) => {
                self.expression(*later)
            }
            Rule::Arrow(operands) => self.infix("->", operands),
            Rule::Apply(Operator::Ite, operands) => {
                ["if ", " then ", " else "].into_iter().zip(operands).for_each(|(word, &id)| self.operand(word, id));
            }
            Rule::Apply(operator @ (Operator::Not | Operator::Subtract), operands) if operands.len() == 1 => {
                self.operand(&format!("{} ", symbol(*operator)), operands[0]);
            }
            Rule::Apply(operator, operands) => self.infix(symbol(*operator), operands),
        }
    }

    fn infix(&mut self, symbol: &str, operands: &[StreamId]) {
        for (position, &id) in operands.iter().enumerate().take(SHOWN) {
            self.operand(&if position == 0 { String::new() } else { format!(" {symbol} ") }, id);
        }
    }
}

/// What a delay holds. The order puts the plainest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Delayed {
    is_expression: bool,
    length: usize,
    text: String,
}

impl Delayed {
    pub fn of(delay: StreamId, graph: &Graph) -> Delayed {
        let Rule::Delay(id) = graph[delay].rule else { unreachable!("only a delay has a memory or a first value") };
        let text = graph[id].name.clone().unwrap_or_else(|| {
            let mut text = Text { graph, written: String::new() };
            text.expression(id);
            if text.written.len() > SHOWN { text.written + "..." } else { text.written }
        });
        Delayed { is_expression: graph[id].name.is_none(), length: text.len(), text }
    }

    pub fn memory_name(&self) -> String {
        if self.is_expression { format!("pre_({})", self.text) } else { format!("pre_{}", self.text) }
    }

    pub fn input_name(&self) -> String {
        format!("pre({})", self.text)
    }
}

/// The names of the variables that are no ports.
pub(super) struct Names {
    pub given: FxHashMap<TermId, String>,
    taken: FxHashSet<String>,
    /// The last number that each name was tried with.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    pub fn beside(ports: impl Iterator<Item = String>) -> Names {
        Names { given: FxHashMap::default(), taken: ports.collect(), numbers: FxHashMap::default() }
    }

    /// Names a variable by the first free one of `name`, `name_2`, `name_3` and so on.
    pub fn give(&mut self, variable: TermId, name: String) -> &str {
        let mut candidate = name.clone();
        let number = self.numbers.entry(name.clone()).or_insert(1);
        while !self.taken.insert(candidate.clone()) {
            *number += 1;
            candidate = format!("{name}_{number}");
        }
        self.given.entry(variable).or_insert(candidate)
    }
}
