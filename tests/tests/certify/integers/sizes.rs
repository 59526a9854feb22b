//! Specs far beyond any list of cases get circuits about as small as an engineer's.

use pfns_check::Verdict;
use pfns_tests::certify_text;

fn each(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn names(prefix: &str, count: usize) -> String {
    each(count, ", ", |at| format!("{prefix}{at}"))
}

fn assert_total_within(gates: usize, text: &str) {
    let verdict = Verdict::new(&certify_text(text).theorem);
    assert!(verdict.total && verdict.gates <= gates, "{verdict}for\n{text}");
}

#[test]
fn a_word_is_split_into_its_bits() {
    let sum = each(70, " + ", |at| format!("(if b{at} then 2^{at} else 0)"));
    assert_total_within(150, &format!("input w in 0..2^70 - 1 output {} : bool require w = {sum}", names("b", 70)));
}

#[test]
fn an_attenuator_comes_nearest_to_its_target() {
    let sum = each(24, " + ", |at| format!("(if pad{at} then 25*2^{at} else 0)"));
    assert_total_within(150, &format!("input loss output {} : bool minimize abs({sum} - loss)", names("pad", 24)));
}

#[test]
fn an_adder_in_arithmetic_is_a_circuit() {
    let bit = |name: String| format!("(if {name} then 1 else 0)");
    let stage = |at| {
        let [a, b, c, s] = ["a", "b", "c", "s"].map(|name| bit(format!("{name}{at}")));
        format!("require {a} + {b} + {c} = {s} + 2*{}", bit(format!("c{}", at + 1)))
    };
    let [a, b, s] = ["a", "b", "s"].map(|name| names(name, 24));
    let head = format!("input {a}, {b} : bool output {s}, {} : bool require not c0", names("c", 25));
    assert_total_within(24 * 9, &format!("{head} {}", each(24, " ", stage)));
}

#[test]
fn the_lower_quartile_of_many_samples_exists() {
    let count = |side: &'static str| each(40, " + ", |at| format!("(if t{at} {side} q then 1 else 0)"));
    let head = format!("input {} in -500..500 output q", names("t", 40));
    assert_total_within(900, &format!("{head} require {} >= 10 and {} >= 31", count("<="), count(">=")));
}

#[test]
fn the_middle_of_five_takes_a_dozen_gates() {
    let spec = "input t[5] output m require count(t[i] < m for i in 0..4) <= 2 and count(t[i] > m for i in 0..4) <= 2";
    assert_total_within(12, spec);
}

#[test]
fn a_water_level_fills_many_basins() {
    let held = each(20, " + ", |at| format!("{}*max(0, level - bed{at})", at % 3 + 1));
    let head = format!("input {}, water in 0..1000 output level", names("bed", 20));
    assert_total_within(600, &format!("{head} require {held} <= water maximize level"));
}

#[test]
fn a_tax_table_is_inverted() {
    let bracket = |at: usize| {
        format!(
            "require gross >= {} and gross < {} => {} + {}*gross >= 100*net",
            900 * at,
            900 * (at + 1),
            450 * at * (at + 1),
            100 - at
        )
    };
    assert_total_within(
        250,
        &format!("input net in 0..20000 output gross in 0..35999 {} minimize gross", each(40, " ", bracket)),
    );
}

#[test]
fn a_frame_number_is_found_from_drifting_ticks() {
    let start = |frame: &str| format!("1601*{frame} + (3*{frame}) div 5 - {frame} div 1001");
    assert_total_within(16, &format!("input tick output f require {} <= tick < {}", start("f"), start("(f + 1)")));
}

#[test]
fn the_nearest_free_channel_exists() {
    let head = format!("input {}, wish output channel", names("busy", 16));
    let apart = each(16, " ", |at| format!("require abs(channel - busy{at}) >= 5"));
    assert_total_within(3000, &format!("{head} {apart} minimize abs(channel - wish)"));
}
