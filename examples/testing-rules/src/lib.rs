//! A rule in a file, with tests that run whenever the crate is built.

lion::rules! {
    /// The price of a parcel. Each kilo that is begun counts in full.
    #[strict]
    pub fn shipping(country: &str, kilos: f64) -> Result<f64, lion::Error> = "rules/shipping.json";
}

// The function that a file ends in, called with JSON arguments.
lion::assert_lion!(file("rules/shipping.json", "DE", 2.5), 12);
lion::assert_lion!(file("rules/shipping.json", "JP", 1), 9);

// One definition of a file.
lion::assert_lion!(
    ["begin", ["import", "rules/rates.json"], ["rate-for", "FR"]],
    4
);
