//! The families that take a size.

use super::sketch::Sketch;
use num_bigint::BigUint;

fn power_of_two(exponent: u32) -> BigUint {
    BigUint::from(1u8) << exponent
}

fn numbered(stem: &str, numbers: impl Iterator<Item = u32>) -> Vec<String> {
    numbers.map(|number| format!("{stem}{number}")).collect()
}

/// x = d·q with 2 ≤ d < 2^n, as long multiplication: b_i is bit i of d, and p_i = b_i·q.
///
/// So x is realizable exactly if it has a prime factor below 2^n. The least period of that set is the product of those
/// primes, which is doubly exponential in n, and a circuit's period is at most exponential in its size.
pub fn mu(sketch: &mut Sketch, n: u32) {
    let s = sketch.syntax();
    let (bits, products) = (numbered("b", 0..n), numbered("p", 0..n));
    sketch.comments.push(format!("The lower-bound family at n = {n}: x = d*q, where 2 <= d < 2^{n} has the bits b."));
    sketch.inputs.push("x".into());
    sketch.outputs = [&["d".into(), "q".into()], &bits[..], &products[..]].concat();
    for (b, p) in bits.iter().zip(&products) {
        let case = |bit, product| s.and(&[s.compare(b, "=", bit), s.compare(p, "=", product)]);
        sketch.requirements.push(s.or(&[case(0, "0"), case(1, "q")]));
    }
    let binary = |digits: &[String]| {
        s.sum(&(0..).zip(digits).map(|(place, digit)| s.times(power_of_two(place), digit)).collect::<Vec<_>>())
    };
    let sums = [s.compare("d", "=", binary(&bits)), s.compare("x", "=", binary(&products))];
    sketch.requirements.extend(sums.into_iter().chain([s.compare("d", ">=", 2)]));
}

/// x < y ≤ x + 2^n ∧ y ≡ 0 (mod 2^n).
pub fn psi(sketch: &mut Sketch, n: u32) {
    let (s, step) = (sketch.syntax(), power_of_two(n));
    sketch.comments.push(format!("The succinctness family at n = {n}: the least multiple of 2^{n} above x."));
    sketch.inputs.push("x".into());
    sketch.outputs.push("y".into());
    let bounds = [s.compare("x", "<", "y"), s.compare("y", "<=", s.plus("x", &step))];
    sketch.requirements.extend(bounds.into_iter().chain([s.congruence("y", true, 0, &step)]));
}

/// Job i arrives at t_i and is delayed by d_i. It starts at an even time, takes two units, and overlaps no other.
pub fn schedule(sketch: &mut Sketch, n: u32) {
    let s = sketch.syntax();
    let (arrivals, delays) = (numbered("t", 1..=n), numbered("d", 1..=n));
    sketch.comments.push(format!("The schedule at n = {n}: job i arrives at t_i, and its delay d_i costs i a unit."));
    let start = |job: usize| s.plus(&arrivals[job], &delays[job]);
    let end = |job: usize| s.sum(&[arrivals[job].clone(), delays[job].clone(), "1".into()]);
    for (job, delay) in delays.iter().enumerate() {
        sketch.requirements.push(s.and(&[s.compare(delay, ">=", 0), s.congruence(end(job), true, 1, 2)]));
        let before = |a, b| s.compare(end(a), "<", start(b));
        sketch.requirements.extend((0..job).map(|other| s.or(&[before(other, job), before(job, other)])));
    }
    let costs: Vec<String> = (1..).zip(&delays).map(|(weight, delay)| s.times(weight, delay)).collect();
    sketch.requirements.push(s.compare(s.sum(&costs), "<=", "budget"));
    sketch.inputs = [arrivals, vec!["budget".into()]].concat();
    sketch.outputs = delays;
}

/// Declares the interval from `from{number}` to `to{number}`, and keeps `output` out of it.
fn avoid(sketch: &mut Sketch, output: &str, number: u32) {
    let (s, from, to) = (sketch.syntax(), format!("from{number}"), format!("to{number}"));
    sketch.requirements.push(s.or(&[s.compare(output, "<", &from), s.compare(output, ">", &to)]));
    sketch.inputs.extend([from, to]);
}

/// A DNF of this formula has 2^n cases; its interval network has O(n log² n) gates.
pub fn holes(sketch: &mut Sketch, n: u32) {
    let s = sketch.syntax();
    sketch.comments.push(format!("One tame output at n = {n}: a free time from first to last, outside n bookings."));
    sketch.inputs.extend(["first".into(), "last".into()]);
    sketch.outputs.push("free".into());
    sketch.requirements.extend([s.compare("free", ">=", "first"), s.compare("free", "<=", "last")]);
    (1..=n).for_each(|number| avoid(sketch, "free", number));
}

/// No step has an upper bound, so any first steps extend to all: the formula is in PSyNF as declared.
pub fn chain(sketch: &mut Sketch, n: u32) {
    const SLOTS: u32 = 5;
    let s = sketch.syntax();
    sketch.comments.push(format!("PSyNF at n = {n}: steps in order, each in its own slot and outside its own pause."));
    sketch.inputs.push("step0".into());
    for number in 1..=n {
        let step = format!("step{number}");
        let after = s.compare(&step, ">=", s.plus(format!("step{}", number - 1), 2));
        sketch.requirements.push(s.and(&[after, s.congruence(&step, true, 2 * number % SLOTS, SLOTS)]));
        avoid(sketch, &step, number);
        sketch.outputs.push(step);
    }
}
