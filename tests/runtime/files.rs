//! Reading program files in whatever form an editor left them.

use lion::{Env, ErrorKind, Loader, Value};

use crate::support::{Folder, assert_fails};

#[test]
fn encodings_and_line_ends_change_neither_results_nor_positions() {
    let folder = Folder::new("encodings", &[]);
    let text = "[\"if\", \"fail\",\n  [\"begin\", \"é😀\", [\"func/raise\", 1]],\n  \"é😀\"]\n";
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [
        text.into(),
        marked.clone().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        let env = Env::new();
        let program = Loader::new()
            .name("f")
            .load(folder.write("f.json", bytes))
            .unwrap();
        assert_fails(program.run(&env), "at f:2:19");
        env.set("fail", false);
        assert_eq!(program.run(&env).unwrap(), "é😀".into());
    }
}

#[test]
fn a_slip_is_named_with_its_position() {
    let folder = Folder::new("slips", &[]);
    let slips: [(&[u8], _, _); 7] = [
        (b"[1,\n // why\n 2]", "no comments", "2:2"),
        (b"{\"a\": 1,\n}", "trailing comma", "1:8"),
        (b"\n\"caf\xE9\"", "Latin-1", "2:5"),
        (b"[1,\n 1e400]", "1e400 is out of range", "2:2"),
        (b"[[1]", "never closed", "1:1"),
        (b"\"\\ud800\"", "surrogate", "1:2"),
        (b"", "the end of the text", "1:1"),
    ];
    for (bytes, cause, place) in slips {
        let error = Loader::new()
            .name("f")
            .load(folder.write("f.json", bytes))
            .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Syntax && error.message().contains(cause),
            "{error}"
        );
        assert_eq!(error.position().unwrap().to_string(), format!("f:{place}"));
    }
    assert_fails("[1,\n 1e400]".parse::<Value>(), "line 2, column 2");
    assert_fails(
        Loader::new().load(folder.0.join("absent.json")),
        "no such file",
    );
    assert_fails(Loader::new().load(&folder.0), "cannot read");
}
