//! Writing results without a panic, half a file or a lost source. `pfns-certify` shares this.

use pfns_terms::names::escape;
use same_file::Handle;
use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const LINKS: usize = 40;

/// Writes to standard output. A reader that has left, such as `head`, is no error.
pub fn print(text: &str) -> io::Result<()> {
    print_bytes(text.as_bytes())
}

fn print_bytes(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn message(line: impl std::fmt::Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// One line of JSON in printable ASCII, so that no name in it can act on a terminal.
pub fn json_line(value: &serde_json::Value) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        match c {
            ' '..='~' => line.push(c),
            _ => line.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}"))),
        }
    }
    line + "\n"
}

/// Whether `-o path` means standard output: `-`, `/dev/stdout`, `/dev/fd/1`, or a link to one of those two.
pub fn is_standard_output(path: &Path) -> bool {
    if path == Path::new("-") || path == Path::new("/dev/stdout") {
        return true;
    }
    let Ok(end) = follow_links(path) else { return false };
    let folder = end.parent().and_then(|folder| folder.canonicalize().ok());
    end.ends_with("1") && folder.is_some() && folder == fs::canonicalize("/dev/fd").ok()
}

/// A result would be written over a file that the command reads.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the result would replace {0}, which this command reads; write it to another file")]
pub struct Overwrite(String);

/// Refuses a `target` that is one of the `sources`, by any name or link.
///
/// `-` stands for the file behind standard output as the target, and for that behind standard input as a source.
pub fn guard_sources(target: &Path, sources: &[&Path]) -> Result<(), Overwrite> {
    let Some(target) = regular_file(target, Handle::stdout) else { return Ok(()) };
    match sources.iter().find(|source| regular_file(source, Handle::stdin).as_ref() == Some(&target)) {
        Some(&source) if source == Path::new("-") => Err(Overwrite("the file on standard input".into())),
        Some(source) => Err(Overwrite(escape(&source.to_string_lossy()).into_owned())),
        None => Ok(()),
    }
}

/// The identity of a file that holds data. A terminal or a pipe may well be both read and written.
fn regular_file(path: &Path, standard_stream: fn() -> io::Result<Handle>) -> Option<Handle> {
    if path == Path::new("-") {
        return standard_stream().ok().filter(|stream| stream.as_file().metadata().is_ok_and(|data| data.is_file()));
    }
    // Asked first, since opening a named pipe would wait for its other end.
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// Writes a result where `-o` says: to standard output if [`is_standard_output`], and else by [`write_whole`].
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if is_standard_output(path) { print_bytes(bytes) } else { write_whole(path, bytes) }
}

/// Replaces a file in one move, or leaves it as it was.
///
/// A symbolic link is followed, an existing file keeps its permissions, and a read-only one is refused.
/// A device, a pipe or `/dev/stdout` cannot be replaced, and is written to.
pub fn write_whole(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
    let path = follow_links(path.as_ref())?;
    let existing = match fs::metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        metadata => Some(metadata?),
    };
    if is_descriptor(&path) || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return OpenOptions::new().append(true).open(&path)?.write_all(bytes);
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Opened here, the file gets the usual permissions, and an error does not name it.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new().prefix(".pfns-").make_in(folder, create)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// Whether the path names a file that the process already has open.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// Where a chain of links ends. The file there need not exist.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = path.with_file_name(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
