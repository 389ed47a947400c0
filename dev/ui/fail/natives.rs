use lion::Error;

struct Db;

async fn balance(_db: &Db, _id: u32) -> f64 {
    0.0
}

fn limit(_db: &Db, tier: Tier) -> f64 {
    tier as u8 as f64
}

#[derive(lion::Data)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
}

lion::rules! {
    #[natives(balance)]
    fn waits(#[context] db: &Db) -> Result<f64, Error> { ["balance", 1] }

    #[strict]
    #[natives(limit)]
    fn misspelt(#[context] db: &Db) -> Result<f64, Error> { ["limit", "Gold"] }

    fn two(#[context] a: &Db, #[context] b: &Db) -> Result<f64, Error> { 1 }

    fn exclusive(#[context] db: &mut Db) -> Result<f64, Error> { 1 }

    #[replaceable]
    fn nameless() -> Result<f64, Error> { 1 }

    #[replaceable(FEE)]
    fn without_the_feature() -> Result<f64, Error> { 1 }
}

#[derive(lion::Data)]
struct Line {
    count: u32,
    #[lion(skip)]
    cost: u32,
}

fn by_value(line: Line) -> u32 {
    line.cost
}

lion::rules! {
    #[strict]
    fn filtered(lines: &[Line]) -> Result<Vec<Line>, Error> {
        ["array/filter", "lines", ["lambda", ["line"], [">", ["get", "line.count"], 0]]]
    }

    #[strict]
    #[natives(by_value)]
    fn copied(line: &Line) -> Result<u32, Error> { ["by_value", "line"] }
}

fn main() {}
