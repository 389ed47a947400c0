//! The record stream.

use std::io::{self, Read};
use std::ops::ControlFlow;

use lion_runtime::syntax::read_value;
use lion_runtime::tree::{Ending, ending};
use lion_runtime::value::{Text, Value};
use lion_stream::{Fault, Layout, Location, Names, Passes, Reads, Runnable, read_records};

use crate::{Choices, Input, Outcome, Sample, limits, lowered};

/// The first line is a program over `order`, or steers the generator, and the rest is its input.
///
/// Reading only what the program needs changes no answer and no fault, and neither does the size of
/// the pieces in which the input arrives.
pub fn stream(bytes: &[u8]) {
    let (line, records) = bytes.split_at(
        bytes
            .iter()
            .position(|byte| *byte == b'\n')
            .map_or(0, |end| end + 1),
    );
    let written = str::from_utf8(line)
        .ok()
        .filter(|text| lowered(text).ok().is_ok());
    let mut text = written.map_or_else(
        || Sample::new(&mut Choices::guided(line)).text,
        str::to_owned,
    );
    if matches!(ending(&lowered(&text).main), Ending::Lambda(_)) {
        text = format!(r#"[{text}, "order", "rate", "rush"]"#);
    }
    let program = lowered(&text);
    if program.ok().is_err() {
        return;
    }
    let env = Input::new(&mut Choices::seeded(line.len() as u64)).env();
    let others = env.names().into_iter().filter(|name| name != "order");
    let (bound, values): (Vec<Text>, Vec<Value>) = others
        .filter_map(|name| Some((Text::new(&name), env.get(&name)?)))
        .unzip();
    let rule = Names {
        each: Some("order".into()),
        bound,
    }
    .interpret(&program, Passes::All);

    for layout in [Layout::Values, Layout::Array] {
        let answers =
            |source: &mut (dyn Read + Send), reads| answers(source, layout, reads, &rule, &values);
        let whole = answers(&mut { records }, &Reads::Whole);
        assert_eq!(
            answers(&mut { records }, &rule.reads),
            whole,
            "{text} reads {:?}",
            rule.reads.paths()
        );
        assert_eq!(
            answers(&mut Trickle(records), &Reads::Whole),
            whole,
            "in small pieces, as {layout:?}"
        );
    }
}

/// A record's text and place and what the rule makes of it, or a fault.
type Answer = Result<(String, Location, Outcome), Fault>;

/// `None` if the input is refused as a whole.
fn answers(
    source: impl Read + Send,
    layout: Layout,
    reads: &Reads,
    rule: &Runnable,
    bound: &[Value],
) -> Option<Vec<Answer>> {
    let mut answers = Vec::new();
    let read = read_records(source, layout, reads, |record| {
        answers.push(record.map(|record| {
            if *reads == Reads::Whole {
                assert_eq!(
                    read_value(record.text()).ok(),
                    Some(record.value.to_value()),
                    "{}",
                    record.text()
                );
            }
            let outcome = Outcome::exact(|| limits().run(|| (rule.apply)(record.value, bound)));
            (record.text().to_owned(), record.location(), outcome)
        }));
        ControlFlow::Continue(())
    });
    read.ok().map(|()| answers)
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = buffer.len().min(1 + self.0.len() % 7);
        self.0.read(&mut buffer[..size])
    }
}
