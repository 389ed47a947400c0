use lion::{Data, Error};

#[derive(Data)]
union Pair {
    both: u64,
}

#[derive(Data)]
enum Shape {
    #[serde(serialize_with = "round")]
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
struct Remote {
    #[serde(getter = "inner")]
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
