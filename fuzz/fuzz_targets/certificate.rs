//! Any bytes through the decoder and the kernel: no panic, no hang, no runaway allocation.
#![no_main]

use pfns_check::format::{decode, digest, encode};

/// Small, so that work which the kernel fails to count shows as a timeout.
const WORK: u64 = 10_000_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(certificate) = decode(bytes) else { return };
    assert_eq!(decode(&encode(&certificate)).as_ref(), Ok(&certificate));
    if let Ok(theorem) = pfns_kernel::verify(certificate, WORK) {
        let checked = theorem.certificate();
        assert_eq!(digest(&checked.statement, &checked.terms).len(), 64);
    }
});
