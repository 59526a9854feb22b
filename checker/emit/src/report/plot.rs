//! Draws each output against one input as points, or against two as a map of shades. All arithmetic is exact.

use super::html::{code, figure, label, rectangle, shortened};
use super::samples::{Axis, Samples};
use pfns_kernel::{Int, Sort};
use pfns_terms::assignment::show_value;
use pfns_terms::eval::Outcome;

/// The frame, within the drawing.
const LEFT: i64 = 100;
const TOP: i64 = 26;
const WIDTH: i64 = 460;
const HEIGHT: i64 = 240;
/// The left edge of the key.
const KEY: i64 = LEFT + WIDTH + 22;
/// The colours of the least and the greatest value.
const SHADES: [[i64; 3]; 2] = [[0xe4, 0xf0, 0xfb], [0x12, 0x3c, 0x78]];

/// Stripes, so that the unrealizable region stands out in grey print too.
pub(super) const HATCH: &str = "<svg width=\"0\" height=\"0\"><pattern id=\"hatch\" width=\"6\" height=\"6\" \
    patternUnits=\"userSpaceOnUse\" patternTransform=\"rotate(45)\"><rect width=\"6\" height=\"6\" fill=\"#fde3cf\"/>\
    <rect width=\"2\" height=\"6\" fill=\"#d95f0e\"/></pattern></svg>\n";

/// A variable's name and sort.
pub(super) type Labelled = (String, Sort);

pub(super) struct Plot<'a> {
    samples: &'a Samples,
    labels: &'a [Labelled],
    /// The output and its position. Without one, only the regions are drawn.
    output: Option<(usize, &'a Labelled)>,
    /// Its least and its greatest value among the samples.
    extent: Option<(&'a Int, &'a Int)>,
}

/// A number in at most 12 characters.
pub(super) fn tick(value: &Int, sort: Sort) -> String {
    let text = show_value(value, sort);
    let digits = text.trim_start_matches('-');
    match text.len() {
        ..=12 => text,
        _ => format!("≈{}{}.{}e{}", &text[..text.len() - digits.len()], &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

/// Where the `index`-th of `count` equal parts of `length` starts.
fn edge(index: usize, count: usize, length: i64) -> i64 {
    index as i64 * length / count as i64
}

fn middle(index: usize, count: usize, length: i64) -> i64 {
    edge(2 * index + 1, 2 * count, length)
}

fn shade(level: i64) -> String {
    let [r, g, b] = [0, 1, 2].map(|channel| (SHADES[0][channel] * (255 - level) + SHADES[1][channel] * level) / 255);
    format!("fill=\"#{r:02x}{g:02x}{b:02x}\"")
}

impl<'a> Plot<'a> {
    pub fn new(samples: &'a Samples, labels: &'a [Labelled], output: Option<(usize, &'a Labelled)>) -> Plot<'a> {
        let plot = Plot { samples, labels, output, extent: None };
        let values = || samples.outcomes.iter().filter_map(|outcome| plot.value(outcome));
        Plot { extent: values().min().zip(values().max()), ..plot }
    }

    fn value(&self, outcome: &'a Outcome) -> Option<&'a Int> {
        if let Outcome::Ok(values) = outcome { values.get(self.output?.0) } else { None }
    }

    /// A value's place from 0 to `length`, between the least and the greatest.
    fn scaled(&self, value: &Int, length: i64) -> i64 {
        let extent = self.extent.filter(|(low, high)| low < high);
        let place =
            extent.and_then(|(low, high)| (&(value - low) * &Int::new(length)).div_floor(&(high - low)).small());
        place.unwrap_or(length / 2)
    }

    pub fn draw(&self) -> String {
        let axes = &self.samples.axes;
        let mut svg = self.regions() + &rectangle(LEFT, TOP, WIDTH, HEIGHT, "class=\"frame\"");
        for (x, text) in self.ticks(&axes[0], WIDTH) {
            svg += &format!("<path class=\"frame\" d=\"M{} {}v4\"/>\n", LEFT + x, TOP + HEIGHT);
            svg += &label(LEFT + x, TOP + HEIGHT + 17, "middle", &text);
        }
        let name = |axis: &Axis| &self.labels[axis.input.index()].0;
        svg += &label(LEFT + WIDTH / 2, TOP + HEIGHT + 35, "middle", &shortened(name(&axes[0]), 60));
        let title = axes.get(1).map(name).or(self.output.map(|output| &output.1.0));
        svg.extend(title.map(|title| label(LEFT, TOP - 9, "start", &shortened(title, 60))));
        let ticks = axes.get(1).map_or_else(|| self.points(&mut svg), |axis| self.ticks(axis, HEIGHT));
        for (y, text) in ticks {
            svg += &format!("<path class=\"frame\" d=\"M{LEFT} {}h-4\"/>\n", TOP + HEIGHT - y);
            svg += &label(LEFT - 7, TOP + HEIGHT - y + 4, "end", &text);
        }
        let marked = |axis: &Axis, length| axis.marked.map(|index| middle(index, axis.values.len(), length));
        if let Some(x) = marked(&axes[0], WIDTH) {
            let y = axes.get(1).and_then(|axis| marked(axis, HEIGHT)).unwrap_or(0);
            svg += &ring(LEFT + x, TOP + HEIGHT - y);
        }
        svg += &self.key();

        let what = self.output.map_or("The realizable region".into(), |output| code(&output.1.0));
        let place = if axes.iter().all(Axis::is_dense) { "every input shown" } else { "evenly spread inputs only" };
        figure(760, TOP + HEIGHT + 42, &svg, &format!("{what}, from the circuit's value at {place}."))
    }

    /// Up to five places along an axis, with their values.
    fn ticks(&self, axis: &Axis, length: i64) -> Vec<(i64, String)> {
        let count = axis.values.len();
        let mut indices: Vec<usize> = (0..5).map(|part| part * (count - 1) / 4).collect();
        indices.dedup();
        let sort = self.labels[axis.input.index()].1;
        indices.into_iter().map(|index| (middle(index, count, length), tick(&axis.values[index], sort))).collect()
    }

    /// The background. Neighbours in a row that look the same are one rectangle.
    fn regions(&self) -> String {
        let columns = self.samples.axes[0].values.len();
        let rows = self.samples.outcomes.len() / columns;
        let paint = |outcome: &'a Outcome| match outcome {
            Outcome::Unrealizable => "class=\"unrealizable\"".into(),
            Outcome::OutsideAssumptions => "class=\"outside\"".into(),
            Outcome::Ok(_) if self.samples.axes.len() == 1 => "fill=\"none\"".into(),
            Outcome::Ok(_) => shade(self.value(outcome).map_or(127, |value| self.scaled(value, 255))),
        };
        let mut svg = String::from("<g class=\"cells\">\n");
        for (row, outcomes) in self.samples.outcomes.chunks(columns).enumerate() {
            let [bottom, top] = [row, row + 1].map(|row| TOP + HEIGHT - edge(row, rows, HEIGHT));
            let mut column = 0;
            for run in outcomes.iter().map(paint).collect::<Vec<_>>().chunk_by(|a, b| a == b) {
                let [left, right] = [column, column + run.len()].map(|column| LEFT + edge(column, columns, WIDTH));
                svg += &rectangle(left, top, right - left, bottom - top, &run[0]);
                column += run.len();
            }
        }
        svg + "</g>\n"
    }

    /// Draws the output against the one input, and gives the ticks of its values.
    fn points(&self, svg: &mut String) -> Vec<(i64, String)> {
        let height = |value: &Int| 8 + self.scaled(value, HEIGHT - 16);
        let count = self.samples.outcomes.len();
        for (index, outcome) in self.samples.outcomes.iter().enumerate() {
            let Some(value) = self.value(outcome) else { continue };
            let (x, y) = (LEFT + middle(index, count, WIDTH), TOP + HEIGHT - height(value));
            *svg += &format!("<circle class=\"point\" cx=\"{x}\" cy=\"{y}\" r=\"2\"/>\n");
        }
        let Some(((low, high), (_, (_, sort)))) = self.extent.zip(self.output) else { return Vec::new() };
        let mut values: Vec<Int> =
            (0..5).map(|part| low + &(&(high - low) * &Int::new(part)).div_floor(&Int::new(4))).collect();
        values.dedup();
        values.iter().map(|value| (height(value), tick(value, *sort))).collect()
    }

    /// What each shade and mark that occurs stands for.
    fn key(&self) -> String {
        let (mut svg, mut y) = (String::new(), TOP);
        if let (Some((low, high)), Some((_, (name, sort))), 2) = (self.extent, self.output, self.samples.axes.len()) {
            svg += &label(KEY, TOP - 9, "start", &shortened(name, 23));
            for step in 0..16 {
                let level = if low < high { 255 - 17 * step } else { 127 };
                svg += &rectangle(KEY, TOP + 7 * step, 14, 8, &shade(level));
            }
            svg += &label(KEY + 20, TOP + 10, "start", &tick(high, *sort));
            svg += &label(KEY + 20, TOP + 112, "start", &tick(low, *sort));
            y += 132;
        }
        let regions = [
            (Outcome::Unrealizable, "unrealizable", "no outputs exist"),
            (Outcome::OutsideAssumptions, "outside", "outside assumptions"),
        ];
        for (_, class, text) in regions.iter().filter(|region| self.samples.outcomes.contains(&region.0)) {
            svg +=
                &(rectangle(KEY, y, 14, 14, &format!("class=\"{class}\"")) + &label(KEY + 20, y + 11, "start", text));
            y += 22;
        }
        if self.samples.axes[0].marked.is_some() {
            svg += &(ring(KEY + 7, y + 7) + &label(KEY + 20, y + 11, "start", "counterexample"));
        }
        svg
    }
}

fn ring(x: i64, y: i64) -> String {
    format!("<circle class=\"counterexample\" cx=\"{x}\" cy=\"{y}\" r=\"6\"/>\n")
}
