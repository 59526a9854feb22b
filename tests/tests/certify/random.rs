//! Certified circuits against brute force. `PFNS_CASES` sets the number of specs.

use pfns_certify::{Method, Options};
use pfns_check::Verdict;
use pfns_tests::{random::RandomSpec, read_text};
use quickcheck::{Arbitrary, Gen};

#[test]
fn circuits_agree_with_brute_force() {
    let cases = std::env::var("PFNS_CASES").map_or(600, |count| count.parse().expect("PFNS_CASES is a number"));
    let mut total = 0;
    for seed in 0..cases {
        let spec = RandomSpec::arbitrary(&mut Gen::from_size_and_seed(10, seed));
        let mut options = Options::default();
        options.method = if seed % 2 == 0 { Method::Auto } else { Method::General };
        // Only so that a hang names its spec.
        options.timeout = Some(std::time::Duration::from_secs(60));
        let certified = pfns_certify::certify(&read_text(&spec.text()), &options);
        let theorem = certified.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{}", spec.text())).theorem;
        spec.compare(&theorem);
        total += u64::from(Verdict::new(&theorem).total);
    }
    assert!(cases / 5 < total && total < cases * 4 / 5, "{total} of {cases} specs are total");
}
