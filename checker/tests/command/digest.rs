//! `digest`, which ties a spec to a certificate without reading the certificate.

use crate::draft::pump;
use crate::run::Folder;

fn folder() -> Folder {
    let folder = Folder::with(&pump());
    folder.write("cert.bin", include_bytes!("../files/round_up.bin"));
    folder.write("spec.pa", include_str!("../files/round_up.pa"));
    folder
}

#[test]
fn a_spec_has_the_digest_of_its_certificate_and_another_has_not() {
    let folder = folder();
    let digest = folder.run("cert.bin --json").json()["digest"].clone();
    assert_eq!(folder.run("digest spec.pa").succeeds(), format!("{}\n", digest.as_str().unwrap()));

    folder.write("spec.txt", format!("# Again.\n{}", include_str!("../files/round_up.pa").replace('\n', "\r\n")));
    assert_eq!(folder.run("digest spec.txt --format pa --json").json()["digest"], digest);
    folder.write("spec.pa", format!("{}\nrequire padded != 7\n", include_str!("../files/round_up.pa")));
    assert_ne!(folder.run("digest spec.pa --json").json()["digest"], digest);
}

#[test]
fn a_bad_spec_or_a_denied_warning_gives_no_digest() {
    let folder = folder();
    folder.write("bad.pa", "input x\nrequire x <\n");
    assert_eq!(folder.run("digest bad.pa").fails(2, "bad.pa:"), "");
    let grammar = "(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x))))";
    folder.write("f.sl", format!("{grammar} (declare-var x Int) (constraint (= (f x) x)) (check-synth)"));
    assert_eq!(folder.run("digest f.sl").succeeds().len(), 65);
    assert_eq!(folder.run("digest f.sl --deny-warnings").fails(2, "warning: f.sl:1:"), "");
}
