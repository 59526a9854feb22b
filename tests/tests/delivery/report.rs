//! The report says what the theorem says, and nothing in a certificate can make it say more.

use crate::theorem;
use pfns_check::limits::Limits;
use pfns_check::terms::{Builder, LinearExt};
use pfns_check::{Theorem, Verdict, emit, report};
use pfns_kernel::{Affine, Cause, Gates, Int, Interval, Linear, Local, Node, Step, Term, TermId, Terms};
use pfns_tests::{certify_text, command};

fn page(theorem: &Theorem) -> String {
    report(theorem, "cert.bin", &Limits::default()).unwrap()
}

/// What a reader sees: cells end in `|`, and other tags are gone.
fn text(html: &str) -> String {
    let html = html.replace("</td>", "|").replace("</th>", "|");
    let plain: String = html.split('<').map(|part| part.split_once('>').map_or(part, |parts| parts.1)).collect();
    plain.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

#[track_caller]
fn assert_shows(html: &str, parts: &[&str]) {
    let text = text(html.split_once("<body>").unwrap().1);
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
}

#[test]
fn a_total_spec() {
    let theorem = theorem("total.pa", "input a, b, c output y require y = max(a, b) + c");
    let (html, certificate) = (page(&theorem), theorem.certificate());
    let spec = emit::spec(&certificate.terms, &certificate.statement);
    let command = "pfns-check cert.bin --spec SPEC --require-total";
    assert_shows(&html, &["Total.", spec.trim(), "y := c + max(a, b)", "#1: max(a, b)", command]);
    assert_shows(&html, &[&Verdict::new(&theorem).digest, "What is trusted", "no objective"]);
    assert!(!html.contains("class=\"alert") && !html.contains("Partial"));
}

#[test]
fn one_input_is_plotted_with_its_counterexample() {
    let html = page(&theorem("partial.pa", "input x in 0..9 output y assume x != 2 require y = 2x and x != 7"));
    assert_shows(&html, &["Partial.", "\nx = 7\n", "every input shown", "--spec SPEC\n"]);
    // Ten columns of 46, from 100; values from 0 at height 258 to 18 at height 34.
    let marks = [
        r#"<rect x="422" y="26" width="46" height="240" class="unrealizable"/>"#,
        r#"<rect x="192" y="26" width="46" height="240" class="outside"/>"#,
        r#"class="counterexample" cx="445""#,
        r#"class="point" cx="123" cy="258""#,
        r#"class="point" cx="537" cy="34""#,
    ];
    marks.iter().for_each(|mark| assert!(html.contains(mark), "no {mark} in\n{html}"));
    assert_eq!(html.matches("class=\"point\"").count(), 8);
}

#[test]
fn two_inputs_are_a_map_with_the_second_upwards() {
    let html = page(&theorem("map.pa", "input a, b : bool output y require y = (if a then 1 else 0) and (a => b)"));
    let cells = [
        r##"<rect x="100" y="146" width="230" height="120" fill="#e4f0fb"/>"##,
        r##"<rect x="330" y="146" width="230" height="120" class="unrealizable"/>"##,
        r##"<rect x="330" y="26" width="230" height="120" fill="#123c78"/>"##,
    ];
    cells.iter().for_each(|cell| assert!(html.contains(cell), "no {cell} in\n{html}"));
}

#[test]
fn more_inputs_are_sliced_along_those_that_matter() {
    let spec = "input idle, a, spare, b in 0..10 output y, z require y = a + b and z = max(idle, spare)";
    let html = page(&theorem("slices.pa", spec));
    assert_shows(&html, &["as in this input: idle = 5, a = 5, spare = 5, b = 5."]);
    let figures: Vec<&str> = html.split("<figure>").skip(1).collect();
    for (figure, [across, upwards, greatest]) in figures.iter().zip([["a", "b", "20"], ["idle", "spare", "10"]]) {
        let labels =
            [format!("\"middle\">{across}<"), format!("\"start\">{upwards}<"), format!("\"start\">{greatest}<")];
        labels.iter().for_each(|label| assert!(figure.contains(label), "no {label} in\n{figure}"));
    }

    let html = page(&theorem("partial.pa", "input a, b, c in 0..3 output y require y = a and b + c < 6"));
    assert_shows(&html, &["as in the counterexample: a = ", "b = 3, c = 3.", "no outputs exist"]);
}

#[test]
fn a_caveat_comes_before_everything_else() {
    let table = [
        ("input x in 0..9 output y require 2y = x", "VERIFIED, PARTIAL", "This controller is partial."),
        ("input x in 9..0 output y require y = x", "VERIFIED, VACUOUS", "the range 9..0 of x is empty"),
    ];
    for (spec, stamp, alert) in table {
        let html = page(&theorem("caveat.pa", spec));
        assert!(html.contains(&format!("<title>{stamp}")));
        assert_shows(html.split_once("<table").unwrap().0, &[stamp, alert]);
    }
}

#[test]
fn odd_shapes_get_a_page() {
    let chain: String = (1..200).map(|n| format!("let s{n} = max(s{0}, {n} - s{0})\n", n - 1)).collect();
    let table = [
        ("output y require y > 3 and y < 3", "No outputs meet the requirements."),
        ("input x require x > 0", "The realizable region"),
        ("input x output y assume x > 5 and x < 2 require y = x", "Total."),
        ("input x, z in 4..4 output y require y = x", "every input shown"),
        ("input x in 0..10^40 output y require y = -x", "≈-1.00e40"),
        ("input x output y require exists k: y = 3k and x <= y < x + 3", "# hidden"),
        (&format!("input s0 output y {chain} require y = s199"), "too large to draw"),
    ];
    for (spec, expected) in table {
        let html = page(&theorem("odd.pa", spec));
        assert_shows(&html, &[expected]);
        assert!(html.len() < 100_000, "{spec}");
    }
}

#[test]
fn names_stay_text() {
    let (first, second) = ("</pre></text><script>alert(1)</script>", "\u{202e}\u{1b}&lt;");
    let spec = format!(
        "(declare-const |{first}| Int) (declare-const |{second}| Int)
         (assert (exists ((|<img src=x>| Int)) (< |{first}| |<img src=x>| |{second}|)))"
    );
    let html = report(&theorem("names.smt2", &spec), "a;b<i>.bin", &Limits::default()).unwrap();
    assert_shows(&html, &[first, "`\\u{202e}\\u{1b}&lt;`", "pfns-check CERT --spec"]);
    ["<script", "<img", "<i>", "\u{202e}", "\u{1b}", "href"]
        .iter()
        .for_each(|bad| assert!(!html.contains(bad), "{bad}"));
}

#[test]
fn the_work_limit_bounds_the_page() {
    let mut limits = Limits::default();
    limits.work = 5_000;
    let small = theorem("small.pa", "input a, b output y require y = max(a, b)");
    assert_shows(&report(&small, "cert.bin", &limits).unwrap(), &["There is no plot"]);
    let long = theorem("long.pa", &format!("input {0} output y require y = {0}", "n".repeat(2_000)));
    assert!(report(&long, "cert.bin", &limits).unwrap_err().to_string().contains("--max-work"));
}

/// Lists the gates that a witness rule builds.
struct Recorder(Builder, Vec<TermId>);

impl Terms for Recorder {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        self.0.term(id)
    }

    fn spend(&self, _: u64) -> Result<(), Cause> {
        Ok(())
    }
}

impl Gates for Recorder {
    fn gate(&mut self, term: Term) -> Result<TermId, Cause> {
        self.1.push(self.0.raw(term));
        Ok(self.1[self.1.len() - 1])
    }
}

#[test]
fn each_witness_is_shown_from_its_step() {
    let mut certificate = certify_text("input x output y, z require y = x and z = x").theorem.certificate().clone();
    let mut gates = Recorder(Builder::from_terms(&certificate.terms), Vec::new());
    let [x, y, z] = [0, 1, 2].map(|id| Linear::term(TermId(id)));
    let above = gates.0.le(&x, &y.times(&Int::new(2)));
    let below = gates.0.le(&y, &x.clone().offset(&Int::new(9)));
    let other = gates.0.le(&y, &z);
    let (both, all) = (gates.0.and(vec![above, below]), gates.0.and(vec![above, other]));
    let residue = gates.0.int(Linear::constant(Int::new(3)));

    let unknowns = vec![(TermId(1), vec![Int::new(-2), Int::ZERO], Int::new(6))];
    let affine = Affine { rows: vec![above, below], unknowns, denominator: Int::new(4) };
    affine.build(&mut gates).unwrap();
    certificate.steps.push(Step::Affine(Box::new(affine), std::mem::take(&mut gates.1)));
    let nodes = vec![Node::Bound(above.min(below)), Node::Bound(above.max(below)), Node::Connective(both)];
    let interval = Interval { unknown: TermId(1), modulus: Int::new(7), residue, point: residue, nodes };
    interval.build(&mut gates).unwrap();
    certificate.steps.push(Step::Interval(Box::new(interval), std::mem::take(&mut gates.1)));
    let local = Local { nodes: vec![other, all] };
    local.build(&mut gates).unwrap();
    certificate.steps.push(Step::Local(local, gates.1));
    certificate.terms = gates.0.into_terms();

    let html = page(&pfns_kernel::verify(certificate, u64::MAX).unwrap());
    assert_shows(&html, &["Affine map 1", "2*y >= x|-x|-1/2|", "y <= x + 9|x + 9|0|", "Offset d||3/2|"]);
    assert_shows(
        &html,
        &["Interval network 1", "y, among those congruent to 3 modulo 7", "bounds: 2, min and max gates: 3"],
    );
    assert_shows(&html, &["PSyNF level 1", "Outputs dropped|z|", "Atoms made true|z >= y|", "After|2*y >= x|"]);
}

#[test]
fn the_command_writes_nothing_from_a_rejected_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let certified = certify_text("input x output y require y > x");
    let run = |arguments: &[&str], bytes: &[u8]| {
        std::fs::write(folder.path().join("cert.bin"), bytes).unwrap();
        let output =
            command("pfns-check").args(arguments).args(["cert.bin", "-o", "out"]).current_dir(&folder).output();
        (output.unwrap().status.code(), std::fs::read_to_string(folder.path().join("out")).ok())
    };
    let commands: [(&[&str], String); 3] = [
        (&["report"], page(&certified.theorem)),
        (&["emit", "c"], emit::c(&certified.theorem, "pfns")),
        (&["emit", "rust"], emit::rust(&certified.theorem)),
    ];
    let mut forged = certified.theorem.certificate().clone();
    forged.realizable = !forged.realizable;
    for (arguments, _) in &commands {
        assert_eq!(run(arguments, &pfns_check::format::encode(&forged)), (Some(1), None));
    }
    for (arguments, expected) in commands {
        assert_eq!(run(arguments, &certified.bytes), (Some(0), Some(expected)));
    }
}
