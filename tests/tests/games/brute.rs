//! Verdicts, winning sets, optima and losing runs of random games, against a solver that lists every state.

use crate::random::{Game, OUTPUTS, State};
use pfns_certify::{CertifiedGame, Stall};
use pfns_check::eval::{Evaluator, Outcome};
use pfns_check::{Checked, Int, Verdict};
use std::collections::BTreeMap;

/// For each state that some play reaches, the fewest steps in which the environment wins from it, if it does.
fn solve(game: &Game) -> BTreeMap<State, Option<usize>> {
    let (mut losses, mut pending) = (BTreeMap::new(), vec![game.initial]);
    while let Some(state) = pending.pop() {
        if losses.insert(state, None).is_none() {
            pending.extend(
                game.inputs(state).into_iter().flat_map(|i| OUTPUTS.filter_map(move |o| game.step(state, i, o))),
            );
        }
    }
    for steps in 1..=losses.len() {
        let before = losses.clone();
        for (&state, loss) in losses.iter_mut().filter(|(_, loss)| loss.is_none()) {
            let traps = |input| OUTPUTS.filter_map(|o| game.step(state, input, o)).all(|next| before[&next].is_some());
            *loss = game.inputs(state).into_iter().any(traps).then_some(steps);
        }
    }
    losses
}

fn small(values: &[Int]) -> Vec<i64> {
    values.iter().map(|value| value.small().unwrap()).collect()
}

fn replay(game: &Game, solved: &CertifiedGame, steps: usize) {
    assert_eq!(Verdict::of_lost_game(&solved.theorem).unwrap().steps, Some(steps));
    assert_eq!(solved.trace.len(), steps, "the controller does not hold out");
    let mut state = game.initial;
    for (at, step) in solved.trace.iter().enumerate() {
        let input = small(&step.inputs)[0];
        assert!(small(&step.state) == state && game.inputs(state).contains(&input));
        match &step.outputs {
            Some(outputs) => state = game.step(state, input, small(outputs)[0]).unwrap(),
            None => {
                assert!(at + 1 == steps && OUTPUTS.filter_map(|output| game.step(state, input, output)).count() == 0)
            }
        }
    }
    assert!(solved.trace[steps - 1].outputs.is_none() && !solved.conflict.is_empty());
}

fn compare(game: &Game, controller: Checked, losses: &BTreeMap<State, Option<usize>>) {
    let mut evaluator = Evaluator::of(controller, &Default::default());
    for (&state, loss) in losses {
        for input in game.inputs(state) {
            let mut values = [state[0], state[1], input].map(Int::new);
            let Outcome::Ok(outputs) = evaluator.evaluate(&values).unwrap() else {
                let may_be_left_out = game.cost.is_none() && state != game.initial;
                assert!(loss.is_some() || may_be_left_out, "{state:?} is won, and not in the invariant");
                continue;
            };
            let output = small(&outputs)[0];
            let next = game.step(state, input, output).unwrap();
            assert!(loss.is_none() && losses[&next].is_none(), "{state:?} or {next:?} is lost");
            evaluator.advance(&mut values).unwrap();
            assert_eq!(small(&values[..2]), next);
            if let Some(cost) = &game.cost {
                let cost = |output| cost.value(&[state[0], state[1], input, output]);
                let safe = OUTPUTS.filter(|&o| game.step(state, input, o).is_some_and(|next| losses[&next].is_none()));
                assert_eq!(safe.map(cost).min(), Some(cost(output)), "at {state:?}, {input}");
            }
        }
    }
}

/// `PFNS_GAMES` sets the number of games, for a longer run.
#[test]
fn random_games_agree_with_brute_force() {
    let count = std::env::var("PFNS_GAMES").map_or(200, |count| count.parse().unwrap());
    let (mut won, mut long) = (0, 0);
    for seed in 0..count {
        let game = Game::new(seed);
        println!("seed {seed}\n{}", game.text());
        let (losses, solved) = (solve(&game), crate::solve(&game.text()));
        if let Some(steps) = losses[&game.initial] {
            replay(&game, &solved, steps);
            long += u64::from(steps > 2);
            continue;
        }
        compare(&game, Checked::of_chain(&solved.theorem).unwrap(), &losses);
        let can_stall = losses.keys().any(|&state| game.inputs(state).is_empty());
        assert!(solved.stall.is_some() == can_stall && solved.stall != Some(Stall::Perhaps), "{:?}", solved.stall);
        won += 1;
    }
    assert!(won > count / 5 && long > count / 20, "{won} are won, and {long} lost late");
}
