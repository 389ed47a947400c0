//! Writing long programs.

pub const MAX_BYTES: usize = 100_000;

/// `count` copies of `part` with commas between them. In each, `#` is its number and `^` the next.
pub fn copies(count: usize, part: &str) -> String {
    let numbered = (0..count).map(|number| numbered(part, number));
    numbered.collect::<Vec<_>>().join(",")
}

fn numbered(part: &str, number: usize) -> String {
    part.replace('#', &number.to_string())
        .replace('^', &(number + 1).to_string())
}

/// `frame` with its `…` replaced by as many [`copies`] of `part` as a program has room for.
pub fn filled(frame: &str, part: &str) -> String {
    filled_with(MAX_BYTES, frame, part)
}

/// Like [`filled`], but adds at most `bytes`.
pub fn filled_with(bytes: usize, frame: &str, part: &str) -> String {
    let room = bytes.min(MAX_BYTES - frame.len()) / frame.matches('…').count();
    let mut length = 0;
    let fits = |number: &usize| {
        length += numbered(part, *number).len() + 1;
        length <= room
    };
    frame.replace('…', &copies((0..).take_while(fits).count(), part))
}

/// `inner` inside `depth` copies of `frame`, where `_` stands for what is inside.
pub fn nested(depth: usize, frame: &str, inner: &str) -> String {
    (0..depth).rev().fold(inner.to_owned(), |inner, number| {
        numbered(frame, number).replace('_', &inner)
    })
}

/// A loop without end around `body`.
pub fn forever(body: &str) -> String {
    format!(r#"["letrec",[["again",["lambda",[],{body},["again"]]]],["again"]]"#)
}

/// A loop without end that keeps every value of `body`, which may read the count `n`.
pub fn hoarding(body: &str) -> String {
    let turn = format!(r#"["again",["array/make","kept",{body}],["number/add","n",1]]"#);
    format!(r#"["letrec",[["again",["lambda",["kept","n"],{turn}]]],["again",0,0]]"#)
}

/// `body`, with its errors caught.
pub fn caught(body: &str) -> String {
    format!(r#"["func/catch",["lambda",[],{body}],"value/identity"]"#)
}
