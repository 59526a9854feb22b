//! A small circuit as a picture: inputs at the top, each gate below its operands, the results at the bottom.

use super::html::{figure, label, rectangle, shortened};
use super::value_of;
use crate::Formulas;
use pfns_kernel::{Term, TermId, Value};
use pfns_terms::Checked;
use pfns_terms::circuit::Circuit;
use pfns_terms::cone;
use pfns_terms::names;
use std::collections::BTreeSet;

/// The most gates, inputs and outputs that are drawn.
const MOST_BOXES: usize = 48;
/// The most characters of a name or a constant, and of a label.
const NAME: usize = 24;
const LABEL: usize = 56;
/// Lengths in the drawing. A row that is wider than `WIDTH` goes on in the next.
const WIDTH: i64 = 760;
const CHARACTER: i64 = 7;
const BOX_HEIGHT: i64 = 22;
const ROW_HEIGHT: i64 = 46;
const GAP: i64 = 14;

struct Block {
    label: String,
    class: &'static str,
    /// The earlier blocks that it reads.
    operands: BTreeSet<usize>,
}

/// The picture, or a note that the circuit is too large for one.
pub(super) fn diagram(theorem: Checked) -> String {
    let Some(blocks) = blocks(theorem) else {
        return "<p class=\"note\">The circuit is too large to draw here. <code>pfns-check emit dot</code> gives it to \
            Graphviz.</p>\n"
            .into();
    };
    let (centres, height) = arrange(&blocks);
    let (mut wires, mut boxes) = (String::new(), String::new());
    for (block, &(x, y)) in blocks.iter().zip(&centres) {
        for &operand in &block.operands {
            let (from_x, from_y) = (centres[operand].0, centres[operand].1 + BOX_HEIGHT);
            let middle = (from_y + y) / 2;
            wires +=
                &format!("<path class=\"wire\" d=\"M{from_x} {from_y}C{from_x} {middle} {x} {middle} {x} {y}\"/>\n");
        }
        let attributes = format!("rx=\"4\" class=\"{}\"", block.class);
        boxes += &rectangle(x - block.width() / 2, y, block.width(), BOX_HEIGHT, &attributes);
        boxes += &label(x, y + 15, "middle", &block.label);
    }
    figure(WIDTH, height, &(wires + &boxes), "The same circuit, gate by gate. Values flow downwards.")
}

impl Block {
    fn width(&self) -> i64 {
        let characters = self.label.chars().count() as i64;
        characters * CHARACTER + characters / 4 + 14
    }
}

/// The inputs, the gates and the results, operands first.
fn blocks(theorem: Checked) -> Option<Vec<Block>> {
    let circuit = Circuit::of(theorem);
    let results = circuit.results();
    let used = cone(&circuit.terms, results.iter().map(|result| result.term().0));
    let drawn: Vec<usize> = (0..used.len()).filter(|&index| index < circuit.inputs.len() || used[index]).collect();
    let is_constant =
        |&index: &usize| index >= circuit.inputs.len() && circuit.terms[index].operands().next().is_none();
    if drawn.iter().filter(|index| !is_constant(index)).count() + results.len() > MOST_BOXES
        || drawn.len() > 4 * MOST_BOXES
    {
        return None;
    }

    // Each term is printed over the earlier ones as if they were variables, so that its label shows one gate.
    let shown = names::show_variables(&theorem.certificate().statement);
    let position = |id: TermId| TermId(drawn.partition_point(|&index| index < id.index()) as u32);
    let (mut terms, mut names, mut block_of) = (Vec::new(), Vec::new(), Vec::new());
    let mut blocks: Vec<Block> = Vec::new();
    let print =
        |terms: &[Term], names: &[String], value| Formulas::with_names(terms, names.to_vec(), [value]).show(value);
    for index in &drawn {
        let mut gate = circuit.terms[*index].clone();
        pfns_terms::renumber(&mut gate, position);
        let operands = gate.operands().filter_map(|operand| block_of[operand.term().0.index()]).collect();
        let (id, sort) = (TermId(terms.len() as u32), gate.sort());
        terms.push(gate);
        let (name, block) = match circuit.inputs.get(*index) {
            Some(input) => (shown[input.index()].clone(), Some((shown[input.index()].clone(), "input"))),
            None if is_constant(index) => (print(&terms, &names, value_of(&terms, id)), None),
            None => {
                let name = format!("#{}", blocks.len() - circuit.inputs.len() + 1);
                let label = format!("{name}: {}", print(&terms, &names, value_of(&terms, id)));
                (name, Some((label, "gate")))
            }
        };
        terms[id.index()] = Term::Variable(sort);
        names.push(shortened(&name, NAME));
        block_of.push(block.is_some().then_some(blocks.len()));
        blocks.extend(block.map(|(label, class)| Block { label: shortened(&label, LABEL), class, operands }));
    }
    let titles = circuit.outputs.iter().map(|(id, _)| shown[id.index()].as_str()).chain(["realizable(x)"]);
    for (title, result) in titles.zip(results) {
        let id = position(result.term().0);
        let value =
            if let Value::Bool(lit) = result { Value::Bool(id.lit().xor(lit.is_negated())) } else { Value::Int(id) };
        let label = format!("{} := {}", shortened(title, NAME), print(&terms, &names, value));
        blocks.push(Block { label, class: "result", operands: block_of[id.index()].into_iter().collect() });
    }
    Some(blocks)
}

/// The middle of each block's top edge, and the height of the whole. A block goes near the mean of its operands.
fn arrange(blocks: &[Block]) -> (Vec<(i64, i64)>, i64) {
    let mut depths: Vec<usize> = Vec::new();
    for block in blocks {
        let depth = block.operands.iter().map(|&operand| depths[operand] + 1).max().unwrap_or(0);
        depths.push(if block.class == "result" { blocks.len() } else { depth });
    }
    let (mut centres, mut y) = (vec![(0, 0); blocks.len()], 1);
    for depth in 0..=blocks.len() {
        let mut layer: Vec<(i64, usize)> = (0..blocks.len())
            .filter(|&index| depths[index] == depth)
            .map(|index| {
                let xs = blocks[index].operands.iter().map(|&operand| centres[operand].0);
                (xs.clone().sum::<i64>() / (xs.len() as i64).max(1), index)
            })
            .collect();
        layer.sort_unstable();
        let mut rest = &layer[..];
        while !rest.is_empty() {
            let width = |row: &[(i64, usize)]| row.iter().map(|&(_, index)| blocks[index].width() + GAP).sum::<i64>();
            let (row, later) = rest.split_at((2..=rest.len()).rfind(|&n| width(&rest[..n]) <= WIDTH).unwrap_or(1));
            let spare = (WIDTH - width(row)) / (row.len() as i64 + 1);
            let mut x = spare + GAP / 2;
            for &(_, index) in row {
                centres[index] = (x + blocks[index].width() / 2, y);
                x += blocks[index].width() + GAP + spare;
            }
            (rest, y) = (later, y + ROW_HEIGHT);
        }
    }
    (centres, y - ROW_HEIGHT + BOX_HEIGHT + 1)
}
