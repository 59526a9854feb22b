//! What `auto` picks.

use super::{bookings, departures, repeat, uses, verdict};
use pfns_certify::Method::{Auto, General, Interval, Psynf};

#[test]
fn many_bookings_get_a_network() {
    let text = bookings(200, "y = 0 (mod 15)");
    let auto = verdict(&text, Auto);
    assert_eq!((uses(&auto, "interval"), auto.gates), (1, verdict(&text, Interval).gates));
}

#[test]
fn each_independent_part_has_its_own_engine() {
    let text = format!("{} output a, b require a >= 0 and b >= 0 and 5a + 8b = first", bookings(50, "true"));
    let parts = pfns_tests::certify_text(&text).parts;
    assert_eq!(parts.iter().map(|part| part.engine).collect::<Vec<_>>(), ["interval", "general"]);
}

#[test]
fn cheap_taming_is_done() {
    let symbolic = verdict(&bookings(50, "y = first (mod 2^500)"), Auto);
    let negated = verdict(&bookings(50, "y = 0 (mod 15) and y != 0 (mod 60)"), Auto);
    assert_eq!([symbolic, negated].map(|verdict| uses(&verdict, "interval")), [1, 3]);
}

#[test]
fn distances_are_lifted() {
    let (inputs, apart) = (repeat(60, "x#", ", "), repeat(60, "abs(y - x#) >= 4", " and "));
    let verdict = verdict(&format!("input n, {inputs} output y require 0 <= y <= n and {apart}"), Auto);
    assert_eq!(uses(&verdict, "interval"), 1);
}

#[test]
fn a_max_beats_its_network() {
    let (inputs, above, among) =
        (repeat(300, "x#", ", "), repeat(300, "y >= x#", " and "), repeat(300, "y = x#", " or "));
    let text = format!("input cap, {inputs} output y require {above} require {among}");
    assert_eq!(verdict(&text, Auto).gates, 299);
    let capped = format!("{text} require y <= cap");
    assert_eq!(verdict(&capped, Auto).gates, verdict(&capped, General).gates);
}

#[test]
fn open_ends_beat_their_networks() {
    let text = departures(150, &repeat(150, "y#", ", "));
    let auto = verdict(&text, Auto);
    assert!(auto.total && 2 * auto.gates < verdict(&text, Psynf).gates, "{auto}");
}
