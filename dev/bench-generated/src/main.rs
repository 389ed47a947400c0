//! Times the generated rules. The library's documentation has the commands.

fn main() -> std::process::ExitCode {
    lion_bench_timing::command::main(lion_bench_generated::cases, &[])
}
