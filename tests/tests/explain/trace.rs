//! `report --spec` ties the lines of a file to the verdict.

use crate::folder::{Folder, assert_has};

/// The rows of the page's tables of parts, with `|` between the cells and `¶` after a comment.
fn rows(folder: &Folder, spec: &str) -> Vec<String> {
    let page = folder.run(&format!("pfns-check report cert.bin --spec {spec}")).exits(0).out;
    let tables = page.split("<div class=\"trace\">").skip(1).map(|rest| rest.split_once("</div>").unwrap().0);
    let plain = |row: &str| {
        let row = row.replace("</td><td>", "|").replace("</p>", "¶").replace("<br>", ": ");
        let text: String = row.split('<').map(|part| part.split_once('>').map_or(part, |parts| parts.1)).collect();
        text.trim().replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
    };
    tables.flat_map(|table| table.split("<tr><td>").skip(1)).map(plain).collect()
}

#[test]
fn each_part_has_its_line_its_comment_and_its_verdict() {
    let folder = Folder::certified(
        "# The title of the file.
input `load #`[2] in 0..9  # amperes
output on[2] : bool
output low, high in 0..20

# REQ-1: the breaker
# must not trip.
require sum(if on[i] then `load #`[i] else 0 for i in 0..1)
    <= 10

# This stands alone.

require low < high and `load #`[0] >= 0 // REQ-2
/* REQ-3 is
   always true. */
require
    1 < 2
maximize on[0], on[1]
example `load #` = [7, 5]: on[0] and not on[1]
",
    );
    let mut found = rows(&folder, "spec.pa");
    let example = found.pop().unwrap();
    let expected = [
        "4|low, high in 0..20|Proved",
        "8|REQ-1: the breaker must not trip.¶sum(if on[i] then `load #`[i] else 0 for i in 0..1)\n<= 10|Proved",
        "13|REQ-2¶low < high and `load #`[0] >= 0|Proved",
        "17|REQ-3 is always true.¶1 < 2|Proved",
        "18|maximize on[0]|Optimal",
        "18|maximize on[1]|Optimal",
        "2|amperes¶`load #`[2] in 0..9|Assumed, not proved",
    ];
    assert_eq!(found, expected);
    assert_has(&example, &["19|", "[7, 5]: on[0] and not on[1]|Holds: on = [true, false], low = "]);
}

#[test]
fn a_sygus_file_is_traced_with_its_warning() {
    let folder = Folder::with("");
    folder.write(
        "half.sl",
        "(set-logic LIA)\n(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 1))))\n(declare-var x Int)\n\
         ;; Exactly half.\n(constraint\n  (= (* 2 (f x)) x)) ; no rounding\n(check-synth)\n",
    );
    folder.run("pfns-certify half.sl").exits(0);
    assert_eq!(rows(&folder, "half.sl"), ["6|Exactly half. no rounding¶(= (* 2 (f x)) x)|Proved where outputs exist"]);
    assert_has(&folder.run("pfns-check report cert.bin --spec half.sl").out, &["<h2>Warnings</h2>\n<pre>half.sl:2:"]);
}

#[test]
fn another_spec_gets_no_page() {
    let folder = Folder::certified("input x\noutput y\nrequire y > x\n");
    folder.write("other.pa", "input x\noutput y\nrequire y < x\n");
    assert_has(
        &folder.run("pfns-check report cert.bin --spec other.pa -o page.html").exits(1).err,
        &["line 3 differs"],
    );
    assert_eq!(folder.read("page.html"), None);
}
