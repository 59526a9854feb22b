//! The tests that refuse inputs and memories outside their ranges.

use super::interface::Field;
use super::patterns::{Operand, Writer};
use super::steps::{Action, Step};
use super::syntax::{Expr, Operator, Record, Refusal, Type};
use super::tuning::{MERGED_INPUTS, MERGED_TESTS};
use pfns_terms::IntExt;

/// The tests, in the order of the fields.
pub(super) fn range_tests(fields: &[Field]) -> Vec<Step> {
    let read: Vec<usize> = (0..fields.len()).filter(|&at| fields[at].record != Record::Outputs).collect();
    let are_alike = |&a: &usize, &b: &usize| fields[a].kind == fields[b].kind && fields[a].range == fields[b].range;
    let (mut steps, mut left) = (Vec::new(), MERGED_INPUTS);
    for run in read.chunk_by(are_alike) {
        match merged(run, &fields[run[0]]).filter(|_| run.len() <= left) {
            Some(step) => {
                steps.push(step);
                left -= run.len();
            }
            None => steps.extend(run.iter().filter_map(|&position| single(position, &fields[position]))),
        }
    }
    steps
}

/// Refuses the values of a field's type that are outside its range, if there are any.
fn single(position: usize, field: &Field) -> Option<Step> {
    let all = field.kind.range();
    let range = all.between(Some(&field.range.low), Some(&field.range.high)).expect("the type meets the range");
    let (mut writer, kind) = (Writer::new(&[]), Type::computing(&all));
    let value = writer.operand(Operand::Field(position), kind);
    let ends = [(Operator::Less, range.low, all.low), (Operator::Greater, range.high, all.high)];
    let ends = ends.into_iter().filter(|(_, end, last)| end != last);
    let tests = ends.map(|(is, end, _)| value.clone().with(is, kind, writer.constant(end, kind)));
    let pattern = tests.reduce(|a, b| a.with(Operator::Or, Type::Bool, b))?;
    Some(Step::new(Action::Exit(Refusal::OutsideAssumptions), pattern, writer, 4))
}

/// One test for a few fields like `field`, if their range has 2ᵏ values: no distance from its start has a higher bit.
fn merged(positions: &[usize], field: &Field) -> Option<Step> {
    let (low, width, kind) = (&field.range.low, field.range.width(), Type::U64);
    let is_mask = width.small().is_some_and(|width| width & width.wrapping_add(1) == 0);
    if !is_mask || field.kind != Type::I64 || !MERGED_TESTS.contains(&positions.len()) {
        return None;
    }
    let mut writer = Writer::new(&[]);
    let toward_zero = if low.is_negative() { Operator::Add } else { Operator::Subtract };
    let distance = |&position: &usize| {
        let value = writer.operand(Operand::Field(position), kind);
        if low.is_zero() { value } else { value.with(toward_zero, kind, Expr::Number(low.abs(), kind)) }
    };
    let bits = positions.iter().map(distance).reduce(|a, b| a.with(Operator::Merge, kind, b))?;
    let pattern = bits.with(Operator::Greater, kind, Expr::Number(width, kind));
    Some(Step::new(Action::Exit(Refusal::OutsideAssumptions), pattern, writer, positions.len() + 3))
}
