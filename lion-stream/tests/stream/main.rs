//! Read sets, and reading in parts against reading in full.

mod recovery;

use std::io::{self, Read};
use std::ops::ControlFlow;

use lion_runtime::lower::{Imports, Root, lower};
use lion_runtime::value::Value;
use lion_stream::{Layout, MAX_RECORD_BYTES, Names, Passes, Reads, Record, read_records};

/// Gives at most so many bytes at a time.
struct Drip<'a>(&'a [u8], usize);

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(buffer)
    }
}

/// A line for each record or fault.
fn read(
    source: impl Read + Send,
    layout: Layout,
    reads: &Reads,
    show: impl Fn(Record<'_>) -> String,
) -> Vec<String> {
    let mut lines = Vec::new();
    let result = read_records(source, layout, reads, |record| {
        lines.push(record.map_or_else(|fault| fault.to_string(), &show));
        ControlFlow::Continue(())
    });
    lines.extend(result.err().map(|error| error.to_string()));
    lines
}

/// Gives numbers below its argument.
fn seeded() -> impl FnMut(usize) -> usize {
    let mut state = 1_u64;
    move |below| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % below
    }
}

fn placed(record: Record<'_>) -> String {
    format!("{} {}", record.location(), record.text())
}

#[test]
fn a_rule_cannot_tell_its_read_set_from_the_whole_record() {
    let records = r#"{"a": {"b": 1, "c": [2]}, "l": [{"x": 0, "y": {"z": 2}}, {"x": 3, "y": 4}], "k": "a"}
        {"a": [5, 6], "l": {"0": {"x": 7}, "length": 1}} {"a": null, "l": []} {"l": [[1], 2]} [{"x": 1}] 8"#;
    for (body, paths) in [
        (r#"1"#, ""),
        (r#""r""#, "."),
        (r#"["object/get-path", "r", "a.b"]"#, "a.b"),
        (r#"["object/get", "r", "a", "r"]"#, "."),
        (r#"["object/get", "r", ["object/get", "r", "k"]]"#, "."),
        (
            r#"["object/get", "r", "k", ["object/get", "r", "a"]]"#,
            "a k",
        ),
        (r#"["aggregate/count", ["object/get", "r", "l"]]"#, "l"),
        (r#"["value/function?", ["object/get", "r", "a"]]"#, "a"),
        (r#"["get", "r.a.b", 0]"#, "a.b"),
        (r#"["object/get-path", "r", "a.c.0", null]"#, "a.c.0 a.c[]"),
        (
            r#"["func/catch", ["lambda", [], ["get", "r.a.b"]], ["lambda", ["_"], ["get", "r.k"]]]"#,
            "a.b k",
        ),
        (
            r#"["object/get", ["array/head", ["array/sort", ["get", "r.l"], ["lambda", ["p", "q"], [">", ["get", "p.x"], ["get", "q.x"]]]]], "y"]"#,
            "l[].x l[].y",
        ),
        (r#"["object/keys", ["object/get", "r", "a"]]"#, "a"),
        (r#"["object/has?", "r", "a"]"#, "a"),
        (r#"["object/get-path", "r", "l.0.x"]"#, "l.0.x l[].x"),
        (r#"["object/get-path", "r", "l.length"]"#, "l.length"),
        (r#"["array/length", ["object/get", "r", "l"]]"#, "l"),
        (
            r#"["object/get", ["array/at", ["object/get", "r", "l"], -1], "y"]"#,
            "l[].y",
        ),
        (
            r#"["array/map", ["object/get", "r", "l"], ["lambda", ["i"], ["object/get", "i", "y"]]]"#,
            "l[].y",
        ),
        (
            r#"["array/filter", ["object/get", "r", "l"], ["lambda", ["i"], ["object/get", "i", "x"]]]"#,
            "l[]",
        ),
        (
            r#"["object/get", ["array/find", ["object/get", "r", "l"], ["lambda", ["i"], ["object/get", "i", "x"]]], "y"]"#,
            "l[].x l[].y",
        ),
        (r#"["let", [[{"a": {"b": "v"}}, "r"]], "v"]"#, "a.b"),
        (
            r#"["match", "r", [{"a": {"b": "value/number?"}}, ["lambda", [], 1]], ["lambda", [], 2]]"#,
            "a.b",
        ),
        (
            r#"["let", [["v", 0]], ["set!", "v", ["object/get", "r", "a"]], ["object/get", "v", "c"]]"#,
            "a",
        ),
        (r#"["eval", ["quote", ["object/get", "r", "a"]]]"#, "."),
        (
            r#"["letrec", [["f", ["lambda", ["v"], ["if", ["value/object?", "v"], ["f", ["object/get", "v", "a"]], "v"]]]], ["f", "r"]]"#,
            ".",
        ),
    ] {
        let text = format!(r#"["lambda", ["r"], {body}]"#);
        let program = lower(
            Root::Text {
                name: String::new(),
                text,
            },
            &Imports::Forbidden,
        );
        program.ok().unwrap();
        let names = Names::default();
        assert_eq!(
            names
                .reads(&program)
                .map(|reads| reads.paths())
                .unwrap_or_default()
                .join(" "),
            paths,
            "{body}"
        );
        let rule = names.interpret(&program, Passes::All);
        assert_eq!(Reads::from_value(&rule.reads.to_value()), rule.reads);
        let [partial, full] = [&rule.reads, &Reads::Whole].map(|reads| {
            read(records.as_bytes(), Layout::Values, reads, |record| {
                format!("{:?}", (rule.apply)(record.value, &[]))
            })
        });
        assert_eq!(partial, full, "{body}");
    }
}

#[test]
fn records_and_faults_depend_on_neither_the_read_set_nor_the_size_of_reads() {
    let parts: [&[u8]; 24] = [
        b"{",
        b"}",
        b"[",
        b"]",
        b",",
        b":",
        b"\"",
        b"\\",
        b"\n",
        b"\n",
        b"\r\n",
        b" ",
        b"1",
        b"1e400",
        b"true",
        b"x",
        b"\xE9",
        b"\xEF\xBB\xBF",
        b"\"\\ud800\"",
        b"\"a\":",
        b"{\"a\":",
        b"{\"a\":[1],\"b\":\"\xC3\xA9\"}",
        b"{}\n",
        b"[2]",
    ];
    let mut random = seeded();
    for _ in 0..20_000 {
        let (layout, start) = if random(4) == 0 {
            (Layout::Array, "[")
        } else {
            (Layout::Values, "")
        };
        let mut input = start.as_bytes().to_vec();
        (0..random(16)).for_each(|_| input.extend(parts[random(parts.len())]));
        let full = read(&input[..], layout, &Reads::Whole, placed);
        let partial = read(
            Drip(&input, 1 + random(5)),
            layout,
            &Reads::SURFACE.in_field("a"),
            placed,
        );
        assert_eq!(partial, full, "{}", input.escape_ascii());
    }
}

#[test]
fn utf16_may_arrive_a_byte_at_a_time() {
    let units = "\u{FEFF}\"😀\"\n\""
        .encode_utf16()
        .chain([0xD800])
        .chain("\"\n1\n".encode_utf16());
    let bytes: Vec<u8> = units.flat_map(u16::to_le_bytes).chain([b'2']).collect();
    let expected = [
        "1:1 \"😀\"",
        "2:2: half of a UTF-16 surrogate pair stands alone",
        "3:1 1",
        "4:1: cannot read on: it ends inside a UTF-16 character",
    ];
    assert_eq!(
        read(Drip(&bytes, 1), Layout::Values, &Reads::Whole, placed),
        expected
    );
}

#[test]
fn a_record_past_the_size_limit_is_passed_over() {
    let long = io::repeat(b'x').take(MAX_RECORD_BYTES as u64 + (1 << 20));
    let lines = read(
        b"1\n\"".chain(long).chain(&b"\"\n3"[..]),
        Layout::Values,
        &Reads::Whole,
        placed,
    );
    assert!(lines[1].starts_with("2:1: the record passes the size limit of 64 MiB"));
    assert_eq!([&lines[..1], &lines[2..]].concat(), ["1:1 1", "3:1 3"]);
}

#[test]
fn the_parser_agrees_with_the_reader_of_programs() {
    let digits = [
        "",
        "-",
        "0",
        "1",
        "9",
        ".",
        "e",
        "E+",
        "e-",
        "308",
        "324",
        "0000000000",
        "9007199254740993",
        "1844674407370955161",
        "7976931348623158",
    ];
    let letters = [
        "\"", "\"", "\\", "\\u", "d83d", "dc00", "0041", "n", "\0", "\t", "é", "[", "]", "{", "}",
        ":", ",", "null", "true", " ",
    ];
    let mut random = seeded();
    for round in 0..30_000 {
        let parts = if round % 2 == 0 {
            &digits[..]
        } else {
            &letters
        };
        let inside: String = (0..1 + random(6))
            .map(|_| parts[random(parts.len())])
            .collect();
        let text = match random(4) {
            0 => inside,
            1 => format!("[\"{inside}\"]"),
            _ => format!("[{inside}]"),
        };
        let mut values = Vec::new();
        read_records(
            format!("    {text}").as_bytes(),
            Layout::Values,
            &Reads::Whole,
            |record| {
                if let Ok(record) = record {
                    assert_eq!(
                        record.text().parse().ok().map(exactly),
                        Some(exactly(record.value.to_value())),
                        "{text:?}"
                    );
                    values.push(record.text().to_owned());
                }
                ControlFlow::Continue(())
            },
        )
        .unwrap();
        assert_eq!(
            values == [text.trim()],
            text.parse::<Value>().is_ok(),
            "{text:?}"
        );
    }
}

/// Tells `-0` from `0`.
fn exactly(value: Value) -> String {
    let first = value
        .as_array()
        .and_then(<[Value]>::first)
        .unwrap_or(&value);
    format!("{value} {:?}", first.as_f64())
}

#[test]
fn every_key_of_a_wide_read_set_is_found() {
    for count in [3, 40, 600] {
        let keys: Vec<String> = (0..count)
            .map(|number| format!("{number:0width$}", width = number % 37))
            .chain([String::new()])
            .collect();
        let mut reads = Reads::SURFACE;
        keys.iter()
            .step_by(2)
            .for_each(|key| reads.add(&Reads::Whole.in_field(key)));
        let object = |step| Value::object(keys.iter().zip(0..).step_by(step));
        let built = read(
            object(1).to_string().as_bytes(),
            Layout::Values,
            &reads,
            |record| (record.value.to_value() == object(2)).to_string(),
        );
        assert_eq!(built, ["true"]);
    }
}
