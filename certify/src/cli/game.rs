//! Certifies a spec with state, and shows its invariant or a losing run.

use super::arguments::{Common, Destination};
use super::deliver::tell;
use super::failure::{Failure, NO};
use super::stats::Stats;
use super::{explain, watch};
use crate::{Error, Options, TraceStep};
use pfns_check::assignment::{Assignment, show_value};
use pfns_check::game::Sides;
use pfns_check::spec::{Spec, Trials};
use pfns_check::{Checked, Verdict, emit, names, output};
use pfns_kernel::{Int, Kind, Role, TermId};
use pfns_terms::circuit::variables;
use serde_json::{Value, json};
use std::time::{Duration, Instant};

/// The most steps that are shown at each end of a run.
const STEPS_SHOWN: usize = 12;
const INDENT: &str = "              ";

/// Whatever can fail comes before the certificate is written.
pub fn certify(
    spec: &'static Spec,
    reading: Duration,
    options: &Options,
    destination: &Destination,
    common: &Common,
) -> Result<(), Failure> {
    let start = Instant::now();
    let game = Box::leak(Box::new(watch::watched(spec, options, common, || crate::certify_game(spec, options))?));
    if destination.stats {
        Stats::of_game(game).print(&options.progress, reading, start.elapsed());
    }
    common.warnings.give(&game.stall)?;
    let won = Checked::of_chain(&game.theorem);
    let verdict = won.map(Verdict::of).or_else(|| Verdict::of_lost_game(&game.theorem));
    let verdict = verdict.ok_or_else(|| Error::Internal("the game is neither won nor lost".into()))?;
    let trials = won.map(|controller| Trials::run(controller, spec, &common.limits)).transpose()?;
    if let Some(message) = trials.as_ref().and_then(Trials::failure) {
        return Err(Failure { code: NO, message });
    }
    let (path, run) = (destination.output.to_string_lossy(), Run::new(spec, &game.trace));
    let summary = if common.json {
        let mut json = verdict.to_json();
        json["verdict"] = "certified".into();
        json["examples"] = trials.as_ref().map_or(0, Trials::held).into();
        json["certificate"] = path.into();
        match won {
            Some(controller) => json["invariant"] = emit::invariant(controller).into(),
            None => (json["trace"], json["conflict"]) = (run.to_json(), explain::requirements_json(&game.conflict)),
        }
        output::json_line(&json)
    } else {
        let details = match won {
            Some(controller) => emit::invariant_rows(controller).unwrap_or_default(),
            None => run.table() + &explain::last_step(&game.conflict),
        };
        let (file, trials) = (names::escape(&path), trials.as_ref().map(Trials::to_string).unwrap_or_default());
        format!("CERTIFIED: wrote {file}\n{verdict}{details}{trials}To verify it: pfns-check {file} --spec SPEC\n")
    };
    output::write(&destination.output, &game.bytes)
        .map_err(|error| Failure::unwritable(&destination.output, &error))?;
    tell(&summary, destination)
}

/// A run from the initial state, with the spec's names.
pub struct Run<'a> {
    spec: &'a Spec,
    steps: &'a [TraceStep],
    sides: Sides,
    outputs: Vec<TermId>,
}

impl<'a> Run<'a> {
    /// `steps` must be a run of `spec`.
    pub fn new(spec: &'a Spec, steps: &'a [TraceStep]) -> Run<'a> {
        let memories = if let Kind::Game(memories) = &spec.kind { &memories[..] } else { &[] };
        let outputs = variables(&spec.statement, Role::Output).collect();
        Run { spec, steps, sides: Sides::new(&spec.statement, memories), outputs }
    }

    /// Each step's `state`, `inputs` and `outputs`.
    pub fn to_json(&self) -> Value {
        let Spec { statement, terms, .. } = self.spec;
        let named =
            |ids: &[TermId], values: &[Int]| Assignment::of(statement, terms, ids.iter().copied(), values).to_json();
        let entry = |step: &TraceStep| {
            let outputs = step.outputs.as_ref().map(|values| named(&self.outputs, values));
            json!({ "state": named(&self.sides.state, &step.state), "inputs": named(&self.sides.inputs, &step.inputs), "outputs": outputs })
        };
        self.steps.iter().map(entry).collect()
    }

    /// A row for each variable and a column for each step, since a spec may have many variables.
    pub fn table(&self) -> String {
        let count = self.steps.len();
        let shown: Vec<usize> = (0..count).filter(|&at| at < STEPS_SHOWN || at + STEPS_SHOWN >= count).collect();
        let mut rows = vec![self.row("step".into(), &shown, |at| (at + 1).to_string())];
        let names = names::show_variables(&self.spec.statement);
        let groups: [(&str, &[TermId], Values); 3] = [
            ("state", &self.sides.state, |step| Some(&step.state)),
            ("input", &self.sides.inputs, |step| Some(&step.inputs)),
            ("output", &self.outputs, |step| step.outputs.as_ref()),
        ];
        for (role, ids, values) in groups {
            for (position, id) in ids.iter().enumerate() {
                let sort = self.spec.terms[id.index()].sort();
                let cell = |at: usize| {
                    values(&self.steps[at]).map_or("?".into(), |values| show_value(&values[position], sort))
                };
                rows.push(self.row(format!("{role} {}", names[id.index()]), &shown, cell));
            }
        }
        format!("  run         {}\n", aligned(&rows).join(&format!("\n{INDENT}")))
    }

    fn row(&self, title: String, shown: &[usize], cell: impl Fn(usize) -> String) -> Vec<String> {
        let mut row: Vec<String> = std::iter::once(title).chain(shown.iter().map(|&at| cell(at))).collect();
        if shown.len() < self.steps.len() {
            row.insert(1 + STEPS_SHOWN, "…".into());
        }
        row
    }
}

/// Picks the values of one role from a step, if it has them.
type Values = fn(&TraceStep) -> Option<&Vec<Int>>;

/// Titles to the left, and values to the right of their columns.
fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let values = row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("{:<width$}", row[0], width = widths[0]) + &values.collect::<String>()
    };
    rows.iter().map(line).collect()
}
