//! The parts of the page that say in words what is proved, and what is not.

use super::html::{code, facts, listing};
use pfns_kernel::{Certificate, Role, Theorem, Totality};
use pfns_terms::assignment::Assignment;
use pfns_terms::circuit::variables;
use pfns_terms::verdict::Verdict;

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

/// The table at the top.
pub(super) fn summary(theorem: &Theorem, verdict: &Verdict) -> String {
    let statement = &theorem.certificate().statement;
    let count = |role| variables(statement, role).count();
    let totality = match verdict.total {
        true => "<strong>Total.</strong> Outputs exist for every input that meets the assumptions.",
        false => "<strong class=\"partial\">Partial.</strong> Some inputs that meet the assumptions have no outputs.",
    };
    let optimality = match verdict.optimal {
        true => "<strong>Optimal.</strong> No outputs that meet the requirements are better.",
        false => "The spec has no objective.",
    };
    let sizes =
        [("inputs", count(Role::Input)), ("outputs", count(Role::Output)), ("hidden outputs", count(Role::Hidden))];
    let listed = |counts: &mut dyn Iterator<Item = (&str, usize)>| {
        counts
            .filter(|entry| entry.1 > 0)
            .map(|(what, count)| format!("{what}: {count}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    facts(&[
        ("Totality", totality.into()),
        ("Optimality", optimality.into()),
        ("Circuit", listed(&mut sizes.into_iter().chain([("gates", verdict.gates)]))),
        ("Proof steps", listed(&mut verdict.rules.iter().copied())),
        ("Statement SHA-256", code(&verdict.digest)),
        ("Checked by", format!("pfns-check {}", env!("CARGO_PKG_VERSION"))),
    ])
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

pub(super) fn totality(theorem: &Theorem) -> String {
    let Certificate { terms, statement, conclusion, .. } = theorem.certificate();
    let Totality::Partial(inputs) = &conclusion.totality else {
        return "<p>The spec is total: realizable is proved to hold at every input.</p>\n".into();
    };
    let input = Assignment::new(statement, terms, Role::Input, inputs).equations();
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
