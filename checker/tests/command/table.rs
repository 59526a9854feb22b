//! `eval --csv`, on tables as people and spreadsheets save them.

use crate::draft::{Draft, pump, successor, sum};
use crate::run::{Folder, Ran};

const CLEAN: &str = "level,urgent\n12,true\n-7,false\n101,true\n-60,false\n";
const RESULT: &str = "level,urgent,flow,alarm,status
12,true,24,true,ok
-7,false,-3,false,ok
101,true,,,unrealizable
-60,false,,,outside-assumptions\n";

fn run(table: impl AsRef<[u8]>, more: &str) -> Ran {
    let folder = Folder::with(&pump());
    folder.write("in.csv", table);
    folder.run(&format!("eval cert.bin --csv in.csv{more}"))
}

#[test]
fn every_way_to_save_a_table_gives_the_same_result() {
    let marked = format!("\u{feff}{CLEAN}");
    let texts = [
        CLEAN.to_owned(),
        marked.clone(),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace('\n', "\r\n") + "\x1a",
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";").replace("12", "12,0"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " ,\u{a0}"),
        CLEAN.replace('\n', ",,\n"),
        CLEAN.replace('\n', "\n\n,\n"),
        format!("sep=;\nLevels, as measured; May\n\n{}", CLEAN.replace(',', ";")),
        CLEAN.replace("level,urgent", " LEVEL , \"Urgent\""),
        CLEAN.replace("true", "TRUE").replace("false", "0").replace("12", "\"12.0\"").replace('-', "−"),
    ];
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for table in texts.map(String::into_bytes).into_iter().chain([little(&marked), little(CLEAN), big]) {
        assert_eq!(run(&table, "").succeeds(), RESULT, "{:?}", String::from_utf8_lossy(&table));
    }
}

#[test]
fn other_columns_pass_through_as_text() {
    let cases: [(&[u8], &str); 10] = [
        (b"\"a, \"\"b\"\"\r\nc\"", "\"a, \"\"b\"\"\nc\""),
        (b"-1.5", "-1.5"),
        (b"caf\xe9", "café"),
        (b"=1+1", "'=1+1"),
        (b"\t@SUM(A1)", "'@SUM(A1)"),
        (b"-2+3", "'-2+3"),
        (b"+cmd|' /C calc'!A0", "'+cmd|' /C calc'!A0"),
        (b"a;=1+1", "a;'=1+1"),
        (b"\x1b[2J", "\\u{1b}[2J"),
        (b"", ""),
    ];
    for (cell, shown) in cases {
        let ran = run([b"urgent,=note,level,status\n1,", cell, b",2\n"].concat(), "");
        assert_eq!(
            ran.succeeds(),
            format!("urgent,'=note,level,status,flow,alarm,status_\ntrue,{shown},2,,4,false,ok\n")
        );
    }
    let folder = Folder::with(&successor("x", "=y"));
    folder.write("in.csv", "x\n1\n");
    assert_eq!(folder.run("eval cert.bin --csv in.csv").succeeds(), "x,'=y,status\n1,2,ok\n");
}

#[test]
fn a_bad_table_is_refused_at_its_place() {
    let cases = [
        ("level,urgent\n1,1\n\nx,1\n", "in.csv:4:1: row 4, column level: `x` is not an integer"),
        ("n,level,urgent\r\"a\rb\",1,1\r,1", "in.csv:4:3: row 4, column urgent: the value is missing"),
        ("level;urgent\n1,000;1\n", "`1,000` is ambiguous"),
        ("level,urgent\n1E+20,1\n", "`1E+20` is ambiguous"),
        ("level,urgent\n1,000,1\n", "in.csv:2: row 2 has 3 cells, and the header 2"),
        ("level,urgent,note\n1,1,\"open\n2,1,\n", "in.csv:2: a quote opens"),
        ("Pump\nlevel,urgency\n1,1\n", "in.csv:2: no column for urgent"),
        ("level,urgent,level\n1,1,2\n", "columns 1 and 3 both name level"),
        ("\n", "the table is empty"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ];
    for (table, cause) in cases {
        run(table, "").fails(2, cause);
    }
    run(format!("level,urgent\n1,1,{}", "x".repeat(50_000)), " --max-spec-bytes 9000").fails(3, "--max-spec-bytes");
}

#[test]
fn inputs_that_differ_in_case_need_exact_titles() {
    let mut draft = Draft::new(&["ab", "AB"], &["y"]);
    draft.int(2, sum(&[1, -1], 0));
    let folder = Folder::with(&draft.total());
    folder.write("in.csv", "AB,ab\n1,5\n");
    assert_eq!(folder.run("eval cert.bin --csv in.csv").succeeds(), "AB,ab,y,status\n1,5,4,ok\n");
    folder.write("in.csv", "AB,Ab\n1,5\n");
    folder.run("eval cert.bin --csv in.csv").fails(2, "no column for ab");
}

#[test]
fn the_command_line_may_fix_an_input() {
    assert_eq!(run("level\n6\n", " urgent=true").succeeds(), "level,flow,alarm,status\n6,12,true,ok\n");
    run(CLEAN, " urgent=true").fails(2, "urgent has both a column and a value");
}

#[test]
fn json_gives_a_line_for_each_row() {
    let lines = r#"{"row":2,"status":"ok","outputs":{"flow":"2","alarm":false}}
{"row":3,"status":"unrealizable","outputs":null}
"#;
    assert_eq!(run("level,urgent\n6,0\n200,0\n", " --json").succeeds(), lines);
}

#[test]
fn a_table_longer_than_its_preview_is_whole() {
    let ran = run(format!("level,urgent\r\n{}", "12,true\r\n".repeat(200_000)), "");
    assert!(ran.succeeds() == format!("level,urgent,flow,alarm,status\n{}", "12,true,24,true,ok\n".repeat(200_000)));
}
