//! The vectors of a harness: inputs at the ends of their ranges and where the outputs jump, with what `eval` gives.

use super::function::Function;
use super::gates::Range;
use super::interface::Field;
use super::syntax::{Record, Refusal};
use super::tuning::VECTORS;
use pfns_kernel::Int;
use pfns_terms::IntExt;
use pfns_terms::eval::{EvalError, Evaluator, Outcome};
use pfns_terms::limits::Limits;
use rustc_hash::FxHashSet;

/// One call, and what it must give.
#[derive(Clone)]
pub(super) struct Vector {
    /// The value of each field before the call: the inputs, the state, and 0 for each output.
    pub before: Vec<Int>,
    /// The same after it. A refusal changes nothing.
    pub after: Vec<Int>,
    pub refusal: Option<Refusal>,
}

/// The same vectors on every run. The first has the first state.
pub(super) fn vectors(function: &Function, limits: &Limits) -> Result<Vec<Vector>, EvalError> {
    let fields = &function.interface.fields;
    let inputs = &fields[..fields.partition_point(|field| field.record != Record::Outputs)];
    let evaluator = Evaluator::of(function.theorem, limits);
    let mut maker = Maker { fields, inputs, evaluator, vectors: Vec::new(), known: FxHashSet::default(), seed: 1 };
    let start = |(field, first): (&Field, &Int)| {
        if field.record == Record::State { first.clone() } else { middle(&field.range) }
    };
    let center: Vec<Int> = inputs.iter().zip(&function.first_values).map(start).collect();
    maker.add(center.clone())?;
    maker.add(inputs.iter().map(|field| field.range.low.clone()).collect())?;
    maker.add(inputs.iter().map(|field| field.range.high.clone()).collect())?;
    for (position, value) in inputs.iter().enumerate().flat_map(|(at, field)| ends(field).map(move |end| (at, end))) {
        if maker.vectors.len() < VECTORS / 2 {
            let mut point = center.clone();
            point[position] = value;
            maker.add(point)?;
        }
    }
    let mut last = center;
    for round in 0..VECTORS {
        let mut point = maker.random(round % 2 == 0);
        // Every other vector continues the run, so that the states are ones that the controller reaches.
        if round % 4 < 2 {
            (0..inputs.len())
                .filter(|&at| inputs[at].record == Record::State)
                .for_each(|at| point[at] = last[at].clone());
        }
        let vector = maker.add(point.clone())?;
        if let Some(vector) = vector.filter(|_| round % 4 < 2) {
            last = vector.after;
        }
        if round % 2 == 1 && !inputs.is_empty() {
            maker.add_jump(point, round / 2 % inputs.len())?;
        }
    }
    Ok(maker.vectors)
}

fn middle(range: &Range) -> Int {
    (&range.low + &range.high).div_ceil(&Int::new(2))
}

/// The ends of a field's range with their neighbours, the ends of its type, and the values around 0.
fn ends(field: &Field) -> impl Iterator<Item = Int> + use<> {
    let (Range { low, high }, all) = (field.range.clone(), field.kind.range());
    let near = |end: Int| [&end - &Int::ONE, &end + &Int::ONE, end];
    [low, high, Int::ZERO].into_iter().flat_map(near).chain([all.low, all.high])
}

/// The status and the outputs at a point.
#[derive(PartialEq)]
struct Answer {
    refusal: Option<Refusal>,
    outputs: Vec<Int>,
}

struct Maker<'a> {
    fields: &'a [Field],
    inputs: &'a [Field],
    evaluator: Evaluator,
    vectors: Vec<Vector>,
    known: FxHashSet<Vec<Int>>,
    seed: u64,
}

impl Maker<'_> {
    /// The call at a point, if that fits the types.
    fn call(&mut self, point: &[Int]) -> Result<Option<Vector>, EvalError> {
        let fits =
            |values: &[Int]| values.iter().zip(self.fields).all(|(n, f)| Range::point(n).within(&f.kind.range()));
        if !fits(point) {
            return Ok(None);
        }
        let mut before = point.to_vec();
        before.resize(self.fields.len(), Int::ZERO);
        let refused = |refusal| Vector { before: before.clone(), after: before.clone(), refusal: Some(refusal) };
        Ok(Some(match self.evaluator.evaluate(point)? {
            Outcome::OutsideAssumptions => refused(Refusal::OutsideAssumptions),
            Outcome::Unrealizable => refused(Refusal::Unrealizable),
            Outcome::Ok(outputs) => {
                let mut after = [point, &outputs].concat();
                self.evaluator.advance(&mut after)?;
                if fits(&after) { Vector { before, after, refusal: None } } else { refused(Refusal::Overflow) }
            }
        }))
    }

    /// Adds a point that is new, while there is room, and gives its call.
    fn add(&mut self, point: Vec<Int>) -> Result<Option<Vector>, EvalError> {
        if self.vectors.len() >= VECTORS {
            return Ok(None);
        }
        let vector = self.call(&point)?;
        if self.known.insert(point) {
            self.vectors.extend(vector.clone());
        }
        Ok(vector)
    }

    fn answer(&mut self, point: &[Int]) -> Result<Option<Answer>, EvalError> {
        let answer =
            |mut vector: Vector| Answer { refusal: vector.refusal, outputs: vector.after.split_off(point.len()) };
        Ok(self.call(point)?.map(answer))
    }

    /// Adds two neighbours along one input, above `low`, of which the first has its answer and the second another.
    fn add_jump(&mut self, mut low: Vec<Int>, position: usize) -> Result<(), EvalError> {
        let mut high = low.clone();
        high[position] = self.inputs[position].range.high.clone();
        if self.vectors.len() >= VECTORS || self.answer(&high)? == self.answer(&low)? {
            return Ok(());
        }
        let first = self.answer(&low)?;
        while &high[position] - &low[position] > Int::ONE {
            let mut probe = low.clone();
            probe[position] = middle(&Range { low: low[position].clone(), high: high[position].clone() });
            if self.answer(&probe)? == first { low = probe } else { high = probe }
        }
        self.add(low).and(self.add(high)).map(drop)
    }

    /// A point within the ranges. At a corner, each value is an end of its range.
    fn random(&mut self, is_corner: bool) -> Vec<Int> {
        let mut draw = |field: &Field| {
            // Knuth's 64-bit congruential generator, whose high bits are the good ones.
            self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let (bits, range) = (self.seed.rotate_left(32) as i64, &field.range);
            match bits & 1 {
                0 if is_corner => range.low.clone(),
                _ if is_corner => range.high.clone(),
                // Most of a wide range would only show overflow, so its values are drawn at every magnitude.
                _ => {
                    let count = &range.width() + &Int::ONE;
                    let value = Int::new(if count.small().is_some() { bits } else { bits >> (self.seed >> 58) });
                    &range.low + &(&value - &range.low).mod_floor(&count)
                }
            }
        };
        self.inputs.iter().map(&mut draw).collect()
    }
}
