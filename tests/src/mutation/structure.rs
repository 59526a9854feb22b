//! Changes that keep a certificate decodable, and near enough to valid that they reach the rules.

use super::slots::{self, PARTS, Slot, Visitor, drop_step};
use fastrand::Rng;
use pfns_kernel::*;
use std::collections::BTreeMap;

/// Makes one change, or by chance none.
pub fn change(certificate: &mut Certificate, random: &mut Rng) {
    let sizes = (certificate.terms.len() as u32, certificate.steps.len() as u32);
    match random.u8(..20) {
        0 if sizes.1 > 0 => drop_step(certificate, random.usize(..certificate.steps.len())),
        1 => flip_totality(certificate, random),
        // A rule first and then one of its steps, since the witness rules are few among the steps.
        2..=6 => {
            let mut rules: Vec<&str> = certificate.steps.iter().map(Step::rule).collect();
            rules.sort_unstable();
            rules.dedup();
            let rule = random.choice(rules);
            let steps: Vec<_> = certificate.steps.iter_mut().filter(|step| Some(step.rule()) == rule).collect();
            if let Some(step) = random.choice(steps) {
                change_one(|visit| slots::step(step, visit), sizes, random);
            }
        }
        7..=12 => change_one(|visit| PARTS[0](certificate, visit), sizes, random),
        _ => {
            let part = PARTS[random.usize(1..PARTS.len())];
            change_one(|visit| part(certificate, visit), sizes, random);
        }
    }
}

/// Picks a kind of slot, then one slot of that kind, and changes it.
fn change_one(mut part: impl FnMut(Visitor), sizes: (u32, u32), random: &mut Rng) {
    let (mut kinds, mut position) = (BTreeMap::<u8, Vec<usize>>::new(), 0);
    part(&mut |slot| {
        kinds.entry(slot.kind()).or_default().push(position);
        position += 1;
    });
    let Some(chosen) = random.choice(kinds.into_values()).and_then(|kind| random.choice(kind)) else { return };
    position = 0;
    part(&mut |slot| {
        if position == chosen {
            alter(slot, sizes, random);
        }
        position += 1;
    });
}

fn alter(slot: Slot, (terms, steps): (u32, u32), random: &mut Rng) {
    match slot {
        Slot::Int(int) => *int = other_int(int, random),
        Slot::Term(id) => id.0 = other_index(id.0, terms, random),
        Slot::Lit(lit) if random.bool() => *lit = !*lit,
        Slot::Lit(lit) => lit.0 = other_index(lit.0, 2 * terms, random),
        Slot::Clause(id) => id.0 = other_index(id.0, steps, random),
        Slot::Case(case) => *case = other_index(*case, 4, random),
        Slot::Gate(term) => *term = other_gate(term.clone(), random),
        Slot::Node(node) => {
            let (Node::Bound(lit) | Node::Guard(lit) | Node::Connective(lit)) = *node;
            *node = [Node::Bound, Node::Guard, Node::Connective][random.usize(..3)](lit);
        }
        Slot::Role(role) => *role = [Role::Input, Role::Output, Role::Hidden][random.usize(..3)],
        Slot::Direction(maximize) => *maximize = !*maximize,
        Slot::List(list) if list.length() == 0 => {}
        Slot::List(list) => {
            let at = random.usize(..list.length());
            match random.u8(..5) {
                0 | 1 => list.discard(at),
                2 => list.repeat(at),
                3 => list.exchange(at, at.saturating_sub(1)),
                _ => list.exchange(at, random.usize(..list.length())),
            }
        }
    }
}

fn other_int(int: &Int, random: &mut Rng) -> Int {
    let wraps_64_bits = &Int::new(1 << 32) * &Int::new(1 << 32);
    match random.u8(..10) {
        0 => Int::ZERO,
        1 => -int,
        2 => int + int,
        3 => int + &wraps_64_bits,
        4 => Int::new(if random.bool() { i64::MIN } else { i64::MAX }),
        5 => Int::new(random.i64(-9..=9)),
        6 | 7 => int + &Int::ONE,
        _ => int - &Int::ONE,
    }
}

fn other_index(index: u32, count: u32, random: &mut Rng) -> u32 {
    match random.u8(..10) {
        0 => [count, u32::MAX, index ^ (1 << 31)][random.usize(..3)],
        1..=3 => random.u32(..=index.min(count)),
        4 | 5 => random.u32(..=count),
        _ => index.wrapping_add_signed(random.i32(-2..=2)),
    }
}

fn other_gate(term: Term, random: &mut Rng) -> Term {
    match term {
        Term::Variable(Sort::Int) => Term::Variable(Sort::Bool),
        Term::Variable(Sort::Bool) => Term::Variable(Sort::Int),
        Term::Max(a, b) => Term::Min(a, b),
        Term::Min(a, b) => Term::Max(a, b),
        Term::Div(a, _) => Term::Max(a, a),
        Term::Ite(condition, a, b) => Term::Ite(condition, b, a),
        Term::Linear(sum) if random.u8(..4) == 0 => Term::Le(sum),
        Term::Le(sum) if random.u8(..4) == 0 => Term::Linear(sum),
        Term::Linear(sum) => Term::Linear(Linear::sum(&[(&Int::MINUS_ONE, &sum)], Int::ZERO)),
        Term::Le(sum) => Term::Le(Linear::sum(&[(&Int::MINUS_ONE, &sum)], Int::ONE)),
        Term::And(lits) => Term::And(lits.into_iter().map(|lit| !lit).collect()),
    }
}

/// Claims that a partial spec is total, or that a total one has a counterexample.
fn flip_totality(certificate: &mut Certificate, random: &mut Rng) {
    let inputs = certificate.statement.variables.iter().filter(|variable| variable.role == Role::Input);
    certificate.conclusion.totality = match certificate.conclusion.totality {
        Totality::Total(_) => Totality::Partial(inputs.map(|_| Int::new(random.i64(-1..=2))).collect()),
        Totality::Partial(_) => Totality::Total(ClauseId(random.u32(..=certificate.steps.len() as u32))),
    };
}
