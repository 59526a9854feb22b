//! Changes to a certificate's file, aimed at the decoder.

use fastrand::Rng;

/// Makes one change. The file does not become empty.
pub fn change(file: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..file.len());
    let byte = file[at];
    let replacement = match random.u8(..10) {
        0 => vec![byte ^ (1 << random.u8(..8))],
        1 => vec![random.u8(..)],
        2 => vec![random.u8(250..)],
        3 => vec![byte, random.u8(..4)],
        4 if file.len() > 1 => vec![],
        5 => return file.truncate(at + 1),
        // A huge count, or a huge number.
        6 => [&[253][..], &(u64::MAX >> random.u8(..40)).to_le_bytes()].concat(),
        // The same varint in each longer form.
        7 => vec![251, byte, 0],
        8 => vec![252, byte, 0, 0, 0],
        _ => vec![253, byte, 0, 0, 0, 0, 0, 0, 0],
    };
    file.splice(at..=at, replacement);
}
