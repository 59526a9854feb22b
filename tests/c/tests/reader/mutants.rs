//! Damaged programs: the reader refuses them or reads them, and never panics.

use crate::generator::{Generator, PRELUDE};
use crate::running::{Function, spec};
use pfns_syntax::controller::Controller;
use pfns_terms::limits::{Limit, Limits};

const PIECES: &str = "( ) { } [ ] , ; * & . -> = ? : # ## \n \\\n ' 0 -1 99999999999 void const struct enum static \
    typedef sizeof return break case p s r a table pair order clamp MIN \n#if \n#define \n#endif é";

#[test]
fn damaged_programs_get_an_answer() {
    let count = std::env::var("PFNS_C_MUTANTS").map_or(2_000, |text| text.parse().unwrap());
    let (spec, pieces) = (spec("input a, b, c in 0..9\noutput y"), Vec::from_iter(PIECES.split(' ')));
    let (limits, mut read) = (Limits::default().with(Limit::Work, 5_000_000), 0);
    for seed in 0..count {
        let mut generator = Generator::new(seed);
        let code = PRELUDE.to_owned() + &generator.function("f", ["int"; 3]);
        let mut words: Vec<&str> = code.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        let rng = &mut generator.rng;
        for _ in 0..rng.u8(1..3) {
            let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
            match rng.u8(..3) {
                0 => _ = words.remove(at),
                1 => words[at] = other,
                _ => words.insert(at, pieces[rng.usize(..pieces.len())]),
            }
        }
        match Function::of(spec.clone(), &Controller::from_text("f.c", &words.concat(), &limits).unwrap()) {
            Ok(function) => read += usize::from(function.at(&[1, 2, 3]).outputs().is_ok()),
            Err(error) => assert!(error.starts_with("f.c:"), "seed {seed}: {error}"),
        }
    }
    assert!(read > 0);
}
