//! Times the EU rules. The library's documentation has the command.

use std::process::ExitCode;

fn main() -> ExitCode {
    match lion_bench_eu::case() {
        Ok(Some(case)) => {
            println!(
                "Every side gives all {} published answers.",
                case.sides[0].answers.len()
            );
            lion_bench_timing::command::main(|_, _| vec![case], &[])
        }
        Ok(None) => {
            eprintln!("build this with LION_EU_RULES set to the folder of the rules");
            ExitCode::FAILURE
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
