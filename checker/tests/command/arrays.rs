//! Arrays stay arrays on the command line, in tables and in JSON.

use crate::draft::{Draft, sum};
use crate::run::{Folder, Ran};
use serde_json::json;

/// Each `total[i]` is `base` and row i of `m`, in which the second entry counts ten times.
fn folder() -> Folder {
    let mut draft = Draft::new(&["m[0][0]", "m[0][1]", "m[1][0]", "m[1][1]", "base"], &["total[0]", "total[1]"]);
    draft.int(5, sum(&[1, 10, 0, 0, 1], 0));
    draft.int(6, sum(&[0, 0, 1, 10, 1], 0));
    Folder::with(&draft.total())
}

fn table(text: &str, more: &str) -> Ran {
    let folder = folder();
    folder.write("in.csv", text);
    folder.run(&format!("eval cert.bin --csv in.csv{more}"))
}

#[test]
fn an_array_is_given_whole_by_rows_or_by_elements() {
    let folder = folder();
    for array in ["m=[[1,2],[3,4]]", "m[1]=3,4 m[0]=[1,2]", "m[0][0]=1 m[0,1]=2 m[1]=[3,4]"] {
        let ran = folder.run(&format!("eval cert.bin base=100 {array}"));
        assert_eq!(ran.succeeds(), "total[0] = 121\ntotal[1] = 143\n");
    }
    let outputs = &folder.run("eval cert.bin base=0 m=1,2;3,4 --json").json()["outputs"];
    assert_eq!(*outputs, json!({ "total[0]": "21", "total[1]": "43" }));
}

#[test]
fn a_bad_array_argument_is_named() {
    let cases = [
        ("m=[1,2,3,4]", "m: `[1,2,3,4]` must be a list of 2 lists, and has 4"),
        ("m[0]=[1,2]", "no value for m[1][0], m[1][1]"),
        ("m=1,2;3,4 m[1][0]=3", "m[1][0] is given twice"),
        ("m[2]=[1,2]", "`m[2]` is not an input"),
        ("m[0]=[1, 2]", "cut short"),
        ("m[0]=[1,x]", "m[0]: `x` is not an integer"),
    ];
    for (arguments, cause) in cases {
        folder().run(&format!("eval cert.bin base=0 {arguments}")).fails(2, cause);
    }
}

#[test]
fn a_table_has_a_column_for_each_element_or_one_of_lists() {
    let elements = "m[1][1],m[1][0],m[0][0],m[0][1],base,total[0],total[1],status\n4,3,1,2,0,21,43,ok\n";
    assert_eq!(table("m[1][1];M[1][0];m[0, 0];m [0] [1];base\n4;3;1;2;0\n", "").succeeds(), elements);
    let lists = "m,total[0],total[1],status\n\"[[1, 2], [3, 4]]\",26,48,ok\n";
    assert_eq!(table("M\n\"[[1, 2], [3, 4]]\"\n", " base=5").succeeds(), lists);
    assert!(table("m[0];base\n1 2;0\n", " m[1]=3,4").succeeds().ends_with("\n1 2,0,21,43,ok\n"));
}

#[test]
fn a_table_that_does_not_fit_its_array_says_why() {
    table("m[1],m[2]\n1 2,3 4\n", " base=0").fails(2, "elements count from 0");
    table("m,m[1][0]\n1 2;3 4,3\n", " base=0").fails(2, "columns 1 and 2 both name m[1][0]");
    table("m[0],base\n1 2,0\n", " m=1,2;3,4").fails(2, "m[0][0] has both a column and a value");
    table("m[0],m[1]\n1 2,3\n", " base=0").fails(2, "in.csv:2:2: row 2, column m[1]: `3` must be a list of 2 values");
    let ran = table("m[0],m[1],m[2]\n1 2,3 4,5 6\n", " base=0");
    assert_eq!(ran.err, "warning: in.csv:1: `m[2]` is no element of m, and is only copied\n");
}
