//! What the rules take and give, with seeded samples of the inputs.

mod account;
mod bill;
mod loan;
mod order;
mod ticket;

use std::any::Any;

use lion_bench_timing::Random;
use lion_bench_timing::answers::to_json;

pub use account::*;
pub use bill::*;
pub use loan::*;
pub use order::*;
pub use ticket::*;

const NAMES: [&str; 6] = [
    "Ada Okafor",
    "Jan van der Berg",
    "Mei Lin",
    "Zoë Müller",
    "Carlos Ruiz Ortega",
    "Priya Raman",
];

/// A type that rules take.
pub trait Sample: serde::Serialize + 'static {
    /// A plausible value.
    fn sample(random: &mut Random) -> Self;
}

/// The same inputs in the form that each side takes.
pub struct Inputs<T: 'static> {
    pub structs: &'static [T],
    pub values: &'static [lion::Value],
    pub json: &'static [serde_json::Value],
}

/// Makes the inputs of each type once, and keeps them for the rest of the run.
pub struct Samples {
    count: usize,
    made: Vec<Box<dyn Any>>,
}

impl Samples {
    /// Samples with `count` inputs of each type.
    pub fn new(count: usize) -> Self {
        Self {
            count,
            made: Vec::new(),
        }
    }

    /// The inputs of one type.
    pub fn inputs<T: Sample>(&mut self) -> Inputs<T> {
        if let Some(made) = self.made.iter().find_map(|made| made.downcast_ref()) {
            return Inputs { ..*made };
        }
        let mut random = Random::new(1);
        let structs: Vec<T> = (0..self.count).map(|_| T::sample(&mut random)).collect();
        let json: Vec<_> = structs.iter().map(to_json).collect();
        let values: Vec<_> = json.iter().map(lion::Value::from).collect();
        let inputs = Inputs {
            structs: structs.leak(),
            values: values.leak(),
            json: json.leak(),
        };
        self.made.push(Box::new(Inputs { ..inputs }));
        inputs
    }
}
