//! The runs that have one result: a program that takes no records, and `--slurp`.

use std::ops::ControlFlow;

use lion_runtime::error::Result;
use lion_runtime::value::Value;
use lion_runtime::view::Ref;

use crate::input::{BLOCK, Chunk, Files, Layout};
use crate::output::{OrderedOutput, Piece, Warning};
use crate::record::{Parser, read_chunk};
use crate::work::{Job, NOT_FINITE};
use crate::{Printing, Reads, messages};

/// Prints the program's value and ends the run, unless it takes records.
pub(crate) fn print_value(job: &Job, output: &mut OrderedOutput) -> ControlFlow<()> {
    let Some(evaluate) = &job.rule.value else {
        return ControlFlow::Continue(());
    };
    let options = &job.options;
    let printed = options.budget.run(|| {
        let value = evaluate(&job.bound)?;
        (!value.is_function())
            .then(|| print(job, &value))
            .transpose()
    });
    match printed {
        Ok(None) => return ControlFlow::Continue(()),
        Ok(Some(pieces)) => {
            pieces
                .into_iter()
                .try_for_each(|piece| output.write(piece))?;
            let expects_input = !options.inputs.is_empty()
                || options.slurps
                || options.printing == Printing::Records
                || options.layout == Layout::Array;
            if expects_input {
                messages::warning(
                    "no input was read, since the program's value is no function; see --each",
                );
            }
        }
        Err(error) => output.abandon(&error.to_string()),
    }
    ControlFlow::Break(())
}

/// Applies the rule once, to an array of all records.
pub(crate) fn slurp(job: &Job, files: Files, output: &mut OrderedOutput) -> ControlFlow<()> {
    let records = Value::array(gather(files, job.rule.reads.of_items(), output)?);
    let printed = job.options.budget.run(|| {
        let records = Ref::Value(&records);
        let result = (job.rule.apply)(records, &job.bound)
            .map_err(|error| job.rule.explain(error, records, &job.bound))?;
        print(job, &result)
    });
    printed
        .unwrap_or_else(|error| vec![Piece::Failure(error.to_string())])
        .into_iter()
        .try_for_each(|piece| output.write(piece))
}

/// What `reads` names of each record. The rest takes no memory.
fn gather(
    mut files: Files,
    reads: &Reads,
    output: &mut OrderedOutput,
) -> ControlFlow<(), Vec<Value>> {
    let mut records = Vec::new();
    let mut chunk = Chunk::default();
    let mut parser = Parser::default();
    while let Some(input) = files.next(BLOCK, &mut chunk) {
        let name = match input {
            Ok(name) => name,
            Err(message) => {
                output.write(Piece::Failure(message))?;
                continue;
            }
        };
        let before = records.len();
        read_chunk(&chunk, reads, &mut parser, &mut |record| {
            let record = match record {
                Ok(record) => record,
                Err(fault) => return output.write(Piece::Failure(format!("{name}:{fault}"))),
            };
            records.push(record.value.to_value());
            match record.rounded_integer(reads) {
                Some(fault) => {
                    output.write(Piece::Warning(Warning::Rounded, format!("{name}:{fault}")))
                }
                None => ControlFlow::Continue(()),
            }
        })?;
        output.write(Piece::Done(String::new(), (records.len() - before) as u64))?;
    }
    ControlFlow::Continue(records)
}

fn print(job: &Job, value: &Value) -> Result<Vec<Piece>> {
    let mut line = String::new();
    let is_finite = job.print(&mut line, value)?;
    let mut pieces = vec![Piece::Results(line)];
    if !is_finite {
        pieces.push(Piece::Warning(Warning::NotFinite, NOT_FINITE.into()));
    }
    Ok(pieces)
}
