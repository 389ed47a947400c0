//! Writes a first corpus for the fuzz targets into the folder that is given.

use std::path::{Path, PathBuf};
use std::{fs, io};

// The build adds counters of coverage to all code, and this crate has what they call.
use libfuzzer_sys as _;
use lion_differential::{Choices, Sample, inputs};
use lion_runtime::value::Value;

fn main() -> io::Result<()> {
    let folder = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .ok_or_else(|| io::Error::other("name a folder"))?,
    );
    let mut entries: Vec<Vec<u8>> = Vec::new();
    for file in
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/conformance"))?
    {
        for line in fs::read_to_string(file?.path())?.lines() {
            let case: Value = line.parse().map_err(io::Error::other)?;
            entries.extend(
                case.get("program")
                    .map(|program| program.to_string().into()),
            );
        }
    }
    for seed in 0..100 {
        let mut choices = Choices::seeded(seed);
        let text = Sample::new(&mut choices).text;
        let orders = inputs(seed, 2);
        entries.push(format!("{text}\n{}\n{}", orders[0].order, orders[1].order).into());
        entries.push(format!("{seed}?\n[{},\r\n {}]", orders[0].order, orders[1].order).into());
        entries.push(text.into());
        // Bytes that are no text steer the generator.
        entries.push((0..400).map(|_| choices.below(256) as u8).collect());
    }
    fs::create_dir_all(&folder)?;
    entries
        .iter()
        .enumerate()
        .try_for_each(|(index, entry)| fs::write(folder.join(format!("seed-{index}")), entry))
}
