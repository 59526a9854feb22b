//! The reader against the interpreter, on random programs and random runs.

use crate::interpreter::{Datum, Interpreter};
use crate::programs::{Program, Type, below};
use crate::{Run, memories, read};
use quickcheck::Gen;

const PROGRAMS: u64 = 3000;
/// The first run of each program is longer than the reader looks ahead.
const RUNS: [usize; 5] = [20, 5, 5, 3, 3];

fn data(random: &mut Gen, types: &[Type]) -> Vec<Datum> {
    let datum = |&wanted: &Type| Datum {
        n: if wanted == Type::Bool { 0 } else { below(random, 7) as i128 - 3 },
        b: wanted != Type::Int && below(random, 2) == 1,
    };
    types.iter().map(datum).collect()
}

/// The value for a name such as `s2.n`. One of its two parts is 0.
fn column(name: &str, data: &[Datum]) -> i64 {
    let (stream, field) = name.split_once('.').unwrap_or((name, ""));
    let Datum { n, b } = data[stream[1..].parse::<usize>().unwrap()];
    (if field == "b" { 0 } else { n as i64 }) + i64::from(field != "n" && b)
}

#[test]
fn the_statement_steps_as_the_interpreter_does() {
    let (mut verdicts, mut with_memory, mut with_first_value) = ([[0; 2]; 2], 0, 0);
    for seed in 0..PROGRAMS {
        let random = &mut Gen::from_size_and_seed(100, seed);
        let program = Program::random(random);
        let (text, contract) = (program.text(), program.nodes.last().unwrap());
        let spec = read(&text);
        with_memory += u64::from(memories(&spec).len() > 1);
        with_first_value += u64::from(spec.statement.variables.iter().any(|input| input.name.starts_with("pre(")));
        for steps in RUNS {
            let ports: Vec<_> = (0..steps).map(|_| data(random, &contract.types[..contract.parameters])).collect();
            // The interpreter has a first value for every stream, whether the statement asks for it or not.
            let before = data(random, &contract.types);
            let (mut interpreter, mut run) = (Interpreter::new(&program, &ports, &before), Run::new(&spec));
            for step in 0..steps {
                let first_values = if step == 0 { before.clone() } else { data(random, &contract.types) };
                let verdict = run.step(|name| match name.strip_prefix("pre(") {
                    Some(rest) => column(rest.strip_suffix(')').unwrap(), &first_values),
                    None => column(name, &ports[step]),
                });
                assert_eq!(verdict, interpreter.verdict(step), "step {step} of {ports:?} after {before:?}:\n{text}");
                verdicts[usize::from(verdict.assumed)][usize::from(verdict.required)] += 1;
            }
        }
    }
    assert!(verdicts.as_flattened().iter().all(|&count| count > 4 * PROGRAMS), "{verdicts:?}");
    assert!(with_memory > PROGRAMS / 2 && with_first_value > PROGRAMS / 10, "{with_memory} {with_first_value}");
}
