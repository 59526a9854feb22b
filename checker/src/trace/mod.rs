//! The parts of a spec's file, as a report quotes them.

mod excerpt;

use crate::assignment::listed;
use crate::emit::{Example, Excerpt, Trace};
use crate::spec::{Place, Spec, Trials};
use excerpt::File;
use pfns_kernel::Role;

/// What a report shows of the file `name`, which holds `spec`. The examples in `trials` must have held.
pub fn trace(name: String, spec: &Spec, trials: &Trials) -> Trace {
    let Spec { statement, assumptions, requirements, absorbed, objectives, warnings, .. } = spec;
    let (file, mut trace) = (File::new(&spec.text), Trace::default());
    trace.file = name;
    trace.assumptions = excerpts(&file, assumptions.iter().map(|entry| (&entry.1, "")));
    let requirements = requirements.iter().map(|entry| &entry.1).chain(absorbed);
    trace.requirements = excerpts(&file, requirements.map(|place| (place, "")));
    let keywords = statement.objectives.iter().map(|goal| if goal.maximize { "maximize " } else { "minimize " });
    trace.objectives = excerpts(&file, objectives.iter().zip(keywords));
    trace.warnings = warnings.iter().map(ToString::to_string).collect();
    for (example, outcome) in spec.examples.iter().zip(&trials.outcomes) {
        let outputs = listed(statement, &spec.terms, Role::Output, outcome.outputs().unwrap_or_default()).join(", ");
        trace.examples.push(Example {
            excerpt: file.excerpt(&example.place, ""),
            inputs: example.inputs.clone(),
            outputs,
        });
    }
    trace
}

/// Each place after its keyword, in the order of the file.
///
/// A declaration or a generator states many parts in one stretch, which is quoted once.
fn excerpts<'a>(file: &File, places: impl Iterator<Item = (&'a Place, &'a str)>) -> Vec<Excerpt> {
    let mut places: Vec<(&Place, &str)> = places.collect();
    places.sort_by_key(|entry| entry.0.bytes.start);
    places.dedup_by_key(|entry| entry.0.bytes.end);
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (place, keyword) in places {
        let mut excerpt = file.excerpt(place, keyword);
        // The first part of a line has the line's comment.
        if excerpts.last().is_some_and(|last| last.line == excerpt.line) {
            excerpt.comment.clear();
        }
        excerpts.push(excerpt);
    }
    excerpts
}
