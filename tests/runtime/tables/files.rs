//! Tables in CSV files, as spreadsheets save them.

use lion::{Error, Value};

use crate::support::{Folder, assert_fails, json, run};

fn look_up(folder: &Folder, bytes: impl AsRef<[u8]>) -> Result<Value, Error> {
    folder.write("table.csv", bytes);
    folder.run(r#"["let", [["city", "Köln"], ["kg", 1.25]], ["table/all", "table.csv"]]"#)
}

#[test]
fn every_dialect_gives_the_same_rows() {
    let folder = Folder::new("table-dialects", &[]);
    let plain = "city,kg,then fee,then tax,then zip\n\"Bonn, Köln\",< 1.5,1234.5,0.07,01234\n-,> 1,2,,12345\n";
    let tabbed = "\u{FEFF}city\tkg\tthen fee\tthen tax\tthen zip\r\nBonn, Köln\t<1.5\t1,234.50\t7%\t01234\r\n\t>1\t2\tNULL\t12345";
    let dialects: [Vec<u8>; 6] = [
        plain.into(),
        plain.replace('\n', "\r").into(),
        format!("\u{FEFF}{}", plain.replace('\n', "\r\n")).into(),
        tabbed.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "sep=;\ncity;kg;then fee;then tax;then zip\nBonn, Köln;[0,5..1,5);1.234,5;7 %;01234\n-;> 1;2,0;;12345\n".into(),
        "Tariff,,\n\n, city ,kg,,Then fee,then tax,then zip,# note,\n,,,,,,,,\n,Köln\u{A0}, < 1.5,,1234.5,7E-2,01234,\"two\nlines\",\n,,,,,,,only a note,\n,-,> 1,,2,,12345,,".into(),
    ];
    let expected = r#"[{"fee": 1234.5, "tax": 0.07, "zip": "01234"}, {"fee": 2, "tax": null, "zip": "12345"}]"#;
    for bytes in dialects {
        assert_eq!(look_up(&folder, bytes).unwrap(), json(expected));
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    let folder = Folder::new("table-doubts", &[]);
    let cases: [(&[u8], &str); 19] = [
        (
            b"kg,then fee\n\n1,\"1,000\"",
            "row 3, column 2: \"1,000\" is ambiguous",
        ),
        (
            b"kg;then fee\n1;1.000",
            "row 2, column 2: \"1.000\" is ambiguous",
        ),
        (
            b"kg\tthen fee\n1\t1.000\n2\t4,5",
            "row 2, column 2: \"1.000\" is ambiguous",
        ),
        (
            b"kg;then fee\n1,5;1",
            "row 2, column 1: \"1,5\" is ambiguous",
        ),
        (b"kg,then day\n1,4-Mar-25", "YYYY-MM-DD"),
        (b"kg,then fee\n1,$5", "is a formatted number"),
        (b"kg,then fee\n1,#N/A", "is a spreadsheet's error"),
        (b"kg,then fee\n1,5\n2,free", "row 3, column 2: this is text"),
        (
            b"kg,then fee\n1,4,99",
            "row 2, column 3: this cell has no heading",
        ),
        (b"kg,then fee\n1,\"a\n2,b\n", "row 2, column 2: the quotes"),
        (
            b"kg,then a,then b\n1,2",
            "row 2 has 2 of the table's 3 cells",
        ),
        (
            b"city,then fee\nBonn,1\nValid from May,",
            "row 3 has no output",
        ),
        (
            b"kg,then city\n1,K\xF6ln",
            "row 2, column 2: the byte 0xF6 is not UTF-8",
        ),
        (
            b"kg,then fee,#\n1,2,\n,,\"a\n3,4,",
            "row 3, column 3: the quotes",
        ),
        (b"city,then fee\nBonn\0,1", "has a control character"),
        (
            b"city,then fee\nKo\xCC\x88ln,1",
            "an accent apart from its letter",
        ),
        (b"kg,then fee\n", "no rows below its headings"),
        (b"PK\x03\x04", "it is a workbook"),
        (b"kg,fee\n1,2", "no row has the headings"),
    ];
    for (bytes, words) in cases {
        assert_fails(look_up(&folder, bytes), words);
    }
}

#[test]
fn a_table_reaches_only_the_files_that_an_import_does() {
    let outside = Folder::new("table-outside", &[]);
    let path = outside.write("table.csv", "kg,then fee\n1,2");
    let program = Value::array(["table/all", path.to_str().unwrap()]).to_string();
    let allowed = Folder::new("table-allowed", &[("other.csv", "")]);
    assert_fails(allowed.run(&program), "the folder that the host allows");
    assert_fails(run(&program), "may not import files");
}
