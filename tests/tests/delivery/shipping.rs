//! The header, the narrow interface, the harness and the state, as a firmware build would use them.

use crate::compiled::{C_FLAGS, RUST_FLAGS, run};
use crate::{shapes, theorem};
use pfns_check::emit::CodeOptions;
use pfns_check::emit::checked::{c_harness, c_header, c_source, dot, rust_harness};
use pfns_check::limits::Limits;
use pfns_check::spec::{Format, read_any_str};
use pfns_check::{ChainTheorem, Checked};
use std::fs;
use std::process::Command;

const TANK: &str = "input draw in 0..2  output fill in 0..3  state level = 40  next level = level + fill - draw
    require 10 <= level <= 200  minimize fill";

fn game(text: &str) -> ChainTheorem {
    let options = pfns_certify::Options::default();
    let spec = read_any_str("game.pa", text, Format::Pa, &options.limits).unwrap_or_else(|error| panic!("{error}"));
    pfns_certify::certify_game(&spec, &options).unwrap().theorem
}

fn options(prefix: &str, narrow: bool) -> CodeOptions {
    let mut options = CodeOptions::default();
    (options.prefix, options.narrow) = (prefix.into(), narrow);
    options
}

/// Builds the code and the harness of each circuit in both languages, and runs every self-test.
fn pass_their_harnesses(circuits: &[Checked], narrow: bool, compiler: &str) {
    let (folder, limits) = (tempfile::tempdir().unwrap(), Limits::default());
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let (mut c, mut c_calls, mut modules, mut rust_calls) =
        (String::new(), String::new(), String::new(), String::new());
    for (n, &circuit) in circuits.iter().enumerate() {
        let options = options(&format!("case{n}"), narrow);
        c += &format!("#define CASE{n}_NO_MAIN\n{}", c_header(circuit, &options));
        c += &(c_source(circuit, &options) + &c_harness(circuit, &options, &limits).unwrap());
        c_calls += &format!("printf(\"%d\", (int)case{n}_self_test());");
        write(&format!("case{n}.rs"), &rust_harness(circuit, &options, &limits).unwrap());
        modules += &format!("mod case{n};\n");
        rust_calls += &format!("assert_eq!(case{n}::self_test(), Ok(()));\n");
    }
    write("inputs", "");
    write("main.c", &format!("#include <stdio.h>\n{c}int main(void) {{ {c_calls} return 0; }}\n"));
    write("main.rs", &format!("//! Driver.\n{modules}fn main() {{ {rust_calls} }}"));
    run(folder.path(), &format!("{compiler} {C_FLAGS} main.c -o in_c"));
    assert_eq!(run(folder.path(), "./in_c"), "0".repeat(circuits.len()));
    run(folder.path(), &format!("rustc {RUST_FLAGS} --edition 2024 main.rs -o in_rust"));
    run(folder.path(), "./in_rust");
}

#[test]
fn narrow_code_passes_its_harness() {
    build_narrow_code("cc");
}

#[test]
fn steps_pass_their_harness() {
    build_steps("cc");
}

#[test]
#[ignore = "needs clang"]
fn both_pass_under_clang() {
    build_narrow_code("clang");
    build_steps("clang");
}

fn build_narrow_code(compiler: &str) {
    let ends =
        ["0..255", "-128..127", "0..256", "-129..0", "1..65535", "0..2^31", "-2^31..2^31 - 1", "0..2^32", "7..7"];
    let at_end =
        |range| format!("input a, b in {range}  output y, z, q  require y = a and z = a - b and q = (a + b) div 3");
    let others = ["output y  require y = 3", "input x  require x > 0", "input x  output y  require y = 2x"];
    let specs = shapes::specs().into_iter().map(|row| row.0).chain(ends.map(at_end)).chain(others.map(String::from));
    let theorems: Vec<_> = specs.map(|spec| theorem("narrow.pa", &spec)).collect();
    pass_their_harnesses(&theorems.iter().map(Checked::from).collect::<Vec<_>>(), true, compiler);
}

#[test]
fn a_narrow_member_has_the_smallest_type() {
    let spec = "input a in 0..255  input b in -1..128  input c in 0..2^32 - 1  input d
        output y in -5..5  output z  require y = d mod 3 and z = a + 1";
    let header = c_header((&theorem("types.pa", spec)).into(), &options("pfns", true));
    for member in
        ["uint8_t a;", " int16_t b;", "uint32_t c;", " int64_t d;", "uint8_t y;", "uint16_t z;", "extern \"C\""]
    {
        assert!(header.contains(member), "{member} in {header}");
    }
}

fn build_steps(compiler: &str) {
    let texts = [
        TANK,
        "input x in 0..9  output y  state a = 1  state b = 2  state on : bool = true
         next a = b  next b = a  next on = not on  require y = (if on then a + x else b)",
        "input x in -9..9  output y  state past[12] = 0  next past[0] = x
         next past[1] = past[0]  next past[2] = past[1]  next past[3] = past[2]  next past[4] = past[3]
         next past[5] = past[4]  next past[6] = past[5]  next past[7] = past[6]  next past[8] = past[7]
         next past[9] = past[8]  next past[10] = past[9]  next past[11] = past[10]  require y = past[11]",
        "input x  output y  state total = 0  next total = total + x  require y = total",
        "input x in 0..5  output y in 0..1  state n = 0  next n = n + 100y + x  assume n <= 250  require y = 1",
    ];
    let games = texts.map(game);
    let circuits = games.each_ref().map(|game| Checked::of_chain(game).unwrap());
    assert!(c_header(circuits[0], &options("pfns", true)).contains("uint8_t level;"));
    assert!(dot(circuits[0], &Limits::default()).unwrap().contains("next level = "));
    [false, true].into_iter().for_each(|narrow| pass_their_harnesses(&circuits, narrow, compiler));
}

#[test]
fn a_harness_finds_code_that_is_off_by_one() {
    let theorem = theorem("step.pa", "input x in 0..99999  output y  require y = (if x <= 31415 then 4 else 9)");
    let (folder, options) = (tempfile::tempdir().unwrap(), CodeOptions::default());
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("inputs", "");
    write("test.c", &c_harness((&theorem).into(), &options, &Limits::default()).unwrap());
    for (bound, passes) in [("<= 31415", true), ("<= 31416", false)] {
        write("code.c", &c_source((&theorem).into(), &options).replace("<= 31415", bound));
        run(folder.path(), &format!("cc {C_FLAGS} code.c test.c -o test"));
        assert_eq!(Command::new(folder.path().join("test")).status().unwrap().success(), passes);
    }
}

#[test]
fn a_program_in_cpp_runs_the_tank() {
    let (game, folder, options) = (game(TANK), tempfile::tempdir().unwrap(), options("tank", true));
    let circuit = Checked::of_chain(&game).unwrap();
    let main = "#include <cstdio>\n#include \"tank.h\"\nint main() { tank_state s; tank_init(&s); tank_outputs out;
        for (int n = 0; n < 99; n++) { tank_inputs in = {2}; if (tank_step(&s, &in, &out) != TANK_OK) return 1; }
        std::printf(\"%d %d\", s.level, out.fill); }";
    let (header, source) = (c_header(circuit, &options), c_source(circuit, &options));
    for (name, text) in [("inputs", ""), ("tank.h", &header), ("tank.c", &source), ("main.cpp", main)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    run(folder.path(), "cc -c tank.c");
    run(folder.path(), "c++ -Wall -Wextra -Werror main.cpp tank.o -o main");
    assert_eq!(run(folder.path(), "./main"), "10 2");
}
