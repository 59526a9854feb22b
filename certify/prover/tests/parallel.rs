//! Races and parallel jobs: who wins, what is charged, and that the number of cores changes nothing.

use pfns_kernel::{Int, Linear, Step, Term};
use pfns_prover::{Error, Lemma, Meter, Proof, Rating, Result, Rival};
use pfns_terms::Builder;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

const LONG: u64 = 1_000_000;
const FOREVER: u64 = u64::MAX;

fn proof(jobs: usize) -> Proof {
    Proof::new(Builder::default(), Meter::new(None, Default::default()).with_jobs(NonZeroUsize::new(jobs)))
}

fn toil(proof: &mut Proof, work: u64) -> Result<()> {
    (0..work / 1000).try_for_each(|_| proof.meter.spend(1000))
}

/// A lemma that no other `name` gives.
fn sign(proof: &mut Proof, name: i64) -> Lemma {
    let atom = proof.terms.raw(Term::Le(Linear::constant(Int::new(name))));
    proof.excluded_middle(atom.lit())
}

fn signature(proof: &Proof, lemma: &Lemma) -> i64 {
    let Step::Resolve(clause, _) = &proof.steps[lemma.id.0 as usize] else { panic!("not the lemma's step") };
    assert_eq!(*clause, lemma.clause);
    let Term::Le(sum) = &proof.terms[clause[0].term()] else { panic!("not the lemma's atom") };
    sum.constant.small().unwrap()
}

fn rival(name: i64, work: u64) -> Rival<'static, Lemma, Error> {
    Rival::new(move |proof| toil(proof, work).map(|()| Some(sign(proof, name))))
}

fn quitter(work: u64) -> Rival<'static, Lemma, Error> {
    Rival::new(move |proof| toil(proof, work).map(|()| None))
}

/// The signature of what `run` gives, and its work. One, two and five cores must agree on those and on the proof.
fn outcome(run: impl Fn(&mut Proof) -> Result<Option<Lemma>>) -> (Option<i64>, u64) {
    let [one, two, five] = [1, 2, 5].map(|jobs| {
        let mut proof = proof(jobs);
        sign(&mut proof, -1);
        let name = run(&mut proof).unwrap().map(|lemma| signature(&proof, &lemma));
        (name, proof.meter.work, proof.steps, proof.terms.into_terms())
    });
    assert!(one == two && one == five);
    (one.0, one.1)
}

fn winner(rivals: impl Fn() -> Vec<Rival<'static, Lemma, Error>>) -> Option<i64> {
    outcome(|proof| proof.race(rivals())).0
}

#[test]
fn the_least_work_wins_by_weight_and_delay() {
    assert_eq!(winner(|| vec![rival(1, 2 * LONG), rival(2, LONG), rival(3, FOREVER)]), Some(2));
    assert_eq!(winner(|| vec![rival(1, 2 * LONG).weight(3), rival(2, LONG)]), Some(1));
    assert_eq!(winner(|| vec![rival(1, 0).delay(3 * LONG), rival(2, 2 * LONG)]), Some(2));
    assert_eq!(winner(|| vec![rival(1, 0).delay(LONG), rival(2, 2 * LONG)]), Some(1));
}

#[test]
fn rivals_drop_out() {
    assert_eq!(winner(|| vec![quitter(LONG), rival(2, LONG).delay(1 << 60)]), Some(2));
    assert_eq!(winner(|| vec![quitter(0), quitter(LONG), rival(3, 2 * LONG).most_work(LONG)]), None);
    let hoarder = |proof: &mut Proof| loop {
        proof.truth();
        proof.meter.spend(1000)?;
    };
    assert_eq!(winner(|| vec![Rival::new(hoarder).room(500)]), None);
}

#[test]
fn a_quick_first_rival_is_all_that_runs() {
    let unwanted = || Rival::new(|_| panic!("the second rival ran"));
    assert_eq!(outcome(|proof| proof.race(vec![rival(1, 5000), unwanted()])), (Some(1), 5000));
}

#[test]
fn rivals_resume() {
    let (_, work) = outcome(|proof| proof.race(vec![rival(1, 50 * LONG), rival(2, FOREVER)]));
    assert!((100 * LONG..105 * LONG).contains(&work), "{work}");
}

#[test]
fn the_smallest_within_the_grace_wins() {
    for first in [0, LONG] {
        let best = |grace| {
            let rivals = || vec![rival(9, first), rival(5, 2 * LONG).delay(1 << 60), rival(1, 20 * LONG)];
            let rate = |proof: &Proof, lemma: &Lemma, _| {
                let Term::Le(sum) = &proof.terms[lemma.clause[0].term()] else { unreachable!() };
                Rating { size: sum.constant.small().unwrap() as usize, grace }
            };
            outcome(|proof| proof.race_for_best(rivals(), rate)).0
        };
        assert_eq!([0, LONG, 3 * LONG, 30 * LONG].map(best), [9, 9, 5, 1].map(Some));
    }
}

#[test]
fn races_nest_and_respect_shares() {
    let inner = |work| Rival::new(move |proof: &mut Proof| proof.race(vec![rival(1, work), rival(2, FOREVER)]));
    assert_eq!(winner(|| vec![inner(LONG), rival(3, 3 * LONG)]), Some(1));
    assert_eq!(winner(|| vec![inner(2 * LONG), rival(3, 3 * LONG)]), Some(3));
    let bounded =
        |share| outcome(|proof| Ok(proof.within(share, |p| p.race(vec![inner(LONG), inner(LONG)]))?.flatten()));
    assert_eq!([bounded(3 * LONG).0, bounded(6 * LONG).0], [None, Some(1)]);
    // A loser cannot mistake its dismissal for the end of a share.
    let stubborn = |proof: &mut Proof| loop {
        proof.within(LONG / 10, |proof| toil(proof, FOREVER))?;
    };
    assert_eq!(winner(|| vec![Rival::new(stubborn), rival(2, LONG)]), Some(2));
}

#[test]
fn the_time_limit_ends_a_race() {
    let mut proof = Proof::new(Builder::default(), Meter::new(Some(Duration::from_millis(20)), Default::default()));
    assert!(matches!(proof.race(vec![rival(1, FOREVER), rival(2, FOREVER)]), Err(Error::Timeout)));
}

#[test]
#[should_panic(expected = "a fault")]
fn a_panic_reaches_the_caller() {
    let faulty = Rival::new(|proof: &mut Proof| toil(proof, LONG).map(|()| panic!("a fault")));
    _ = proof(1).race(vec![rival(1, FOREVER), faulty, rival(3, FOREVER)]);
}

#[test]
fn no_more_than_the_jobs_run_at_once() {
    let (running, most) = (AtomicU64::new(0), AtomicU64::new(0));
    let watched = |proof: &mut Proof| -> Result<Option<()>> {
        for _ in 0..20 {
            most.fetch_max(running.fetch_add(1, SeqCst) + 1, SeqCst);
            std::thread::sleep(Duration::from_micros(200));
            running.fetch_sub(1, SeqCst);
            proof.meter.spend(10_000)?;
        }
        Ok(Some(()))
    };
    let inner = |proof: &mut Proof| proof.race((0..3).map(|_| Rival::new(watched)).collect());
    proof(2).race(vec![Rival::new(inner), Rival::new(inner)]).unwrap();
    assert!(most.into_inner() <= 2);
}

#[test]
fn jobs_join_in_order() {
    for (count, work) in [(0, 0), (1, LONG), (3, LONG), (40, LONG / 10), (2000, 1000)] {
        let names: Vec<i64> = (0..count).map(|index| index % 7).collect();
        let (_, charged) = outcome(|proof| {
            let job = |proof: &mut Proof, name: &i64| toil(proof, work).map(|()| Some(sign(proof, *name)));
            let lemmas = proof.each(&names, job)?.unwrap();
            assert_eq!(lemmas.iter().map(|lemma| signature(proof, lemma)).collect::<Vec<_>>(), names);
            Ok(None)
        });
        assert!((0..LONG / 5).contains(&(charged - count as u64 * work)));
    }
}

#[test]
fn a_job_without_a_result_stops_the_others() {
    let job = |proof: &mut Proof, work: &u64| toil(proof, *work).map(|()| None::<Lemma>);
    assert!(proof(2).each(&[LONG, FOREVER, FOREVER], job).unwrap().is_none());
}
