//! Any text through the reader of queries and their printer.
#![no_main]

mod questions;

use pfns_check::spec::read_query_str;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((query, printed)) = questions::read_and_print(|limits| read_query_str("query", text, limits)) else {
        return;
    };
    let back = read_query_str("printed", &printed, &Default::default()).unwrap();
    assert!(back.question() == query.question(), "{printed}");
});
