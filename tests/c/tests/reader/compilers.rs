//! Compares the reader with GCC and Clang on generated functions: their values, and their undefined behaviour.
//!
//! `PFNS_C_PROGRAMS` says how many, and `PFNS_C_SEED` which is the first.

use crate::generator::{Generator, PRELUDE, TYPES};
use crate::running::Function;
use pfns_syntax::controller::ObligationKind;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

const BATCH: usize = 250;
const INPUTS: usize = 12;

/// A sanitizer that finds something traps, and the run goes on with the next input.
const HARNESS: &str = r#"
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
static sigjmp_buf back;
static void trapped(int signal) { siglongjmp(back, signal); }
int main(void) {
    struct sigaction action = { .sa_handler = trapped, .sa_flags = SA_NODEFER };
    int signals[] = { SIGILL, SIGTRAP, SIGFPE, SIGSEGV };
    for (int s = 0; s < 4; s++) sigaction(signals[s], &action, 0);
    static unsigned long number, a, b, c;
    while (scanf("%lu %lu %lu %lu", &number, &a, &b, &c) == 4) {
        if (sigsetjmp(back, 0)) puts("undefined"); else printf("%lu\n", call(number, a, b, c));
    }
}
"#;

struct Program {
    seed: u64,
    spec: String,
    code: String,
    inputs: Vec<[i128; 3]>,
}

/// Half of the inputs have a declared range, which the reader's guesses then start from.
fn program(seed: u64) -> Program {
    let mut generator = Generator::new(seed);
    let types = [(); 3].map(|()| TYPES[generator.rng.usize(..TYPES.len())]);
    let ranges = types.map(|(_, low, high)| {
        let [a, b] = [(); 2].map(|()| generator.value(low, high));
        if generator.rng.bool() { (low, high) } else { (a.min(b), a.max(b)) }
    });
    let declare = |(name, (low, high))| format!("input {name} in {low}..{high}\n");
    let spec = ["a", "b", "c"].into_iter().zip(ranges).map(declare).collect::<String>() + "output y";
    let code = generator.function(&format!("f{seed}"), types.map(|(name, ..)| name));
    let inputs = (0..INPUTS).map(|_| ranges.map(|(low, high)| generator.value(low, high))).collect();
    Program { seed, spec, code, inputs }
}

fn write_batch(programs: &[Program], directory: &Path) {
    let (mut code, mut cases, mut inputs) = (format!("#define ORACLE\n{PRELUDE}"), String::new(), String::new());
    for Program { seed, code: own, inputs: rows, .. } in programs {
        code += own;
        cases += &format!("case {seed}: return f{seed}(a, b, c);\n");
        inputs.extend(rows.iter().map(|&[a, b, c]| format!("{seed} {} {} {}\n", a as u64, b as u64, c as u64)));
    }
    code +=
        &format!("static unsigned long call(long n, long a, long b, long c) {{ switch (n) {{\n{cases}}} return 0; }}");
    std::fs::write(directory.join("batch.c"), code + HARNESS).unwrap();
    std::fs::write(directory.join("inputs"), inputs).unwrap();
}

/// A line for each input of each function.
fn answers(compiler: &str, directory: &Path) -> Vec<String> {
    let flags = "-std=c99 -D_XOPEN_SOURCE=700 -O0 -w -fsanitize-undefined-trap-on-error batch.c -o batch \
        -fsanitize=signed-integer-overflow,shift,integer-divide-by-zero,bounds";
    let built = Command::new(compiler).args(flags.split_whitespace()).current_dir(directory).output();
    let built = built.unwrap_or_else(|error| panic!("{compiler} is needed: {error}"));
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let inputs = std::fs::File::open(directory.join("inputs")).unwrap();
    let run = Command::new(directory.join("batch")).stdin(inputs).output().unwrap();
    assert!(run.status.success(), "{run:?}");
    String::from_utf8(run.stdout).unwrap().lines().map(String::from).collect()
}

#[derive(Debug, Default)]
struct Tally {
    programs: usize,
    values: usize,
    undefined: usize,
    /// GCC folds some operations away before its sanitizer sees them.
    seen_by_clang_alone: usize,
    disagreements: usize,
}

impl Tally {
    fn compare(&mut self, program: &Program, gcc: &[String], clang: &[String]) -> Result<(), String> {
        self.programs += 1;
        let function = Function::read(&program.spec, &format!("{PRELUDE}{}", program.code))?;
        for ((input, gcc), clang) in program.inputs.iter().zip(gcc).zip(clang) {
            let run = function.at(input);
            let agrees = match run.outputs() {
                Ok(outputs) => {
                    self.values += 1;
                    outputs[0].to_string() == *gcc && gcc == clang
                }
                Err(failed) => {
                    self.undefined += 1;
                    self.seen_by_clang_alone += usize::from(gcc != "undefined");
                    failed.kind == ObligationKind::Undefined && (clang == "undefined" || gcc == "undefined")
                }
            };
            if !agrees {
                return Err(format!("at {input:?}: read {}, gcc {gcc}, clang {clang}", run.shown()));
            }
        }
        Ok(())
    }
}

#[test]
#[ignore = "needs clang"]
fn a_test_for_a_macro_of_the_compilers_holds_or_gets_a_warning() {
    let headers = "assert inttypes limits stdbool stddef stdint stdio stdlib string";
    let includes: String = headers.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("all.c"), &includes).unwrap();
    let mut names = BTreeSet::new();
    for compiler in ["gcc", "clang"] {
        let flags = ["-std=gnu99", "-dM", "-E", "all.c"];
        let listed = Command::new(compiler).args(flags).current_dir(&directory).output().unwrap().stdout;
        let text = String::from_utf8(listed).unwrap();
        names.extend(text.lines().filter_map(|line| line.split([' ', '(']).nth(1)).map(String::from));
    }
    names.retain(|name| !name.starts_with('_'));
    assert!(names.contains("INT_MAX"));
    for name in names {
        let code = format!("{includes}int f(void) {{\n#ifdef {name}\nreturn 1;\n#endif\nreturn 0; }}");
        let function = Function::read("output y", &code).unwrap();
        assert!(function.at(&[]).shown() == "1" || !function.reading.warnings.is_empty(), "{name}");
    }
}

#[test]
#[ignore = "needs clang"]
fn values_and_undefined_behaviour_are_those_of_the_compilers() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse::<u64>().unwrap());
    let (first, count) = (setting("PFNS_C_SEED", 0), setting("PFNS_C_PROGRAMS", BATCH as u64));
    let (directory, mut tally) = (tempfile::tempdir().unwrap(), Tally::default());
    for seeds in Vec::from_iter(first..first + count).chunks(BATCH) {
        let programs: Vec<Program> = seeds.iter().copied().map(program).collect();
        write_batch(&programs, directory.path());
        let [gcc, clang] = ["gcc", "clang"].map(|compiler| answers(compiler, directory.path()));
        assert_eq!([gcc.len(), clang.len()], [programs.len() * INPUTS; 2]);
        for ((program, gcc), clang) in programs.iter().zip(gcc.chunks(INPUTS)).zip(clang.chunks(INPUTS)) {
            if let Err(difference) = tally.compare(program, gcc, clang) {
                tally.disagreements += 1;
                println!("seed {}, {difference}\n{}\n{}", program.seed, program.spec, program.code);
            }
        }
        println!("{tally:?}");
    }
    assert!(tally.disagreements == 0 && tally.values > tally.undefined && tally.undefined > 0, "{tally:?}");
}
