//! Random specs with objectives. Their outputs lie in a box that brute force searches whole.

use super::{Draw, Expression, REACH, RandomSpec, points};
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::{Int, Theorem};
use quickcheck::{Arbitrary, Gen};
use std::fmt::Write;

/// How far from 0 an output may be.
const BOX: i64 = 5;

/// A [`RandomSpec`] with up to three objectives, and perhaps a hidden output.
#[derive(Clone, Debug)]
pub struct RankedSpec {
    spec: RandomSpec,
    /// The variables that the spec declares. If there is one more, an `exists` binds it.
    declared: usize,
    /// Whether to maximize, and what.
    objectives: Vec<(bool, Expression)>,
}

impl Arbitrary for RankedSpec {
    fn arbitrary(source: &mut Gen) -> RankedSpec {
        let spec = std::iter::repeat_with(|| RandomSpec::arbitrary(source)).find(|s| s.booleans.len() > s.inputs);
        let spec = spec.expect("the draws do not end");
        let mut draw = Draw { source, booleans: &spec.booleans };
        let hides = draw.pick(&[false, false, true]) && spec.booleans.last() == Some(&false);
        let declared = spec.booleans.len() - usize::from(hides && spec.booleans.len() > spec.inputs + 1);
        draw.booleans = &spec.booleans[..declared];
        let objective = |_| {
            let (output, depth) = (draw.pick(&(spec.inputs..declared).collect::<Vec<_>>()), draw.pick(&[0, 1, 2]));
            let own = Box::new(Expression::Variable(output));
            let own = if spec.booleans[output] { Expression::If(own, draw.integer(0), draw.integer(0)) } else { *own };
            let term = if depth == 0 { own } else { Expression::Infix(Box::new(own), "+", draw.integer(depth)) };
            (draw.pick(&[false, true]), term)
        };
        let objectives = (0..1 + spec.requirements.len() % 3).map(objective).collect();
        RankedSpec { spec, declared, objectives }
    }
}

impl RankedSpec {
    /// The spec in the `.pa` language.
    pub fn text(&self) -> String {
        let RankedSpec { spec, declared, objectives } = self;
        let booleans = spec.booleans[..*declared].to_vec();
        let mut text = RandomSpec { booleans, requirements: Vec::new(), ..spec.clone() }.text();
        let integers = (spec.inputs..spec.booleans.len()).filter(|&index| !spec.booleans[index]);
        let ranges = integers.map(|index| format!("-{BOX} <= v{index} <= {BOX}"));
        let conjuncts: Vec<String> = ranges.chain(spec.requirements.iter().map(Expression::to_string)).collect();
        let binder = if *declared < spec.booleans.len() { format!("exists v{declared}: ") } else { String::new() };
        _ = writeln!(text, "require {binder}{}", conjuncts.join(" and "));
        for (maximize, term) in objectives {
            _ = writeln!(text, "{} {term}", if *maximize { "maximize" } else { "minimize" });
        }
        text
    }

    fn costs(&self, inputs: &[i128], outputs: &[i128]) -> Vec<i128> {
        let point = [inputs, outputs].concat();
        self.objectives.iter().map(|(maximize, term)| if *maximize { -1 } else { 1 } * term.value(&point)).collect()
    }

    /// Panics unless, on a box of inputs, the circuit gives outputs just where there are some, and none are better.
    pub fn compare(&self, theorem: &Theorem) {
        let (spec, mut evaluator) = (&self.spec, Evaluator::new(theorem, &Default::default()));
        let candidates = points(&spec.booleans[spec.inputs..], BOX);
        for inputs in points(&spec.booleans[..spec.inputs], REACH) {
            if spec.assumption.as_ref().is_some_and(|assumption| assumption.value(&inputs) == 0) {
                continue;
            }
            let solutions: Vec<&Vec<i128>> = candidates.iter().filter(|y| spec.is_met(&inputs, y)).collect();
            let least = solutions.iter().map(|outputs| self.costs(&inputs, outputs)).min();
            let given: Vec<Int> = inputs.iter().map(|&value| Int::new(value as i64)).collect();
            let outcome = evaluator.evaluate(&given).expect("small inputs evaluate");
            let right = match &outcome {
                Outcome::Ok(outputs) => {
                    let outputs: Vec<i128> = outputs.iter().filter_map(Int::small).map(i128::from).collect();
                    solutions.iter().any(|y| y.starts_with(&outputs)) && least == Some(self.costs(&inputs, &outputs))
                }
                other => *other == Outcome::Unrealizable && least.is_none(),
            };
            assert!(right, "{outcome:?} at {inputs:?}, where the least costs are {least:?}, for\n{}", self.text());
        }
    }
}
