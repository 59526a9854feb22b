//! The decoder against docs/format.md, on a certificate that is written out byte by byte.

use crate::golden;
use pfns_check::format::{FormatError, decode, digest, encode};
use pfns_check::{limits::Limits, verify};

/// The spec "true" with one input x and no outputs, in parts that a test can replace.
const PARTS: [&[u8]; 10] = [
    b"PFNSCERT",
    &[1, 0, 0, 0],
    // Three terms: an integer variable, true, and true ∧ false.
    &[3],
    &[0, 0, 7, 0, 7, 2, 2, 3],
    // One variable, its name, an input with no parameters; A and R are true; no objectives.
    &[1],
    &[1, b'x'],
    &[0, 0, 2, 2, 0],
    // No equations; realizable is true.
    &[0, 2],
    // Three steps: true; φ ∨ false; φ.
    &[3, 0, 1, 0, 0, 0, 2, 1, 0, 1, 1, 5, 2, 0, 1],
    // φ, sound, complete, no optima, total.
    &[5, 2, 0, 0, 0, 0],
];

fn with(at: usize, part: &[u8]) -> Vec<u8> {
    [&PARTS[..at], &[part], &PARTS[at + 1..]].concat().concat()
}

#[test]
fn the_documented_bytes_verify() {
    let theorem = verify(&PARTS.concat(), &Limits::default()).unwrap();
    let checked = theorem.certificate();
    assert_eq!(encode(checked), PARTS.concat());
    // printf '\2\0\0\7\0\1\1x\0\0\2\2\0' | sha256sum
    assert_eq!(
        digest(&checked.statement, &checked.terms),
        "581e383f74d4d38472381c335b1418c2f424d2f8bbc5795d29d55e217f13ac05"
    );
}

#[test]
fn longer_forms_of_a_number_decode_alike() {
    for (at, part) in [
        (2, &[251, 3, 0][..]),
        (2, &[253, 3, 0, 0, 0, 0, 0, 0, 0]),
        (5, &[252, 1, 0, 0, 0, b'x']),
        (7, &[0, 252, 2, 0, 0, 0]),
        (9, &[5, 2, 0, 0, 251, 0, 0, 0]),
    ] {
        assert_eq!(decode(&with(at, part)).unwrap(), decode(&PARTS.concat()).unwrap(), "{part:?}");
    }
}

#[test]
fn what_the_format_excludes_is_damage() {
    for (at, part) in [
        (2, &[254, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0][..]),
        (2, &[255]),
        (3, &[0, 2, 7, 0, 7, 2, 2, 3]),
        (5, &[2, 0xC0, 0x80]),
        (5, &[3, 0xED, 0xA0, 0x80]),
        (5, &[253, 0, 0, 0, 0, 0, 64, 0, 0, b'x']),
        (6, &[0, 0, 2, 2, 1, 2, 0]),
        (7, &[0, 253, 2, 0, 0, 0, 0, 0, 0, 0]),
        (8, &[1, 7, 0, 0]),
    ] {
        assert!(matches!(decode(&with(at, part)), Err(FormatError::Damaged(_))), "{part:?}");
    }
    assert_eq!(decode(&with(0, b"PFNSCERS")), Err(FormatError::NotACertificate));
    assert_eq!(decode(&with(1, &[2, 0, 0, 0])), Err(FormatError::Version(2)));
    assert_eq!(decode(&[&PARTS.concat()[..], &[0]].concat()), Err(FormatError::Trailing(1)));
}

#[test]
fn no_prefix_of_a_certificate_decodes() {
    let bytes = golden::bytes("big.pa");
    for length in 8..bytes.len() {
        assert_eq!(decode(&bytes[..length]), Err(FormatError::Damaged("it ends too early".into())), "{length}");
    }
}
