//! One run of a controller with state, drawn as a strip for each variable.

use super::html::{self, label, rectangle, shortened};
use super::plot::tick;
use super::samples::{Sampler, Window};
use super::slices::scattered;
use pfns_kernel::{Int, Role, Sort, TermId};
use pfns_terms::circuit::variables;
use pfns_terms::eval::Evaluator;
use pfns_terms::game::Sides;
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::{Checked, names};

const STEPS: usize = 60;
/// The inputs that are tried at each step, and the steps for which the first try stays the same.
const TRIES: usize = 48;
const HELD: usize = 4;
/// The most inputs, outputs and memories that are drawn, each.
const STRIPS: usize = 6;
/// Lengths in the drawing.
const LEFT: i64 = 100;
const STEP_WIDTH: i64 = 10;
const HEIGHT: i64 = 44;
const PITCH: i64 = 70;
const HEADING: i64 = 18;

/// The values at one step, the memories among the inputs.
struct Step {
    inputs: Vec<Int>,
    outputs: Vec<Int>,
}

/// One variable over the run.
struct Strip<'a> {
    title: String,
    sort: Sort,
    values: Vec<&'a Int>,
}

/// The drawing, or a note that no run was found.
pub(super) fn figure(theorem: Checked, limits: &Limits) -> String {
    let limits = limits.with(Limit::Work, limits.work / (STEPS * TRIES) as u64);
    let run = Sampler::new(theorem, limits).map(|sampler| play(theorem, &sampler, &limits)).unwrap_or_default();
    if run.is_empty() {
        return "<p class=\"note\">There is no run to show: none of the inputs that were tried meets the assumptions, \
            or a step takes too much work. <code>pfns-check eval --csv</code> runs inputs of your own.</p>\n"
            .into();
    }
    let (strips, width) = (strips(theorem, &run), STEP_WIDTH * STEPS as i64);
    let mut svg: String = (0..).zip(&strips).map(|(row, strip)| strip.draw(HEADING + row * PITCH, width)).collect();
    let bottom = strips.len() as i64 * PITCH + 8;
    for step in (0..STEPS as i64).step_by(10) {
        svg += &label(LEFT + step * STEP_WIDTH + STEP_WIDTH / 2, bottom, "middle", &step.to_string());
    }
    svg += &label(LEFT + width, bottom, "end", "step");
    let caption = format!(
        "{} steps from the initial state, at scattered inputs that meet the assumptions. At most {STRIPS} variables of \
         each kind are shown. The theorem is about every run.",
        run.len()
    );
    html::figure(760, bottom + 8, &svg, &caption)
}

/// The steps of a run. It ends early where no try meets the assumptions.
fn play(theorem: Checked, sampler: &Sampler, limits: &Limits) -> Vec<Step> {
    let (initial, mut evaluator) = (theorem.initial_values(), Evaluator::of(theorem, limits));
    let mut inputs: Vec<Int> = initial.iter().map(|value| value.clone().unwrap_or(Int::ZERO)).collect();
    let mut run = Vec::new();
    for step in 0..STEPS {
        let outputs = (0..TRIES).find_map(|attempt| {
            for (position, window) in sampler.windows.iter().enumerate().filter(|entry| initial[entry.0].is_none()) {
                inputs[position] = tried(window, position, step, attempt);
            }
            evaluator.evaluate(&inputs).ok()?.outputs().map(<[Int]>::to_vec)
        });
        let Some(outputs) = outputs else { break };
        run.push(Step { inputs: inputs.clone(), outputs });
        if evaluator.advance(&mut inputs).is_err() {
            break;
        }
    }
    run
}

/// An input's value: anywhere in its window, and in the later tries near zero, where assumptions tend to hold.
fn tried(window: &Window, position: usize, step: usize, attempt: usize) -> Int {
    let share = scattered(1 + step / HELD + STEPS * attempt, position);
    match attempt {
        _ if attempt + 1 == TRIES => Int::ZERO.clamp(window.low.clone(), window.high.clone()),
        _ if attempt >= TRIES / 2 => Int::new(share % 4 - 1).clamp(window.low.clone(), window.high.clone()),
        _ => {
            let count = &(&window.high - &window.low) + &Int::ONE;
            &window.low + &(&count * &Int::new(share)).div_floor(&Int::new(16))
        }
    }
}

/// The first inputs, outputs and memories.
fn strips<'a>(theorem: Checked, run: &'a [Step]) -> Vec<Strip<'a>> {
    let (statement, terms) = (&theorem.certificate().statement, &theorem.certificate().terms);
    let (names, Sides { state, inputs }) =
        (names::show_variables(statement), Sides::new(statement, theorem.memories()));
    let outputs: Vec<TermId> = variables(statement, Role::Output).collect();
    let mut strips = Vec::new();
    for (kind, ids) in [("input", inputs), ("output", outputs), ("state", state)] {
        for id in ids.into_iter().take(STRIPS) {
            let role = statement.variables[id.index()].role;
            let position = variables(statement, role).take_while(|&other| other < id).count();
            let value =
                |step: &'a Step| if role == Role::Input { &step.inputs[position] } else { &step.outputs[position] };
            let title = format!("{kind} {}", shortened(&names[id.index()], 60));
            strips.push(Strip { title, sort: terms[id.index()].sort(), values: run.iter().map(value).collect() });
        }
    }
    strips
}

impl Strip<'_> {
    /// A staircase between the least and the greatest value.
    fn draw(&self, top: i64, width: i64) -> String {
        let Some((&low, &high)) = self.values.iter().min().zip(self.values.iter().max()) else { return String::new() };
        let height = |value: &Int| {
            let scaled = (low < high).then(|| (&(value - low) * &Int::new(HEIGHT - 12)).div_floor(&(high - low)));
            top + HEIGHT - 6 - scaled.and_then(|scaled| scaled.small()).unwrap_or(HEIGHT / 2 - 6)
        };
        let stairs: String = self.values.iter().map(|value| format!("V{}h{STEP_WIDTH}", height(value))).collect();
        let mut svg =
            label(LEFT, top - 5, "start", &self.title) + &rectangle(LEFT, top, width, HEIGHT, "class=\"frame\"");
        svg += &format!("<path class=\"run\" d=\"M{LEFT} {}{stairs}\"/>\n", height(self.values[0]));
        for end in [low].into_iter().chain((low < high).then_some(high)) {
            svg += &label(LEFT - 7, height(end) + 4, "end", &tick(end, self.sort));
        }
        svg
    }
}
