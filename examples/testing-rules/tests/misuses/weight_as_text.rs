lion::rules! {
    fn shipping(country: &str, kilos: &str) -> Result<f64, lion::Error> = "rules/shipping.json";
}

fn main() {}
