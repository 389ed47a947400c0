//! `--max-steps`, `--max-memory` and `--max-depth`.

use clap::{Arg, ArgMatches, value_parser};
use lion_runtime::limits::Limits;

/// The limits for one run of a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Budget {
    /// The most steps.
    pub steps: Option<u64>,
    /// The most bytes.
    pub memory: Option<u64>,
    /// The most calls in progress.
    pub depth: Option<u64>,
}

impl Budget {
    pub(super) fn arguments() -> [Arg; 3] {
        let option = |name, value| Arg::new(name).long(name).value_name(value);
        [
            option("max-steps", "N")
                .value_parser(value_parser!(u64))
                .help("Fail a record after N steps"),
            option("max-memory", "SIZE")
                .value_parser(size)
                .help("Fail a record that holds more than SIZE, such as 256M"),
            option("max-depth", "N")
                .value_parser(value_parser!(u64))
                .help("Fail a record whose calls nest more than N deep"),
        ]
    }

    pub(super) fn read(matches: &ArgMatches) -> Self {
        Self {
            steps: matches.get_one("max-steps").copied(),
            memory: matches.get_one("max-memory").copied(),
            depth: matches.get_one("max-depth").copied(),
        }
    }

    /// Whether it needs code that counts its steps and bytes. All code counts its recursion.
    pub fn needs_meter(self) -> bool {
        self.steps.is_some() || self.memory.is_some()
    }

    /// These limits, and those of `defaults` where these have none.
    pub(crate) fn or(self, defaults: Self) -> Self {
        Self {
            steps: self.steps.or(defaults.steps),
            memory: self.memory.or(defaults.memory),
            depth: self.depth.or(defaults.depth),
        }
    }

    /// Runs `work` with a fresh budget.
    #[inline]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        if self == Self::default() {
            work()
        } else {
            self.limits().run(work)
        }
    }

    fn limits(self) -> Limits {
        let saturated = |most| usize::try_from(most).unwrap_or(usize::MAX);
        let mut limits = Limits::new();
        if let Some(steps) = self.steps {
            limits = limits.max_steps(steps);
        }
        if let Some(bytes) = self.memory {
            limits = limits.max_memory(saturated(bytes));
        }
        if let Some(depth) = self.depth {
            limits = limits.max_depth(saturated(depth));
        }
        limits
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a whole number of bytes, or of K, M or G, such as 256M";
    let unit_start = text.find(|character: char| !character.is_ascii_digit());
    let (digits, unit) = text.split_at(unit_start.unwrap_or(text.len()));
    let unit_bytes = match unit.trim_start().to_ascii_uppercase().as_str() {
        "" | "B" => 1,
        "K" | "KB" | "KIB" => 1 << 10,
        "M" | "MB" | "MIB" => 1 << 20,
        "G" | "GB" | "GIB" => 1 << 30,
        _ => return Err(EXPECTED),
    };
    let count: u64 = digits.parse().map_err(|_| EXPECTED)?;
    count.checked_mul(unit_bytes).ok_or(EXPECTED)
}
