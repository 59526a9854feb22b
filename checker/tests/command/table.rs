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

/// The note of a row, as the result has it.
fn copied(note: &str) -> String {
    let out = run(format!("level,urgent,note\n2,1,\"{}\"\n", note.replace('"', "\"\"")), "").succeeds();
    csv::Reader::from_reader(out.as_bytes()).records().next().unwrap().unwrap()[2].to_owned()
}

#[test]
fn quantities_and_names_are_only_copied() {
    let quantities = ["-2.5e-07", "+1E+20", "-4%", "-7 300", "-7\u{202f}300,5", "-$9.99", "-3 °C", "-9.8 m/s²", "-inf"];
    let names = ["山田\u{3000}花子", "\u{3000}x\u{a0}", "5\u{a0}km", "نیم\u{200c}فاصله", "👩\u{200d}🔧", "co\u{ad}op"];
    let others =
        ["-", "--", "+01:00", " padded ", "D:\\new", "a; -b", "to do\n- pump", "\u{2067}שם\u{2069}", "3\" pipe"];
    for note in [&quantities[..], &names, &others].concat() {
        assert_eq!(copied(note), note);
    }
}

#[test]
fn a_formula_comes_out_as_text_and_a_control_character_escaped() {
    for formula in ["-1+A1", "-1e5+2", "-A1", "+SUM(A1)", "-5/A1", "-1e(2)", "＝1", "\u{a0}=1", "--cmd|x", "-1 A1"] {
        assert_eq!(copied(formula), format!("'{formula}"));
    }
    assert_eq!(copied("a\n-SUM(A1)\t@f(1)"), "a\n'-SUM(A1)\t'@f(1)");
    assert_eq!(copied("\u{9b}a\u{202e}b"), "\\u{9b}a\\u{202e}b");
}

#[test]
fn a_stray_quote_loses_no_row() {
    let cases = [
        (
            "level,urgent,note\n1,1,\"wide\n2,1,a\n3,1,\"thin\"\n",
            "in.csv:2: a quote opens in this row, and text follows",
        ),
        (
            "level\turgent\tnote\n1\t1\t\"\n2\t1\ttee\n3\t1\t\"\n",
            "in.csv:2: a quote opens in this row and takes in line 3",
        ),
        ("note;level;urgent\na;1;1\n\";2;1\n\";3;1\n", "in.csv:3: a quote opens in this row and takes in line 4"),
        ("level,urgent,note\n1,1,a\n2,1,\"bore\n3,1,4\"\n", "in.csv:3: a quote opens in this row and takes in line 4"),
        ("level,urgent,\"note\n1,1,a\n2,1,4\"\n3,1,b\n", "in.csv:1: a quote opens in this row and takes in line 2"),
    ];
    for (table, cause) in cases {
        run(table, "").fails(2, cause);
        let rows = run(table, " --line-breaks rows --json").succeeds();
        assert_eq!(rows.matches("\"ok\"").count(), 3, "{table}");
    }
    let ditto = "level,urgent,note\n1,1,\"\n2,1,\"\n";
    assert!(run(ditto, " --line-breaks cells").succeeds().ends_with("\n1,true,\"\n2,1,\",2,false,ok\n"));
    assert!(run(ditto, " --line-breaks rows").succeeds().ends_with("\n2,true,\"\"\"\",4,false,ok\n"));
    run("a,b,level,urgent,c\n\",\",5,1,0\n", "").fails(2, "in.csv:2: this row is short");
}

#[test]
fn a_cell_of_several_lines_is_one_cell() {
    for note in ["12\n13", "Acme\n12, 1, Mill Lane", "a,b,c\nd,e,f"] {
        assert_eq!(copied(note), note);
    }
    assert!(run("note,level,urgent\n\"a\nb\",2,1\n", "").succeeds().ends_with("\n\"a\nb\",2,true,4,false,ok\n"));
}

#[test]
fn text_after_a_closing_quote_is_never_joined_to_it() {
    run("level,urgent\n\"2\"7,1\n", "").fails(2, "in.csv:2:1: row 2, column level: `\"2\"7` is not an integer");
    run("level,urgent,note\n2,1,\"a,b\"c\n", "").fails(2, "text follows");
    let out = run("level,urgent,note\n\"2\" ,1,\"Big\" pipe\n", "").succeeds();
    assert!(out.ends_with("\n2,true,\"\"\"Big\"\" pipe\",4,false,ok\n"), "{out}");
}

#[test]
fn a_guessed_encoding_is_a_warning_that_can_be_denied() {
    run(b"level,urgent,note\n1,1,caf\xe9\n", " --deny-warnings").fails(2, "warning: in.csv:2: this is not UTF-8");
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

    folder.write("in.csv", "ab\n5\n");
    folder.run("eval cert.bin --csv in.csv ab=1").fails(2, "no column for AB");
    assert_eq!(folder.run("eval cert.bin --csv in.csv AB=1").succeeds(), "ab,y,status\n5,4,ok\n");
    // Nor is an output's column taken for an input.
    let folder = Folder::with(&successor("V", "v"));
    folder.write("in.csv", "v\n5\n");
    folder.run("eval cert.bin --csv in.csv").fails(2, "no column for V");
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
