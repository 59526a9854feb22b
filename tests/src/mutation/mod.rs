//! Hostile certificates. A mutant of a valid certificate must be rejected, or its claim must still be true.

mod bytes;
pub mod chain;
mod claim;
mod slots;
mod structure;

pub use claim::refute;
pub use slots::drop_step;

use fastrand::Rng;
use pfns_check::format::{decode, encode};
use pfns_check::limits::Limits;
use pfns_kernel::{Certificate, Place, verify};

/// What became of a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// The decoder refused it.
    Undecodable,
    /// The kernel refused a term, the statement or the circuit.
    IllFormed,
    /// The kernel refused the proof, and brute force found nothing against the claim.
    Unproved,
    /// The kernel refused the proof, and brute force refuted the claim.
    Refuted,
    /// The kernel accepted another proof of the original's claim.
    SameClaim,
    /// The kernel accepted another claim, and brute force found nothing against it.
    OtherClaim,
}

impl Outcome {
    /// Whether the mutant was verified.
    pub fn is_verified(self) -> bool {
        matches!(self, Outcome::SameClaim | Outcome::OtherClaim)
    }
}

/// The file of the mutant with this seed. One in five is changed by bytes, the rest by structure.
pub fn mutant(original: &Certificate, seed: u64) -> Vec<u8> {
    let mut random = Rng::with_seed(seed);
    let (by_bytes, changes) = (random.u8(..5) == 0, [1, 1, 1, 2, 3][random.usize(..5)]);
    if by_bytes {
        let mut file = encode(original);
        (0..changes).for_each(|_| bytes::change(&mut file, &mut random));
        return file;
    }
    let mut certificate = original.clone();
    while certificate == *original {
        (0..changes).for_each(|_| structure::change(&mut certificate, &mut random));
    }
    encode(&certificate)
}

/// Checks a mutant of an `original` whose claim is true. Fails, with the reason, if the kernel accepts a false claim.
pub fn judge(original: &Certificate, file: &[u8]) -> Result<Outcome, String> {
    let Ok(mutant) = decode(file) else { return Ok(Outcome::Undecodable) };
    let same = claim::same(original, &mutant);
    match verify(mutant.clone(), Limits::default().work).map_err(|rejection| rejection.place) {
        Ok(_) if same => Ok(Outcome::SameClaim),
        Ok(_) => refute(&mutant).map_or(Ok(Outcome::OtherClaim), Err),
        Err(Place::Step { .. } | Place::Conclusion) if !same && refute(&mutant).is_some() => Ok(Outcome::Refuted),
        Err(Place::Step { .. } | Place::Conclusion) => Ok(Outcome::Unproved),
        Err(_) => Ok(Outcome::IllFormed),
    }
}
