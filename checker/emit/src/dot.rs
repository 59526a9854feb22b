//! Prints a circuit for Graphviz. Each gate is one box, and its label names its operands.

use super::EmitError;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};
use pfns_terms::Checked;
use pfns_terms::budget::{Budget, pay_for_number};
use pfns_terms::circuit::Circuit;
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::names;
use pfns_terms::{IntExt, cone};
use std::collections::BTreeSet;

/// The least and the most characters in a full line of a label. Graphviz rejects a string of 16 KB, and a character may
/// take five bytes.
const SHORTEST_LINE: usize = 100;
const LONGEST_LINE: usize = 3000;

/// A directed graph from the inputs to the outputs and `realizable`. An edge that carries a negation is dashed.
pub fn dot(theorem: Checked, limits: &Limits) -> Result<String, EmitError> {
    let circuit = Circuit::of(theorem);
    let shown = names::show_variables(&theorem.certificate().statement);
    let inputs: Vec<&str> = circuit.inputs.iter().map(|id| shown[id.index()].as_str()).collect();
    let drawing = Drawing { terms: &circuit.terms, inputs, budget: Budget::new(limits) };
    let mut results = circuit.results();
    let first_memory = results.len();
    results.extend(circuit.state.iter().map(|state| state.next));
    let used = cone(&circuit.terms, results.iter().map(|result| result.term().0));

    let mut text = String::from("digraph circuit {\n  rankdir=LR;\n  node [shape=box];\n");
    for (id, term) in (0..).map(TermId).zip(&circuit.terms) {
        let node = format!("n{}", id.0);
        if matches!(term, Term::Variable(_)) {
            text += &drawing.node(&node, &drawing.operand(id)?, ", shape=ellipse", term.operands());
        } else if used[id.index()] && !drawing.is_constant(id) {
            text += &drawing.node(&node, &format!("#{} = {}", id.0, drawing.gate(term)?), "", term.operands());
        }
    }
    for (index, &result) in results.iter().enumerate() {
        let (name, style) = match circuit.outputs.get(index) {
            Some((id, _)) => (shown[id.index()].clone(), ", shape=ellipse, peripheries=2"),
            None if index < first_memory => ("realizable".into(), ", shape=hexagon"),
            None => (format!("next {}", drawing.inputs[circuit.state[index - first_memory].input]), ", shape=cds"),
        };
        let value = match result {
            Value::Int(id) => drawing.operand(id)?,
            Value::Bool(lit) => drawing.lit(lit)?,
        };
        text += &drawing.node(&format!("out{index}"), &format!("{name} = {value}"), style, [result].into_iter());
    }
    Ok(text + "}\n")
}

/// A label as a Graphviz string. A long one becomes a roughly square box, with one string for each line, joined by `+`.
fn quoted(label: &str) -> String {
    let width = (2 * label.len()).isqrt().clamp(SHORTEST_LINE, LONGEST_LINE);
    let (mut lines, mut rest) = (Vec::new(), label);
    while let Some((full, _)) = rest.char_indices().nth(width) {
        let (line, later) = rest.split_at(rest[..full].rfind(' ').map_or(full, |space| space + 1));
        lines.push(line);
        rest = later;
    }
    lines.push(rest);
    let escaped = lines.iter().map(|line| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
    format!("\"{}\"", escaped.collect::<Vec<_>>().join("\\n\"\n    + \""))
}

struct Drawing<'a> {
    terms: &'a [Term],
    inputs: Vec<&'a str>,
    budget: Budget,
}

impl Drawing<'_> {
    /// A constant stands in the labels, and has no box.
    fn is_constant(&self, id: TermId) -> bool {
        let term = &self.terms[id.index()];
        matches!(term, Term::Linear(_) | Term::And(_)) && term.operands().next().is_none()
    }

    /// A node's line, and one for each edge into it.
    fn node(&self, node: &str, label: &str, style: &str, operands: impl Iterator<Item = Value>) -> String {
        let mut lines = format!("  {node} [label={}{style}];\n", quoted(label));
        for operand in operands.filter(|operand| !self.is_constant(operand.term().0)).collect::<BTreeSet<_>>() {
            let dashed = matches!(operand, Value::Bool(lit) if lit.is_negated());
            lines += &format!("  n{} -> {node}{};\n", operand.term().0.0, if dashed { " [style=dashed]" } else { "" });
        }
        lines
    }

    fn number(&self, value: &Int) -> Result<String, Exceeded> {
        pay_for_number(value, &self.budget).map(|()| value.to_string())
    }

    fn operand(&self, id: TermId) -> Result<String, Exceeded> {
        let text = match &self.terms[id.index()] {
            Term::Variable(_) => self.inputs[id.index()].to_owned(),
            Term::Linear(sum) if sum.terms.is_empty() => self.number(&sum.constant)?,
            Term::And(lits) if lits.is_empty() => "true".into(),
            _ => format!("#{}", id.0),
        };
        // With the line of its edge.
        self.budget.keep(text.len() as u64 + 32)?;
        Ok(text)
    }

    fn lit(&self, lit: Lit) -> Result<String, Exceeded> {
        Ok(match lit.is_negated() {
            true if self.is_constant(lit.term()) => "false".into(),
            true => format!("not {}", self.operand(lit.term())?),
            false => self.operand(lit.term())?,
        })
    }

    fn sum(&self, sum: &Linear, constant: &Int) -> Result<String, Exceeded> {
        let mut text = String::new();
        let summands = sum.terms.iter().map(|(id, coefficient)| (Some(*id), coefficient));
        for (id, coefficient) in summands.chain((!constant.is_zero()).then_some((None, constant))) {
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(coefficient.is_negative())];
            text += &match id {
                Some(id) if coefficient.abs().is_one() => self.operand(id)?,
                Some(id) => format!("{}*{}", self.number(&coefficient.abs())?, self.operand(id)?),
                None => self.number(&coefficient.abs())?,
            };
        }
        Ok(if text.is_empty() { "0".into() } else { text })
    }

    fn gate(&self, term: &Term) -> Result<String, Exceeded> {
        Ok(match term {
            Term::Variable(_) => String::new(),
            Term::Linear(sum) => self.sum(sum, &sum.constant)?,
            Term::Max(a, b) => format!("max({}, {})", self.operand(*a)?, self.operand(*b)?),
            Term::Min(a, b) => format!("min({}, {})", self.operand(*a)?, self.operand(*b)?),
            Term::Div(a, divisor) => format!("{} div {}", self.operand(*a)?, self.number(divisor)?),
            Term::Ite(c, a, b) => format!("if {} then {} else {}", self.lit(*c)?, self.operand(*a)?, self.operand(*b)?),
            Term::Le(sum) => format!("({} <= {})", self.sum(sum, &Int::ZERO)?, self.number(&-&sum.constant)?),
            Term::And(lits) => lits.iter().map(|lit| self.lit(*lit)).collect::<Result<Vec<_>, _>>()?.join(" and "),
        })
    }
}
