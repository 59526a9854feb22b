//! Words a diagnosis: why a spec is partial, and what to try after a run gave up.

use crate::{Diagnosis, Difficulty};
use pfns_check::spec::Place;
use serde_json::{Value, json};

/// The most names in a list, and the most requirements or objectives that a run which gave up shows.
const LISTED: usize = 12;

/// Rows to stand under the verdict's `partial`.
pub fn partial(Diagnosis { conflict, is_minimal, never, condition, .. }: &Diagnosis) -> String {
    let heading = match (conflict.len(), is_minimal) {
        (1, _) => "this requirement cannot hold there:",
        (_, true) => "these requirements cannot hold together there:",
        (_, false) => "these requirements cannot hold together there, and perhaps fewer:",
    };
    let mut text = rows("conflict", std::iter::once(heading.into()).chain(conflict.iter().map(quoted)));
    if *never == Some(true) {
        text += &rows("never", ["no input within the assumptions has outputs".into()]);
    }
    if let Some(condition) = condition {
        text +=
            &rows("realizable", [format!("exactly where {condition}"), "assume that, and the spec is total".into()]);
    }
    text
}

/// Rows for the conflict that ends a losing run.
pub fn last_step(conflict: &[Place]) -> String {
    let heading = match conflict.len() {
        1 => "this requirement cannot hold at the last step:",
        _ => "these requirements cannot hold together at the last step:",
    };
    rows("conflict", std::iter::once(heading.into()).chain(conflict.iter().map(quoted)))
}

/// Rows that say how far the search of a game got.
pub fn unsettled(rounds: u64, flags: &[&str]) -> String {
    let reached = format!("some controller lasts {rounds} steps; none is shown to last for ever");
    let ways = ["bound each state in a requirement", "leave out an objective, which needs the whole winning set"];
    rows("reached", [reached]) + &rows("try", flags.iter().chain(&ways).map(|&way| way.into()))
}

/// Each requirement with its line.
pub fn requirements_json(places: &[Place]) -> Value {
    places.iter().map(|place| json!({ "line": place.line, "requirement": place.text })).collect()
}

/// Adds a diagnosis to a verdict's JSON.
pub fn add_partial(json: &mut Value, diagnosis: &Diagnosis) {
    json["conflict"] = requirements_json(&diagnosis.conflict);
    json["conflict_minimal"] = diagnosis.is_minimal.into();
    json["never"] = diagnosis.never.into();
    json["realizable"] = diagnosis.condition.as_deref().into();
}

/// Lines to stand under the cause of giving up. `flags` are the ways out that the command line offers.
pub fn hard(difficulty: &Difficulty, flags: &[&str]) -> String {
    let Difficulty { outputs, requirements, objectives, unranged, .. } = difficulty;
    let mut text = rows("hard", (!outputs.is_empty()).then(|| listed(outputs, LISTED)));
    for (label, places) in [("under", requirements), ("optimizing", objectives)] {
        let more = (places.len() > LISTED).then(|| format!("and {} more", places.len() - LISTED));
        text += &rows(label, places.iter().take(LISTED).map(quoted).chain(more));
    }
    let range = (!unranged.is_empty()).then(|| format!("give a range, `in LO..HI`, to {}", listed(unranged, LISTED)));
    let narrow = unranged.is_empty().then_some("narrow the ranges, or try a smaller size of the same spec first");
    let order = match objectives.len() {
        0 => None,
        1 => Some("rank the outputs, as in `maximize a, b`, in place of a weighted sum; or leave the objective out"),
        _ => Some("change the order of the objectives, those on single outputs first; or leave the last ones out"),
    };
    let advice = range.as_deref().into_iter().chain(narrow).chain(order).chain(flags.iter().copied());
    text + &advice.map(|advice| format!("  help: {advice}\n")).collect::<String>()
}

/// At most `most` of the names, and the count of the others.
pub fn listed(names: &[String], most: usize) -> String {
    match names.split_at_checked(most) {
        Some((first, others)) if !others.is_empty() => format!("{} and {} more", first.join(", "), others.len()),
        _ => names.join(", "),
    }
}

fn quoted(place: &Place) -> String {
    format!("line {}: {}", place.line, place.text)
}

/// Lines in the verdict's layout, the first with `label` in front.
fn rows(label: &str, lines: impl IntoIterator<Item = String>) -> String {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("  {label:<12}{line}\n")).collect()
}
