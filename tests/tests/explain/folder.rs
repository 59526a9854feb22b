//! Runs either command in a folder of its own.

use std::fs;
use std::process::Command;

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Folder {
    /// A folder with `spec.pa`.
    pub fn with(spec: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("spec.pa", spec);
        folder
    }

    /// The same, with its `cert.bin`.
    #[track_caller]
    pub fn certified(spec: &str) -> Folder {
        let folder = Folder::with(spec);
        folder.run("pfns-certify spec.pa").exits(0);
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.path().join(name)).ok()
    }

    /// A line for the shell, which finds both commands.
    pub fn command(&self, line: &str) -> Command {
        let path = format!("{}:{}", pfns_tests::binaries().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(&self.0).env("PATH", path);
        shell
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Ran { code: output.status.code(), bytes: output.stdout, out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// The first line of each warning, without `warning: `.
    pub fn warnings(&self) -> Vec<&str> {
        self.err.lines().filter_map(|line| line.strip_prefix("warning: ")).collect()
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
}
