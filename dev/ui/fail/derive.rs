use lion::{Data, Error};

#[derive(Data)]
struct Pair(f64, f64);

#[derive(Data)]
enum Shape {
    Circle(f64),
}

#[derive(Data)]
#[lion(rename_all = "Title Case")]
struct Titled {
    name: String,
}

#[derive(Data)]
struct Misspelt {
    #[lion(renam = "id")]
    name: String,
}

#[derive(Data)]
struct Flattened {
    #[serde(flatten)]
    inner: Titled,
}

struct Handle;

#[derive(Data)]
struct Holder {
    handle: Handle,
}

lion::rules! {
    fn same(pair: &Pair) -> Result<Shape, Error> { "pair" }
}

fn main() {}
