use lion::{Data, Error};

#[derive(Data)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
    Silver,
}

#[derive(Data)]
struct Item {
    price: f64,
}

#[derive(Data)]
struct Order<'a> {
    blocked: bool,
    name: &'a str,
    tier: Tier,
    discount: Option<f64>,
    items: Vec<Item>,
}

#[derive(Data)]
struct Quote {
    tier: Tier,
    total: f64,
    note: Option<String>,
}

#[derive(Data)]
struct Tree<T> {
    leaf: T,
    children: Vec<Tree<T>>,
}

fn rate(_tier: Tier, _net: f64) -> Option<f64> {
    None
}

lion::rules! {
    #[strict]
    fn unknown_key(order: &Order<'_>) -> Result<String, Error> {
        ["if", ["get", "order.blokced"], "deny", "allow"]
    }

    #[strict]
    fn wrong_type(order: &Order<'_>) -> Result<f64, Error> {
        ["*", ["get", "order.name"], 2]
    }

    #[strict]
    fn never_equal<'a>(order: &'a Order<'a>) -> Result<bool, Error> {
        ["=", ["get", "order.tier"], "Gold"]
    }

    #[strict]
    fn unguarded_optional(order: &Order<'_>) -> Result<f64, Error> {
        ["-", 1, ["get", "order.discount"]]
    }

    #[strict]
    fn missing_variant(order: &Order<'_>) -> Result<f64, Error> {
        ["case", ["get", "order.tier"], [["gold"], 0.2]]
    }

    #[strict]
    fn unfit_result(order: &Order<'_>) -> Result<Vec<Quote>, Error> {
        ["array/make",
            {"tier": "golden", "totl": 1},
            {"tier": ["get", "order.tier"], "total": ["get", "order.discount"], "note": ["get", "order.items"]}]
    }

    #[strict]
    #[natives(rate)]
    fn unfit_argument() -> Result<f64, Error> {
        ["or", ["rate", "bronze", true], ["*", ["rate", "gold"], 2]]
    }

    #[strict]
    fn generic_and_recursive(tree: &Tree<Item>) -> Result<f64, Error> {
        ["get", "tree.children.0.children.1.leaf.cost"]
    }

    #[strict]
    fn in_a_file(order: &Order<'_>) -> Result<f64, Error> = "rules/total.json";

    #[strict]
    #[schema(order = "rules/order.schema.json")]
    fn with_a_schema(order: &lion::Value) -> Result<f64, Error> = "rules/total.json";

    #[strict]
    fn without_types() -> Result<f64, Error> {
        ["let", [["unused", 1]], 2]
    }

    #[allow(lion::unused)]
    fn no_such_warning() -> Result<f64, Error> { 1 }

    #[schema(order = "rules/absent.json")]
    fn no_such_schema(order: &lion::Value) -> Result<f64, Error> { 1 }

    #[schema(ordre = "rules/order.schema.json")]
    fn no_such_parameter(order: &lion::Value) -> Result<f64, Error> { 1 }
}

fn main() {
    let _ = lion::lion! { #![strict] ["array/sort", [], "value/compare"] };
}

#[derive(Data)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Pay {
    Card { number: String },
    Voucher(Item),
}

lion::rules! {
    #[strict]
    fn another_variant(pay: &Pay) -> Result<lion::Value, Error> {
        ["case", ["get", "pay.kind"], [["card"], ["get", "pay.price"]]]
    }

    #[strict]
    fn table(name: &str, tier: &Tier) -> Result<lion::Value, Error> {
        ["table/first", [["name", "tier", "then fee"], ["Ada", "-", 0], ["-", "gold, silvr", 1]]]
    }
}
