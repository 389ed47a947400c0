//! Compares the emitted code for a generated program with the plain interpreter.

use lion::{Data, Env, Error, ErrorKind, Output, Value};
use lion_differential::compare::{Difference, agree, applied, in_environments};
use lion_differential::{Choices, Input, Outcome, Sample, inputs, limits, run_unoptimized};
use serde_json::Value as Json;

const INPUTS: usize = 8;

/// The record that generated programs read.
#[derive(Data)]
struct Order {
    big: u64,
    count: u8,
    flag: bool,
    items: Vec<Item>,
    mixed: Vec<Json>,
    name: String,
    note: Option<String>,
    numbers: Vec<f64>,
    odd: Value,
    owner: Box<Item>,
    price: f64,
    words: Vec<String>,
}

/// An item of an order, and a result.
#[derive(Data)]
pub struct Item {
    count: i64,
    extra: Json,
    name: String,
    price: f64,
}

/// A generated program and its inputs.
pub struct Generated {
    text: String,
    inputs: Vec<Input>,
}

impl Generated {
    /// The same program that the build script made from `seed`.
    pub fn new(seed: u64) -> Self {
        Self {
            text: Sample::new(&mut Choices::seeded(seed)).text,
            inputs: inputs(seed, INPUTS),
        }
    }

    /// Checks a block, which may splice the order in.
    pub fn block(&self, block: fn(&Env, &dyn Data) -> Result<Value, Error>) {
        let run = |env: &Env, input: &Input| {
            let forms = forms(&input.order);
            block(env, &*forms[self.text.len() % forms.len()].1)
        };
        self.report(in_environments(&self.text, &self.inputs, false, &run));
    }

    /// Checks a rule, on the order in each form.
    pub fn rule<T: Output>(&self, rule: fn(&dyn Data, f64, bool) -> Result<T, Error>) {
        for input in &self.inputs {
            let mut is_unfit = false;
            let mut expected = Outcome::exact(|| {
                let value = limits().run(|| self.reference(input))?;
                Ok(Value::from_data(
                    &value.to::<T>().inspect_err(|_| is_unfit = true)?,
                ))
            });
            if expected.is_cut_short() {
                continue;
            }
            if let (true, Err((ErrorKind::Type, message, _))) = (is_unfit, &mut expected.result) {
                message.insert_str(0, "the result: ");
            }
            for (form, order) in forms(&input.order) {
                let mut found = Outcome::exact(|| {
                    Ok(Value::from_data(&rule(&*order, input.rate, input.rush)?))
                });
                // A rule also names the function that made an unfit result, if that was inlined.
                if let (true, Err((.., callers))) = (is_unfit, &mut found.result) {
                    callers.clear();
                }
                let way = format!(
                    "a rule on the {form} {}, {} and {}",
                    input.order, input.rate, input.rush
                );
                self.report(agree(&way, &expected, &found));
            }
        }
    }

    /// A rule calls only a program that is written as a lambda.
    fn reference(&self, input: &Input) -> Result<Value, Error> {
        let value = run_unoptimized(&self.text, &input.env())?;
        if self.text.starts_with(r#"["lambda""#) {
            applied(value, input)
        } else {
            Ok(value)
        }
    }

    fn report(&self, verdict: Result<(), Difference>) {
        if let Err(difference) = verdict {
            panic!("{}\n{difference}", self.text);
        }
    }
}

/// `order` in each form that holds it without loss.
fn forms(order: &Value) -> Vec<(&'static str, Box<dyn Data>)> {
    let mut forms: Vec<(_, Box<dyn Data>)> = vec![("value", Box::new(order.clone()))];
    forms.extend(order.to::<Json>().map(|json| ("JSON", Box::new(json) as _)));
    forms.extend(
        order
            .to::<Order>()
            .map(|record| ("struct", Box::new(record) as _)),
    );
    forms.retain(|(_, form)| Value::from_data(&**form) == *order);
    forms
}
