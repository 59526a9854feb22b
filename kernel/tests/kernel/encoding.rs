//! The types that decode themselves: integers, and variables with their names.

use bincode::config::standard;
use bincode::error::DecodeError;
use bincode::serde::{borrow_decode_from_slice, encode_to_vec};
use pfns_kernel::*;

fn decode<'a, T: serde::Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, DecodeError> {
    borrow_decode_from_slice(bytes, standard()).map(|decoded| decoded.0)
}

#[test]
fn an_integer_is_written_in_one_form_and_read_in_any() {
    let beyond = &Int::new(i64::MAX) + &Int::ONE;
    let table: [(Int, &[&[u8]]); 6] = [
        (Int::ZERO, &[&[0, 0], &[1, 0], &[1, 2, 0, 0]]),
        (Int::new(5), &[&[0, 10], &[0, 251, 10, 0], &[251, 0, 0, 10], &[1, 2, 5, 0]]),
        (Int::new(-300), &[&[0, 251, 0x57, 2], &[1, 3, 0xD4, 0xFE, 0xFF]]),
        // The written form need not be the shortest.
        (Int::new(1 << 32), &[&[0, 253, 0, 0, 0, 0, 2, 0, 0, 0], &[1, 5, 0, 0, 0, 0, 1]]),
        (-&beyond, &[&[0, 253, 255, 255, 255, 255, 255, 255, 255, 255], &[1, 8, 0, 0, 0, 0, 0, 0, 0, 128]]),
        (beyond, &[&[1, 9, 0, 0, 0, 0, 0, 0, 0, 128, 0]]),
    ];
    for (value, forms) in table {
        assert_eq!(encode_to_vec(&value, standard()).unwrap(), forms[0]);
        forms.iter().for_each(|form| assert_eq!(decode::<Int>(form).unwrap(), value));
    }
}

#[test]
fn a_variable_keeps_its_names() {
    let variable = Variable { name: "é".into(), role: Role::Output, parameters: vec![("x".into(), TermId(7))] };
    let bytes = [2, 0xC3, 0xA9, 1, 1, 1, b'x', 7];
    assert_eq!(encode_to_vec(&variable, standard()).unwrap(), bytes);
    assert_eq!(decode::<Variable>(&bytes).unwrap(), variable);
}

#[test]
fn the_claimed_length_of_a_name_is_not_allocated() {
    for (before, length) in [(&[][..], u64::MAX), (&[], 1 << 46), (&[1, b'y', 1, 1], 1 << 46)] {
        let bytes = [before, &[253], &length.to_le_bytes(), b"x"].concat();
        assert!(matches!(decode::<Variable>(&bytes), Err(DecodeError::UnexpectedEnd { .. })));
    }
}
