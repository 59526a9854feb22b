//! Ties each part of a spec's file, with its line and its comment, to what the theorem says of it.

use super::html::{code, escape, grid, listing, section};
use pfns_kernel::Int;

/// A spec's file, as far as a report shows it. The caller vouches that the theorem is about that spec.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// The file's name.
    pub file: String,
    /// What is assumed.
    pub assumptions: Vec<Excerpt>,
    /// What is required.
    pub requirements: Vec<Excerpt>,
    /// The objectives, the first one first.
    pub objectives: Vec<Excerpt>,
    /// The examples. Each has held.
    pub examples: Vec<Example>,
    /// The reader's warnings.
    pub warnings: Vec<String>,
}

/// A part of a spec's file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    /// Where it starts, from 1.
    pub line: usize,
    /// What is written.
    pub text: String,
    /// The comment that goes with it, if it is not empty.
    pub comment: String,
}

/// An example that has held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// As it is written.
    pub excerpt: Excerpt,
    /// Each input's value, in the order of declaration.
    pub inputs: Vec<Int>,
    /// What the circuit gives there, as text.
    pub outputs: String,
}

/// What the theorem says of the requirements.
#[derive(Clone, Copy)]
pub(super) enum Standing {
    Total,
    Partial,
    /// A game's are met at every step.
    Won,
    /// No controller meets a game's.
    Lost,
}

impl Trace {
    /// The sections that show the file.
    pub(super) fn sections(&self, standing: Standing) -> String {
        let (class, proved, optimal) = match standing {
            Standing::Total | Standing::Won => ("proved", "Proved", "Optimal"),
            Standing::Partial => ("partial", "Proved where outputs exist", "Optimal where outputs exist"),
            Standing::Lost => ("partial", "Not all can be kept", "No controller"),
        };
        let [proved, optimal] = &[proved, optimal].map(|words| format!("<strong class=\"{class}\">{words}</strong>"));
        let claim = match standing {
            Standing::Total => "Each requirement is met at every input that meets the assumptions",
            Standing::Partial => {
                "Each requirement is met at every input that meets the assumptions and has outputs. Where there are \
                 none, the requirements cannot all be met"
            }
            Standing::Won => "Each requirement is met at every step, for as long as the assumptions have held",
            Standing::Lost => "No controller meets all its requirements at every step",
        };
        let introduction = format!(
            "<p>{} is the spec that was proved. {claim}.</p>\n\
             <p class=\"note\">Text and comments are the file's. No comment is checked.</p>\n",
            code(&self.file)
        );
        let requirements = [
            introduction,
            table("Requirement", self.requirements.iter().map(|part| row(part, proved))),
            table("Objective", self.objectives.iter().map(|part| row(part, optimal))),
            table("Assumption", self.assumptions.iter().map(|part| row(part, "Assumed, not proved"))),
        ];
        let held = |example: &Example| {
            row(&example.excerpt, &format!("<strong class=\"proved\">Holds</strong><br>{}", code(&example.outputs)))
        };
        section("Requirements", &requirements.concat())
            + &section("Examples", &table("Example", self.examples.iter().map(held)))
    }
}

/// The section of warnings; nothing without any.
pub(super) fn warnings(warnings: &[String]) -> String {
    section("Warnings", &warnings.iter().map(|warning| listing(warning)).collect::<String>())
}

/// `verdict` is HTML.
fn row(Excerpt { line, text, comment }: &Excerpt, verdict: &str) -> Vec<String> {
    let comment = if comment.is_empty() { String::new() } else { format!("<p class=\"note\">{}</p>", escape(comment)) };
    vec![line.to_string(), comment + &code(text), verdict.into()]
}

/// Nothing without rows.
fn table(kind: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    let (head, rows) = (["Line", kind, "Verdict"].map(String::from), rows.collect::<Vec<_>>());
    if rows.is_empty() { String::new() } else { format!("<div class=\"trace\">\n{}</div>\n", grid(&head, &rows)) }
}
