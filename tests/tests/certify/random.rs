//! Certified circuits against brute force. `PFNS_CASES` sets the number of specs.

use pfns_certify::{Method, Options};
use pfns_check::{Theorem, Verdict};
use pfns_tests::{random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};

/// The number of specs in a property.
pub fn cases(usual: u64) -> u64 {
    std::env::var("PFNS_CASES").map_or(usual, |count| count.parse().expect("PFNS_CASES is a number"))
}

/// Certifies a random spec, with the method that its seed picks.
pub fn certify_seeded(text: &str, seed: u64) -> Theorem {
    let mut options = Options::default();
    options.method = if seed.is_multiple_of(2) { Method::Auto } else { Method::General };
    // Only so that a hang names its spec.
    options.timeout = Some(std::time::Duration::from_secs(60));
    let certified = pfns_certify::certify(&read_text(text), &options);
    certified.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")).theorem
}

#[test]
fn circuits_agree_with_brute_force() {
    let (cases, mut total) = (cases(600), 0);
    for seed in 0..cases {
        let spec = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let theorem = certify_seeded(&spec.text(), seed);
        spec.compare(&theorem);
        total += u64::from(Verdict::new(&theorem).total);
    }
    assert!(cases / 5 < total && total < cases * 4 / 5, "{total} of {cases} specs are total");
}
