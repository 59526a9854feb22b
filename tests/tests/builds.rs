//! Runs each build of `examples/build` in a copy, while its spec is changed, broken and mended.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

const FILES: [&str; 7] = ["heater.pa", "main.c", "Makefile", "CMakeLists.txt", "Cargo.toml", "build.rs", "src/main.rs"];

/// A line that breaks the spec, and a part of the message that the build then shows.
const FAULTS: [(&str, &str); 4] = [
    ("require power >= 1", "--require-total"),
    ("require power <= 800", "example"),
    ("require power <=", "heater.pa:"),
    ("output forgotten", "warning"),
];

struct Build {
    /// A shell command.
    script: &'static str,
    program: &'static str,
    /// The names of the files that must not outlast a failure.
    products: &'static [&'static str],
}

impl Build {
    fn run(&self, folder: &Path) -> Output {
        let path = format!("{}:{}", pfns_tests::binaries().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {}", self.script)]).current_dir(folder);
        for inherited in ["MAKEFLAGS", "MAKELEVEL", "PFNS_CERTIFY", "PFNS_CHECK"] {
            shell.env_remove(inherited);
        }
        shell.env("PATH", path).env("CARGO", env!("CARGO")).output().unwrap()
    }

    fn gives(&self, folder: &Path, printed: &str) {
        let output = self.run(folder);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
        assert_eq!(Command::new(folder.join(self.program)).output().unwrap().stdout, printed.as_bytes());
    }

    fn fails(&self, folder: &Path, message: &str) {
        let output = self.run(folder);
        let log = String::from_utf8_lossy(&output.stdout);
        // Make shows each command, and so its flags.
        let says_why = log.lines().any(|line| !line.starts_with("pfns-") && line.contains(message));
        assert!(!output.status.success() && says_why, "expected a failure with `{message}`:\n{log}");
        self.products.iter().for_each(|name| assert!(!holds_file(folder, name), "{name} is left:\n{log}"));
    }

    fn follows_its_spec(&self) {
        let copy = tempfile::Builder::new().prefix("a build").tempdir().unwrap();
        let (folder, example) = (copy.path(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/build"));
        fs::create_dir(folder.join("src")).unwrap();
        for name in FILES {
            fs::copy(example.join(name), folder.join(name)).unwrap();
        }
        let spec = fs::read_to_string(example.join("heater.pa")).unwrap();
        let write = |text: &str| fs::write(folder.join("heater.pa"), text).unwrap();
        for (fault, message) in FAULTS {
            write(&spec);
            self.gives(folder, "power = 900\n");
            write(&format!("{spec}{fault}\n"));
            self.fails(folder, message);
            self.fails(folder, message);
        }
        write(&spec);
        self.gives(folder, "power = 900\n");
        write(&spec.replace("output power in 0..2000", "output power in 0..700").replace("power = 900", "power = 700"));
        self.gives(folder, "power = 700\n");
    }
}

fn holds_file(folder: &Path, name: &str) -> bool {
    let mut paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.any(|path| if path.is_dir() { holds_file(&path, name) } else { path.ends_with(name) })
}

#[test]
fn make() {
    Build { script: "make", program: "out/firmware", products: &["heater.c", "firmware"] }.follows_its_spec();
}

#[test]
#[ignore = "needs cmake; .ci/run runs it"]
fn cmake() {
    let script = "{ test -d out || cmake -S . -B out; } && cmake --build out";
    Build { script, program: "out/firmware", products: &["heater.c", "firmware"] }.follows_its_spec();
}

#[test]
fn cargo() {
    let script = r#""$CARGO" build --offline --target-dir target"#;
    Build { script, program: "target/debug/heater", products: &["heater.rs"] }.follows_its_spec();
}
