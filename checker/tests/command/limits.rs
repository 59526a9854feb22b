//! Past a limit comes exit code 3 and the flag that raises it, within 1 GiB of memory.

use crate::draft::{Draft, pump, successor, var};
use crate::run::{Folder, Ran};
use num_bigint::BigInt;
use pfns_check::format;
use pfns_check::terms::LinearExt;
use pfns_kernel::{Certificate, Int, Linear, Term, TermId};
use std::process::Command;

/// Runs the command with 1 GiB of address space, where the system has such a cap.
fn capped(folder: &Folder, arguments: &str) -> Ran {
    if !cfg!(target_os = "linux") {
        return folder.run(arguments);
    }
    let script = format!("ulimit -v 1048576; exec \"$0\" {arguments}");
    Ran::of(Command::new("sh").current_dir(folder.0.path()).args(["-c", &script, env!("CARGO_BIN_EXE_pfns-check")]))
}

fn power_of_ten(exponent: u32) -> Int {
    BigInt::from(10).pow(exponent).into()
}

#[test]
fn each_flag_sets_its_limit() {
    let mut draft = Draft::new(&["x"], &["y"]);
    draft.int(1, Linear::constant(power_of_ten(100)));
    let folder = Folder::with(&draft.total());
    for limit in ["certificate-bytes", "decoded-bytes", "digits", "terms", "steps", "work"] {
        let flag = format!("--max-{limit}");
        assert_eq!(folder.run(&format!("cert.bin {flag} 3")).fails(3, &flag), "REJECTED\n");
        assert_eq!(folder.run(&format!("emit smt2 cert.bin {flag} 3")).fails(3, &flag), "");
        folder.run(&format!("cert.bin {flag} 10000")).succeeds();
    }
    folder.run("cert.bin --max-digits 101").succeeds();
    folder.run("cert.bin --max-digits 100").fails(3, "--max-digits");
}

#[test]
fn short_entries_cannot_fill_the_memory() {
    let (folder, header) = (Folder::with(&pump()), &format::encode(&pump())[..12]);
    // What comes before a list, and its shortest entry: terms, variables, summands, steps, and boxed steps.
    let lists: [(&[u8], &[u8]); 5] = [
        (&[], &[7, 0]),
        (&[0], &[1, b'x', 0, 0]),
        (&[1, 1], &[0, 0, 0]),
        (&[0; 7], &[1, 0, 0]),
        (&[0; 7], &[4, 0, 0, 0, 0, 0]),
    ];
    for (before, entry) in lists {
        let count = (60 << 20) / entry.len();
        folder
            .write("cert.bin", [header, before, &[252], &(count as u32).to_le_bytes(), &entry.repeat(count)].concat());
        capped(&folder, "cert.bin").fails(3, "--max-decoded-bytes");
    }
}

/// y = x · 10^(10000 · `gates`), in a file of 4 KB a gate.
fn tower(gates: usize) -> Certificate {
    let (mut draft, factor) = (Draft::new(&["x"], &["y"]), power_of_ten(10_000));
    let value = (0..gates).fold(var(0), |last, _| draft.terms.max(last.times(&factor), var(0)));
    draft.int(1, value);
    draft.total()
}

#[test]
fn evaluation_stops_at_huge_numbers() {
    capped(&Folder::with(&tower(3)), "eval cert.bin x=1").fails(3, "--max-digits");
    let folder = Folder::with(&tower(1000));
    capped(&folder, "eval cert.bin x=1").fails(3, "--max-work");
    assert_eq!(capped(&folder, "eval cert.bin x=0").succeeds(), "y = 0\n");
}

#[test]
fn a_long_name_in_many_gates_is_no_endless_text() {
    let mut draft = Draft::new(&[&"x".repeat(1 << 20)], &["y"]);
    let value = (0..5000).fold(TermId(0), |last, _| draft.terms.raw(Term::Max(last, TermId(0))));
    draft.int(1, Linear::term(value));
    let (truth, required) = (draft.terms.constant(true), draft.terms.nonpositive(Linear::term(value)));
    let folder = Folder::with(&draft.partial(truth, required, &[1]));
    for target in ["smt2", "smt2 --graph", "sygus", "dot", "spec"] {
        assert_eq!(capped(&folder, &format!("emit {target} cert.bin")).fails(3, "--max-work"), "");
    }
    capped(&Folder::with(&successor(&"x".repeat(1 << 20), "y")), "emit smt2 cert.bin").succeeds();
}
