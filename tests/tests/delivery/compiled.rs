//! Compiles the emitted C and Rust of many theorems into one program each, and runs both on the same inputs.

use pfns_check::{Theorem, emit};
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

pub const C_FLAGS: &str = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -Werror -O1 \
    -fsanitize=undefined -fno-sanitize-recover=all";
pub const RUST_FLAGS: &str = "-D warnings -D missing_docs -C overflow-checks=on";

/// The status's number, and the outputs if it is 0.
pub type Answer = (i64, Vec<i64>);

/// A member of an emitted struct, as the Rust declares it.
pub struct Member {
    pub name: String,
    /// `i64`, `bool`, or an array such as `[[bool; 3]; 2]`.
    pub kind: String,
}

/// The members of one struct of the emitted Rust.
pub fn members(code: &str, name: &str) -> Vec<Member> {
    let lines =
        code.lines().skip_while(|line| *line != format!("pub struct {name} {{")).take_while(|line| *line != "}");
    let members = lines.filter_map(|line| line.strip_prefix("    pub ")?.strip_suffix(',')?.split_once(": "));
    members.map(|(name, kind)| Member { name: name.into(), kind: kind.into() }).collect()
}

/// The type of an array's entries, and their number.
fn array(kind: &str) -> Option<(&str, usize)> {
    let (entry, length) = kind.strip_prefix('[')?.strip_suffix(']')?.rsplit_once("; ")?;
    Some((entry, length.parse().unwrap()))
}

/// Each single value of something of this type, as both languages name it.
fn elements(name: &str, kind: &str) -> Vec<String> {
    let Some((entry, length)) = array(kind) else { return vec![name.into()] };
    (0..length).flat_map(|index| elements(&format!("{name}[{index}]"), entry)).collect()
}

/// A Rust expression that reads something of this type.
fn read(kind: &str) -> String {
    match array(kind) {
        Some((entry, length)) => format!("[{}]", vec![read(entry); length].join(", ")),
        None => format!("next(){}", if kind == "bool" { " != 0" } else { "" }),
    }
}

/// Runs a command that must succeed without a message, and gives what it prints.
pub fn run(folder: &Path, line: &str) -> String {
    let mut words = line.split_whitespace();
    let program = words.next().unwrap();
    let program = if program.starts_with("./") { folder.join(program) } else { program.into() };
    let input = File::open(folder.join("inputs")).unwrap();
    let output = Command::new(program).args(words).current_dir(folder).stdin(input).output().expect(line);
    assert!(output.status.success() && output.stderr.is_empty(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The answer at each input of each theorem. Panics unless C and Rust compile cleanly and agree.
pub fn answers(cases: &[(&Theorem, Vec<Vec<i64>>)]) -> Vec<Vec<Answer>> {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let (mut includes, mut c_cases, mut modules, mut rust_cases, mut table) =
        (String::new(), String::new(), String::new(), String::new(), String::new());
    for (n, (theorem, points)) in cases.iter().enumerate() {
        let rust = emit::rust(theorem);
        write(&format!("case{n}.rs"), &rust);
        write(&format!("case{n}.c"), &emit::c(theorem, &format!("case{n}")));
        let (inputs, outputs) = (members(&rust, "Inputs"), members(&rust, "Outputs"));
        let [read_values, written_values]: [Vec<String>; 2] = [&inputs, &outputs]
            .map(|members| members.iter().flat_map(|member| elements(&member.name, &member.kind)).collect());

        includes += &format!("#include \"case{n}.c\"\n");
        c_cases += &format!("case {n}: {{ case{n}_inputs in; case{n}_outputs out; int status;\n");
        c_cases += "memset(&in, 0, sizeof in); memset(&out, 0, sizeof out);\n";
        c_cases.extend(read_values.iter().map(|name| format!("in.{name} = next();\n")));
        c_cases += &format!("status = (int)case{n}_eval(&in, &out); printf(\"%d\", status); if (status == 0) {{\n");
        c_cases.extend(written_values.iter().map(|name| format!("printf(\" %\" PRId64, (int64_t)out.{name});\n")));
        c_cases += "} break; }\n";

        modules += &format!("mod case{n};\n");
        let inputs: String = inputs.iter().map(|member| format!("{}: {},", member.name, read(&member.kind))).collect();
        let outputs: String = written_values.iter().map(|name| format!("i64::from(_out.{name}),")).collect();
        rust_cases += &format!(
            "{n} => case{n}::eval(&case{n}::Inputs {{ {inputs} }}).map_or_else(|e| vec![e as i64], |_out| vec![0, {outputs}]),\n"
        );
        for point in points {
            table += &point.iter().fold(n.to_string(), |line, value| format!("{line} {value}"));
            table += "\n";
        }
    }
    write("inputs", &(table + "-1\n"));
    write(
        "main.c",
        &format!(
            "#include <errno.h>\n#include <inttypes.h>\n#include <stdio.h>\n#include <string.h>\n{includes}\
             static int64_t next(void) {{ int64_t value; return scanf(\"%\" SCNd64, &value) == 1 ? value : -1; }}\n\
             int main(void) {{ for (;;) {{ switch (next()) {{\n{c_cases}default: return 0; }} puts(\"\"); }} }}\n"
        ),
    );
    write(
        "main.rs",
        &format!(
            "//! Driver.\n{modules}fn main() {{\n\
             let text = std::io::read_to_string(std::io::stdin()).unwrap();\n\
             let mut words = text.split_whitespace();\n\
             let mut next = || words.next().unwrap().parse::<i64>().unwrap();\n\
             loop {{ let answer: Vec<i64> = match next() {{\n{rust_cases}_ => return }};\n\
             println!(\"{{}}\", answer.iter().map(i64::to_string).collect::<Vec<_>>().join(\" \")); }} }}\n"
        ),
    );
    run(folder.path(), &format!("cc {C_FLAGS} main.c -o in_c"));
    run(folder.path(), &format!("rustc {RUST_FLAGS} --edition 2024 main.rs -o in_rust"));
    run(folder.path(), &format!("rustc {RUST_FLAGS} --crate-type lib --emit metadata case0.rs"));
    let printed = run(folder.path(), "./in_c");
    assert!(printed == run(folder.path(), "./in_rust"), "C and Rust differ");

    let mut lines = printed.lines().map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<i64>>());
    let mut answer = |_| lines.next().map(|numbers| (numbers[0], numbers[1..].to_vec())).unwrap();
    cases.iter().map(|(_, points)| points.iter().map(&mut answer).collect()).collect()
}
