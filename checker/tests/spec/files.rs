//! Files as editors save them state what the clean file states.

use crate::{fingerprint, read};
use pfns_check::limits::Limits;
use pfns_check::spec::{Format, read_file};

const SPECS: [(&str, Format, &str); 3] = [
    ("pa", Format::Pa, "# Café\ninput x\noutput y // déjà\nrequire y <= x - 1\n"),
    ("smt2", Format::Smt2, "; Café\n(declare-const x Int) ; déjà\n(assert (exists ((y Int))\n (<= y (- x 1))))\n"),
    (
        "sl",
        Format::Sygus,
        "; Café\n(declare-var x Int)\n(synth-fun y ((x Int)) Int)\n(constraint (<= (y x) (- x 1)))\n",
    ),
];

/// The digest, or the message without the folder.
fn outcome(name: &str, bytes: &[u8], format: Option<Format>) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    let message = |error: pfns_check::spec::SpecError| error.to_string().split_once(name).unwrap().1.to_owned();
    read_file(&path, format, &Limits::default()).map_or_else(message, |spec| fingerprint(&spec))
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn encodings_line_ends_and_pasted_characters() {
    for (extension, format, text) in SPECS {
        let utf16 =
            |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
        let variants: [(&str, Vec<u8>); 13] = [
            ("byte-order mark", format!("\u{feff}{text}").into()),
            ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
            ("UTF-16BE", utf16("\u{feff}", u16::to_be_bytes)),
            ("UTF-16LE, no mark", utf16("", u16::to_le_bytes)),
            ("UTF-16BE, no mark", utf16("", u16::to_be_bytes)),
            ("Windows-1252", windows_1252(text)),
            ("Windows-1252, no-break spaces", windows_1252(&text.replace(' ', "\u{a0}"))),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("form feeds", text.replace('\n', "\n\u{c}").into()),
            ("tabs", text.replace(' ', "\t").into()),
            ("no-break spaces", text.replace(' ', "\u{a0}\u{200b}").into()),
            ("pasted signs", text.replace("<=", "≤").replace("- ", "− ").into()),
        ];
        let clean = fingerprint(&read(format, text));
        for (variant, bytes) in variants {
            assert_eq!(outcome(&format!("a.{extension}"), &bytes, None), clean, "{variant} in {extension}");
        }
        assert_eq!(outcome(&format!("A.{}", extension.to_uppercase()), text.as_bytes(), None), clean);
        assert_eq!(outcome("a.txt", text.as_bytes(), Some(format)), clean);
    }
}

#[test]
fn what_cannot_be_known_is_not_guessed() {
    for (name, bytes, message) in [
        ("a.pa", windows_1252("input x\rinput café"), ":2:10: this character is not in UTF-8"),
        ("a.smt2", windows_1252("(declare-const |café| Int)"), ":1:16: this character is not in UTF-8"),
        ("a.txt", b"input x".into(), ": no extension says which language this is; give --format"),
        ("a.pa", b"PFNSCERT\x01".into(), ": this is a certificate"),
    ] {
        let got = outcome(name, &bytes, None);
        assert!(got.starts_with(message), "{got}");
    }
    let missing = read_file("no/such.pa", None, &Limits::default()).unwrap_err();
    assert!(missing.to_string().starts_with("no/such.pa: cannot be read"), "{missing}");
}
