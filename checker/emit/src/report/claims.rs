//! The parts of the page that say in words what is proved, and what is not.

use super::html::{code, escape, facts, listing, shortened};
use pfns_kernel::{Certificate, Role, Totality};
use pfns_terms::Checked;
use pfns_terms::assignment::listed;
use pfns_terms::circuit::variables;
use pfns_terms::vacuity::Vacuity;
use pfns_terms::verdict::Verdict;

/// The most characters of the counterexample at the top of the page. Its own section has it whole.
const ALERT_WIDTH: usize = 300;

pub(super) const TRUSTED: &str = "<ul>
<li>That the spec above says what you mean, and that its assumptions hold in use.</li>
<li>The kernel, <code>pfns-kernel</code>, which checked every step; the parts of <code>pfns-check</code> that decode the \
certificate, read specs and print this page; and the libraries, compiler and machine that they run on.</li>
<li>For emitted C or Rust: the emitter and your compiler. The theorem is about unbounded integers; the code reports an \
overflow where 64 bits do not suffice.</li>
</ul>
<p>Whatever made the certificate is not trusted: not <code>pfns-certify</code>, nor any solver, nor the author of an \
audited controller.</p>
";

/// The words in the heading and the title, and their class.
pub(super) fn stamp(verdict: &Verdict, vacuity: Option<&Vacuity>) -> (&'static str, &'static str) {
    match (verdict.total, vacuity.is_some_and(Vacuity::excludes_every_input)) {
        (false, _) => ("VERIFIED, PARTIAL", "verdict caveat"),
        (true, true) => ("VERIFIED, VACUOUS", "verdict caveat"),
        (true, false) => ("VERIFIED", "verdict"),
    }
}

/// What no reader may miss: that the controller is partial, or that its spec asks for nothing.
pub(super) fn alerts(theorem: Checked, vacuity: Option<&Vacuity>) -> String {
    let alert = |title: &str, text: String| format!("<p class=\"alert\"><strong>{title}</strong> {text}</p>\n");
    let partial = counterexample(theorem).map(|input| {
        let text = match input.is_empty() {
            true => "The spec has no inputs, and no outputs meet it.".into(),
            false => format!(
                "At some inputs that meet the assumptions, no outputs meet the requirements, and the circuit's values \
                 must not be used. One such input is {}.",
                code(&shortened(&input.join(", "), ALERT_WIDTH))
            ),
        };
        alert("This controller is partial.", text)
    });
    let vacuous = vacuity.map(|vacuity| alert("Warning:", escape(&vacuity.to_string()) + "."));
    partial.into_iter().chain(vacuous).collect()
}

/// The input that has no outputs, as equations.
fn counterexample(theorem: Checked) -> Option<Vec<String>> {
    let Certificate { terms, statement, conclusion, .. } = theorem.certificate();
    let Totality::Partial(inputs) = &conclusion.totality else { return None };
    Some(listed(statement, terms, Role::Input, inputs))
}

/// The table at the top.
pub(super) fn summary(theorem: Checked, verdict: &Verdict) -> String {
    let statement = &theorem.certificate().statement;
    let count = |role| variables(statement, role).count();
    let (state, is_game) = (theorem.memories().len(), theorem.is_game());
    let totality = match verdict.total {
        true if is_game => {
            "<strong>Realizable.</strong> The controller meets the requirements at every step of every run."
        }
        true => "<strong>Total.</strong> Outputs exist for every input that meets the assumptions.",
        false => "<strong class=\"partial\">Partial.</strong> Some inputs that meet the assumptions have no outputs.",
    };
    let optimality = match verdict.optimal {
        true if is_game => "<strong>Optimal.</strong> No outputs from which they can be kept for ever are better.",
        true => "<strong>Optimal.</strong> No outputs that meet the requirements are better.",
        false => "The spec has no objective.",
    };
    let sizes = [
        ("inputs", count(Role::Input) - state),
        ("state variables", state),
        ("outputs", count(Role::Output)),
        ("hidden outputs", count(Role::Hidden)),
        ("gates", verdict.gates),
    ];
    let heading = if is_game { "Realizability" } else { "Totality" };
    table(&[(heading, totality.into()), ("Optimality", optimality.into()), ("Circuit", counted(&sizes))], verdict)
}

/// The `rows`, and then the facts of any proof.
pub(super) fn table(rows: &[(&str, String)], verdict: &Verdict) -> String {
    let proof = [
        ("Proof steps", counted(&verdict.rules)),
        ("Statement SHA-256", code(&verdict.digest)),
        ("Checked by", format!("pfns-check {}", env!("CARGO_PKG_VERSION"))),
    ];
    facts(&[rows, &proof].concat())
}

fn counted(counts: &[(&str, usize)]) -> String {
    let shown = counts.iter().filter(|entry| entry.1 > 0).map(|(what, count)| format!("{what}: {count}"));
    shown.collect::<Vec<_>>().join(", ")
}

/// How the proof is made up, if it is a chain.
pub(super) fn links(theorem: Checked) -> String {
    let Some(chain) = theorem.chain().filter(|chain| chain.links.len() > 1) else { return String::new() };
    let bounding: u64 = chain.eliminations.iter().copied().map(u64::from).sum();
    let quantifiers = if bounding > 0 { format!(", {bounding} of them about the quantifiers") } else { String::new() };
    format!(
        "<p>The proof is a chain of {} theorems{quantifiers}. This section is about the one that holds the circuit.</p>\n",
        chain.links.len()
    )
}

pub(super) fn theorem(verdict: &Verdict) -> String {
    let optimal = "<li>If realizable(x) holds, no outputs that meet the requirements are better than C(x), comparing the \
        objectives in their order.</li>\n";
    format!(
        "<p>The certificate holds the spec, a circuit C and a condition realizable. For every input x that meets the \
         assumptions, over all the integers:</p>\n<ol>\n\
         <li>If realizable(x) holds, the outputs C(x) meet every requirement.</li>\n\
         <li>If it does not hold, no outputs at all meet the requirements.</li>\n{}</ol>\n",
        if verdict.optimal { optimal } else { "" }
    )
}

pub(super) fn totality(theorem: Checked) -> String {
    let Some(input) = counterexample(theorem) else {
        return "<p>The spec is total: realizable is proved to hold at every input.</p>\n".into();
    };
    let place = if input.is_empty() { "." } else { " at this input, which meets the assumptions:" };
    let partial = "The spec is <strong class=\"partial\">partial</strong>. No outputs meet the requirements";
    format!("<p>{partial}{place}</p>\n{}", listing(&input.join("\n")))
}

pub(super) fn checking_again(file: &str, verdict: &Verdict) -> String {
    // The reader may paste the line into a shell.
    let plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    let file = if !file.is_empty() && !file.starts_with('-') && file.chars().all(plain) { file } else { "CERT" };
    let total = if verdict.total { " --require-total" } else { "" };
    format!(
        "<p>This page is not the evidence; the certificate is. With your own copy of the spec as <code>SPEC</code>, run</p>\n\
         {}<p>It must exit 0 and print the digest {}.</p>\n",
        listing(&format!("pfns-check {file} --spec SPEC{total}")),
        code(&verdict.digest)
    )
}
