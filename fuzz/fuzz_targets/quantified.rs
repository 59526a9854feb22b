//! Any text through the three spec readers with quantifiers at any depth, and the printer.
#![no_main]

mod questions;

use pfns_check::spec::{Format, read_any_str};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for format in [Format::Pa, Format::Smt2, Format::Sygus] {
        let Some((spec, printed)) = questions::read_and_print(|limits| read_any_str("spec", text, format, limits))
        else {
            continue;
        };
        let back = read_any_str("printed", &printed, Format::Pa, &Default::default()).unwrap();
        // If only a positive `exists` is left, it reads back as hidden outputs.
        assert!(back.blocks.is_empty() || back.question() == spec.question(), "{printed}");
    }
});
