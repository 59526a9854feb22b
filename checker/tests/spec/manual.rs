//! The examples of the manual's page on specs.

use crate::read;
use pfns_check::spec::Format::{Pa, Smt2, Sygus};

#[test]
fn each_example_reads() {
    // A packaged crate has no manual.
    let page = |name| std::fs::read_to_string(format!("{}/../docs/{name}.md", env!("CARGO_MANIFEST_DIR")));
    let (Ok(language), Ok(smtlib)) = (page("language"), page("smtlib")) else { return };
    let page = language + &smtlib;
    for (fence, format, variables) in [("```pa\n", Pa, 4), ("```smt2\n", Smt2, 3), ("```sygus\n", Sygus, 3)] {
        let example = page.split_once(fence).unwrap().1.split_once("```").unwrap().0;
        assert_eq!(read(format, example).statement.variables.len(), variables);
    }
}
