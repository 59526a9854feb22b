//! Factors a divisor for the prime basis, or refuses: the effort is bounded, and no answer is only probable.

use crate::EmitError;
use num_bigint::BigInt;
use pfns_kernel::Int;
use pfns_terms::IntExt;
use pfns_terms::budget::Budget;

/// Trial division goes up to here.
const TRIAL: i64 = 1 << 20;
/// The work of one trial, besides the words that it divides.
const TRIAL_WORK: u64 = 8;
/// No composite below 2^64 passes the Miller–Rabin test at all of these bases.
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The prime factors of a positive integer, in increasing order. All but the last must be at most 2^20.
pub fn factor(number: &Int, budget: &Budget) -> Result<Vec<Int>, EmitError> {
    let (mut rest, mut factors) = (number.clone(), Vec::new());
    for trial in std::iter::once(2).chain((3..=TRIAL).step_by(2)).map(Int::new) {
        if &trial * &trial > rest {
            factors.extend((!rest.is_one()).then_some(rest));
            return Ok(factors);
        }
        loop {
            budget.spend(TRIAL_WORK * rest.words())?;
            if !rest.mod_floor(&trial).is_zero() {
                break;
            }
            rest = rest.div_floor(&trial);
            factors.push(trial.clone());
        }
    }
    match u64::try_from(rest.big()) {
        Ok(1) => {}
        Ok(small) if is_prime(small) => factors.push(rest),
        _ => return Err(EmitError::Unfactored(number.clone())),
    }
    Ok(factors)
}

/// For an odd number above the bases.
fn is_prime(number: u64) -> bool {
    let twos = (number - 1).trailing_zeros();
    let (modulus, odd, minus_one) =
        (BigInt::from(number), BigInt::from((number - 1) >> twos), BigInt::from(number - 1));
    BASES.into_iter().all(|base| {
        let start = BigInt::from(base).modpow(&odd, &modulus);
        let squares = std::iter::successors(Some(start.clone()), |power| Some(power * power % &modulus));
        start == BigInt::from(1) || squares.take(twos as usize).any(|power| power == minus_one)
    })
}
