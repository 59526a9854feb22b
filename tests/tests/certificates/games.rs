//! The kernel's rules for games, on chains whose links are written out as specs.

use crate::chains::{assert_rejected, golden};
use pfns_certify::{Minimize, Options};
use pfns_kernel::{Certificate, Chain, Int, Kind, Linear, Memory, Region, Term, TermId, Value, verify_chain};
use pfns_tests::read_text;

/// The first variable is the state. The controller moves it by `u`.
const STEER: &str = "input s  output u";

fn link(text: &str) -> Certificate {
    proved(&read_text(text))
}

fn proved(spec: &pfns_check::spec::Spec) -> Certificate {
    let mut options = Options::default();
    options.minimize = Minimize::Off;
    pfns_certify::certify(spec, &options).unwrap().theorem.certificate().clone()
}

/// The link that `constant` ≤ 0, which a reader would fold.
fn start(constant: i64) -> Certificate {
    let mut spec = read_text("input s  require true");
    spec.statement.requirements = TermId(spec.terms.len() as u32).lit();
    spec.terms.push(Term::Le(Linear::constant(Int::new(constant))));
    proved(&spec)
}

fn region(formula: &str) -> Region {
    let spec = read_text(&format!("{STEER} require {formula}"));
    Region { terms: spec.terms, holds: spec.statement.requirements }
}

/// A game without links, in which the first variable starts at `initial` and grows by the second.
fn game(spec: &str, initial: i64) -> Chain {
    let mut question = read_text(spec).question();
    let at = question.terms.len() as u32;
    let sum = Linear { terms: vec![(TermId(0), Int::ONE), (TermId(1), Int::ONE)], constant: Int::ZERO };
    question.terms.extend([Term::Linear(Linear::constant(Int::new(initial))), Term::Linear(sum)]);
    question.kind = Kind::Game(vec![Memory {
        variable: TermId(0),
        initial: Value::Int(TermId(at)),
        next: Value::Int(TermId(at + 1)),
    }]);
    Chain { question, eliminations: Vec::new(), lost: Vec::new(), invariant: None, links: Vec::new() }
}

/// Go as far as possible, and never past 5.
fn won(initial: i64) -> Chain {
    let links = vec![
        link(&format!("{STEER} require s <= 5")),
        link("input s  assume s > 5  require s > 5"),
        start(initial - 5),
        link(&format!("{STEER} assume s <= 5  require s <= 5 and s + u <= 5  maximize u")),
    ];
    let (lost, invariant) = (vec![region("s > 5")], Some(region("s <= 5")));
    Chain { lost, invariant, links, ..game(&format!("{STEER} require s <= 5  maximize u"), initial) }
}

/// The environment moves the state, so every state loses within two steps.
fn lost() -> Chain {
    let links = vec![
        link("input s, d  require s <= 5"),
        link("input s  output d  assume s > 5  require s > 5"),
        link("input s, d  require s <= 5 and s + d <= 5"),
        link("input s  output d  require not (s <= 5 and s + d <= 5)"),
        link("input s  require true"),
    ];
    Chain { lost: vec![region("s > 5"), region("true")], links, ..game("input s, d  require s <= 5", 0) }
}

#[test]
fn games_are_won_and_lost() {
    for (name, chain, circuit) in [("won", won(0), Some(3)), ("lost", lost(), None)] {
        assert_eq!(chain.question, golden(name).question);
        assert_eq!(verify_chain(chain, u64::MAX).unwrap().parts().1.circuit, circuit);
    }
}

#[test]
fn an_invariant_holds_at_the_start() {
    assert_rejected(won(6), "it does not show the implication that is due");
}

#[test]
fn an_invariant_is_kept() {
    let mut chain = game(&format!("{STEER} require u >= 1"), 0);
    chain.invariant = Some(region("s <= 5"));
    chain.links = vec![start(-5), link(&format!("{STEER} assume s <= 5  require u >= 1 and s + u <= 5"))];
    assert_rejected(chain.clone(), "outputs do not always exist");
    chain.links[1] = link(&format!("{STEER} assume s <= 5  require u >= 1"));
    assert_rejected(chain, "it is about another spec");
}

#[test]
fn a_region_mentions_only_state() {
    let mut chain = lost();
    chain.invariant = Some(region("s + u <= 5"));
    assert_rejected(chain, "a region mentions a variable that is no memory");
}

#[test]
fn the_best_within_an_invariant_is_not_the_best() {
    let mut chain = won(0);
    chain.invariant = Some(region("s <= 3"));
    chain
        .links
        .splice(2.., [start(-3), link(&format!("{STEER} assume s <= 3  require s <= 5 and s + u <= 3  maximize u"))]);
    assert_rejected(chain, "it is about another spec");
}

#[test]
fn no_round_is_left_out_or_overstated() {
    let mut skipped = lost();
    skipped.lost.remove(0);
    skipped.links.drain(..2);
    assert_rejected(skipped, "it is about another formula");
    let mut overstated = lost();
    overstated.lost[0] = region("s > 4");
    assert_rejected(overstated, "those before it show another region");
}
