//! Any text through the SyGuS reader and the printer.
#![no_main]

mod readers;

use pfns_check::spec::Format;

libfuzzer_sys::fuzz_target!(|text: &str| readers::read_and_print(text, Format::Sygus));
