//! Any bytes through the decoder of format 2, the kernel and the printer: no panic, no hang, no runaway allocation.
#![no_main]

use pfns_check::format::{decode_chain, encode_chain};
use pfns_check::limits::Limits;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Small, so that work which is not counted shows as a timeout.
    let mut limits = Limits::default();
    limits.work = 10_000_000;
    let Ok(chain) = decode_chain(bytes) else { return };
    assert_eq!(decode_chain(&encode_chain(&chain)).as_ref(), Ok(&chain));
    if let Ok(theorem) = pfns_kernel::verify_chain(chain, limits.work)
        && let Ok(text) = pfns_check::emit::proved_question(&theorem, &limits)
    {
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
    }
});
