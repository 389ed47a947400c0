//! `lion fmt`.

use std::fs;

use crate::{Folder, encodings, feed, lion, seeded};

const TIDY: &str = r#"["begin",
  ["import", "rates.json"],

  ["define", ["fee", "order"],
    ["let*", [["weight", ["object/get", "order", "weight"]],
              ["zone", ["object/get", "order", "zone"]]],
      ["cond",
        [["number/lessThan", "weight", 1.50], 4.90],
        [["array/includes?", ["quote", ["north", "east"]], "zone"],
          ["number/multiply", "weight", ["object/get-path", "rates", "by-weight.remote.per-kilo"]]],
        ["else", 1e1]]]],

  ["lambda", ["orders"],
    {
      "fees": ["array/map", ["array/reverse", "orders"],
        ["lambda", ["order"], {"id": ["object/get", "order", "id"], "fee": ["fee", "order"]}]],
      "caf\u00e9": {},
      "caf\u00e9": "é"
    }]]
"#;

/// `text` without the white space between its tokens.
fn squeezed(text: &str) -> String {
    let mut is_in_string = false;
    let mut is_escaped = false;
    let is_kept = |character: &char| {
        is_in_string ^= *character == '"' && !is_escaped;
        is_escaped = *character == '\\' && !is_escaped;
        is_in_string || !character.is_ascii_whitespace()
    };
    text.chars().filter(is_kept).collect()
}

#[test]
fn a_rule_on_one_line_is_laid_out() {
    assert_eq!(feed(&mut lion(&["fmt", "-"]), squeezed(TIDY)).quiet(), TIDY);
}

#[test]
fn the_cells_of_a_table_stand_in_columns() {
    let tidy = r#"["lambda", ["order"],
  ["table/first", [
    ["order.country", "order.weight", "then fee", "then carrier"],
    ["US",            "< 5",          4.99,       "post"],
    ["Köln",          "[5..20)",      ["*", 2, ["get", "order.weight"], ["get", "order.rate"]], "road"],
    ["cond",          "-",            14.99,      "air"]],
    ["table/all", "rest.csv"]]]
"#;
    assert_eq!(feed(&mut lion(&["fmt", "-"]), squeezed(tidy)).quiet(), tidy);
}

#[test]
fn a_file_keeps_its_encoding_and_line_endings() {
    let untidy = TIDY.replace("  ", "\t").replace(", ", " ,");
    for (old, new) in encodings(&untidy).into_iter().zip(encodings(TIDY)) {
        let folder = Folder::with(&[]);
        folder.write("rule.json", &old);
        let checked = folder.lion(&["fmt", "--check", "rule.json"], "");
        assert_eq!((checked.status, checked.out.as_str()), (1, "rule.json\n"));
        assert_eq!(fs::read(folder.path("rule.json")).unwrap(), old);
        assert_eq!(folder.lion(&["fmt", "rule.json"], "").quiet(), "");
        assert_eq!(fs::read(folder.path("rule.json")).unwrap(), new);
        assert_eq!(
            folder.lion(&["fmt", "--check", "rule.json"], "").quiet(),
            ""
        );
    }
}

#[test]
fn a_bad_file_is_left_alone_and_stops_no_other() {
    let folder = Folder::with(&[("comma.json", "[1,\n 2,]"), ("good.json", "[1,2]")]);
    folder.write("latin.json", b"[1,\n\"caf\xE9\"]");
    let outcome = folder.lion(
        &["fmt", "comma.json", "latin.json", "none.json", "good.json"],
        "",
    );
    outcome.fails(1, "comma.json:2:3");
    outcome.fails(1, "latin.json:2: the byte 0xE9");
    outcome.fails(1, "cannot read none.json");
    let contents = |name| fs::read(folder.path(name)).unwrap();
    assert_eq!(contents("comma.json"), b"[1,\n 2,]");
    assert_eq!(contents("latin.json"), b"[1,\n\"caf\xE9\"]");
    assert_eq!(contents("good.json"), b"[1, 2]\n");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with(&[("rule.json", "[1,2]")]);
    let rule = folder.path("rule.json");
    fs::set_permissions(&rule, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&rule, folder.path("link.json")).unwrap();
    folder.lion(&["fmt", "link.json"], "").quiet();
    assert_eq!(fs::read_to_string(&rule).unwrap(), "[1, 2]\n");
    assert_eq!(
        fs::metadata(&rule).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert!(folder.path("link.json").is_symlink());
}

/// Any JSON with the heads of forms in it, and any white space.
fn any_rule(random: &mut impl FnMut(usize) -> usize, depth: usize, spaces: &[&str]) -> String {
    const HEADS: [&str; 10] = [
        "begin",
        "cond",
        "match",
        "if",
        "define",
        "lambda",
        "let",
        "quote",
        "array/map",
        "table/first",
    ];
    const ATOMS: [&str; 7] = [
        "1.50",
        "-0",
        "1E+2",
        "null",
        r#""x""#,
        r#""\u00e9 é \" [, \\""#,
        r#""a rather long string, which soon fills a line""#,
    ];
    let kind = if depth == 0 { 0 } else { random(6) };
    let mut parts = Vec::new();
    if kind > 2 {
        parts.push(format!("{:?}", HEADS[random(HEADS.len())]));
    }
    if parts == [r#""table/first""#] {
        let mut row = || {
            let cells = (0..random(4)).map(|_| any_rule(random, depth / 2, spaces));
            format!("[{}]", Vec::from_iter(cells).join(","))
        };
        parts.push(format!("[{},\n\n{}]", row(), row()));
    }
    if kind > 0 {
        parts.extend((0..random(5)).map(|_| any_rule(random, depth - 1, spaces)));
    }
    let json = match kind {
        0 => ATOMS[random(ATOMS.len())].into(),
        1 if !parts.is_empty() => format!("{{\"key\":{}}}", parts.join(",\n\n\"key\" :")),
        _ => format!("[{}]", parts.join(",")),
    };
    let before = spaces[random(spaces.len())];
    let after = spaces[random(spaces.len())];
    format!("{before}{json}{after}")
}

#[test]
fn only_white_space_changes_and_only_once() {
    let mut random = seeded();
    for round in 0..1000 {
        let spaces = ["", "", " ", "\t", "\n", "\n\n\n", "\r\n"];
        let mut rule = any_rule(&mut random, 1 + round % 6, &spaces);
        if round % 4 == 0 {
            rule = squeezed(&rule);
        }
        let once = lion_format::format(&rule).unwrap();
        assert_eq!(squeezed(&once), squeezed(&rule));
        assert_eq!(lion_format::format(&once).unwrap(), once);
        assert!(once.lines().all(|line| !line.ends_with(' ')), "{once}");
    }
}

#[test]
fn the_deepest_rule_is_laid_out() {
    let depth = lion_runtime::limits::MAX_NESTING;
    let rule = "[\"not\",".repeat(depth) + "1" + &"]".repeat(depth);
    assert_eq!(
        squeezed(&feed(&mut lion(&["fmt", "-"]), &rule).quiet()),
        rule
    );
}
