//! Natives that take a context, and derived structs by reference.

use std::cell::RefCell;
use std::collections::HashMap;

use lion::{Error, ErrorKind, Limits, Value};

#[derive(lion::Data)]
struct Line {
    sku: String,
    count: u32,
}

#[derive(lion::Data)]
struct Order {
    lines: Vec<Line>,
}

fn order() -> Order {
    let line = |sku: &str, count| Line {
        sku: sku.into(),
        count,
    };
    Order {
        lines: vec![line("tea", 2), line("cup", 9)],
    }
}

/// It borrows and is not `Sync`, as a database transaction is not.
struct Stock<'a> {
    levels: &'a HashMap<&'a str, u32>,
    asked: RefCell<Vec<String>>,
}

impl<'a> Stock<'a> {
    fn new(levels: &'a HashMap<&'a str, u32>) -> Self {
        Self {
            levels,
            asked: RefCell::default(),
        }
    }
}

fn level(stock: &Stock<'_>, sku: &str) -> Result<u32, String> {
    stock.asked.borrow_mut().push(sku.into());
    let level = stock.levels.get(sku).copied();
    level.ok_or(format!("no such article as {sku}"))
}

fn shout(text: &str) -> String {
    text.to_uppercase()
}

lion::rules! {
    #[strict]
    #[natives(level, shout)]
    fn short_of(#[context] stock: &Stock<'_>, order: &Order) -> Result<Vec<String>, Error> {
        ["array/map",
            ["array/filter", ["get", "order.lines"],
                ["lambda", ["line"], ["<", ["level", ["get", "line.sku"]], ["get", "line.count"]]]],
            ["lambda", ["line"], ["shout", ["get", "line.sku"]]]]
    }

    #[natives(level)]
    fn through_a_value(skus: &[&str], #[context] stock: &Stock<'_>) -> Result<Vec<u32>, Error> {
        ["array/map", "skus", ["eval", ["quote", ["lambda", ["sku"], ["level", "sku"]]]]]
    }

    #[natives(level)]
    fn escaping(#[context] stock: &Stock<'_>) -> Result<Value, Error> { {"later": "level"} }

    fn unseen(#[context] stock: &Stock<'_>) -> Result<String, Error> { "stock" }
}

#[test]
fn the_natives_that_ask_for_the_context_get_it() {
    let levels = HashMap::from([("tea", 5), ("cup", 3)]);
    let stock = Stock::new(&levels);
    assert_eq!(short_of(&stock, &order()).unwrap(), ["CUP"]);
    assert_eq!(*stock.asked.borrow(), ["tea", "cup"]);
    assert_eq!(through_a_value(&["cup", "tea"], &stock).unwrap(), [3, 5]);

    let error = through_a_value(&["pot"], &stock).unwrap_err();
    assert_eq!(error.message(), "level: no such article as pot");
}

#[test]
fn lion_cannot_see_the_context() {
    assert_eq!(unseen(&Stock::new(&HashMap::new())).unwrap(), "stock");
}

#[test]
fn a_native_that_outlives_its_context_fails() {
    let kept = escaping(&Stock::new(&HashMap::new())).unwrap();
    let error = kept
        .get("later")
        .unwrap()
        .call(&["tea".into()])
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Host);
    assert!(error.message().contains("only while it runs"), "{error}");
}

struct Shop<T> {
    rate: T,
    name: String,
}

impl<T: Copy + Into<f64>> Shop<T> {
    fn tax(&self, net: f64) -> f64 {
        net * self.rate.into()
    }

    fn name(&self) -> &str {
        &self.name
    }

    lion::rules! {
        #[strict]
        #[natives(Self::tax, "shop/name" = Self::name)]
        fn receipt(&self, net: f64) -> Result<(String, f64), Error> {
            ["array/make", ["shop/name"], ["+", "net", ["tax", "net"]]]
        }
    }
}

#[test]
fn a_rule_can_be_a_method() {
    let shop = Shop {
        rate: 0.25_f32,
        name: "Corner".into(),
    };
    assert_eq!(shop.receipt(8.0).unwrap(), ("Corner".into(), 10.0));
}

fn address(line: &Line) -> String {
    format!("{line:p}")
}

fn units(order: &Order) -> u32 {
    order.lines.iter().map(|line| line.count).sum()
}

lion::rules! {
    #[strict]
    #[natives(address)]
    fn addresses(order: &Order, _note: &Value) -> Result<Vec<String>, Error> {
        ["array/map", ["get", "order.lines"], ["lambda", ["line"], ["address", "line", "_note"]]]
    }

    #[natives(units)]
    fn units_in(order: &Value) -> Result<u32, Error> { ["units", "order"] }
}

#[test]
fn a_native_borrows_the_very_struct_that_the_rule_was_given() {
    let order = order();
    let expected: Vec<String> = order.lines.iter().map(address).collect();
    let call = || addresses(&order, &Value::NULL).unwrap();
    assert_eq!(call(), expected);
    assert_eq!(Limits::new().max_memory(1 << 20).run(call), expected);
}

#[test]
fn other_data_is_built_into_the_struct_that_a_native_borrows() {
    let units = |text: &str| units_in(&text.parse().unwrap());
    assert_eq!(
        units(r#"{"lines": [{"sku": "a", "count": 4}]}"#).unwrap(),
        4
    );
    let error = units(r#"{"lines": [{"sku": "a"}]}"#).unwrap_err();
    assert!(error.message().contains("count"), "{error}");
}

#[test]
fn a_copy_never_stands_in_for_a_struct_with_skipped_fields() {
    #[derive(lion::Data)]
    struct Article {
        count: u32,
        #[lion(skip)]
        cost: u32,
    }
    #[derive(lion::Data)]
    struct Crate {
        article: Article,
    }
    fn cost(whole: &Crate) -> u32 {
        whole.article.cost
    }
    lion::rules! {
        #[strict]
        #[natives(cost)]
        fn original(whole: &Crate) -> Result<u32, Error> { ["cost", "whole"] }

        #[natives(cost)]
        fn copied(whole: &Crate) -> Result<u32, Error> { ["cost", ["object/set", "whole", "note", 1]] }

        #[allow(lion::reset_field)]
        fn result(whole: &Crate) -> Result<Crate, Error> { "whole" }
    }
    let whole = Crate {
        article: Article { count: 1, cost: 70 },
    };
    assert_eq!(original(&whole).unwrap(), 70);
    let error = copied(&whole).unwrap_err();
    assert!(
        error.message().contains("lacks its skipped fields"),
        "{error}"
    );
    assert_eq!(result(&whole).unwrap().article.cost, 0);
}
