//! Maps whose keys are no strings, and the contents of variants, are read where they are.

use std::collections::{BTreeMap, HashMap};
use std::net::IpAddr;

use lion::{Data, Error, Value};
use serde::Serialize;

use super::Counted;
use crate::support::{assert_fails, json};

#[derive(Data, Serialize, Default)]
#[lion(rename_all = "camelCase")]
struct Line {
    unit_price: u8,
    #[lion(skip)]
    token: u8,
    foreign: Counted,
}

#[derive(Data, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[lion(rename_all = "lowercase")]
enum Tier {
    Gold,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct OnlyWritten(u8);

#[derive(Data)]
enum Event {
    Sold { line: Line, count: u8 },
    Swapped(Line, u8),
}

#[derive(Data)]
#[serde(tag = "t", content = "c")]
enum Note {
    About { line: Line },
}

type ById = HashMap<u32, Line>;

#[derive(Data)]
struct Order {
    by_id: ById,
    by_tier: BTreeMap<Tier, Line>,
    by_address: Option<BTreeMap<IpAddr, Line>>,
    by_written: BTreeMap<OnlyWritten, Line>,
    sold: Event,
    swapped: Event,
    note: Note,
}

fn line(token: u8) -> Line {
    Line {
        unit_price: token * 10,
        token,
        foreign: Counted::default(),
    }
}

fn order() -> Order {
    Order {
        by_id: [(1, line(1))].into(),
        by_tier: [(Tier::Gold, line(2))].into(),
        by_address: Some([("::1".parse().unwrap(), line(3))].into()),
        by_written: [(OnlyWritten(9), line(4))].into(),
        sold: Event::Sold {
            line: line(5),
            count: 1,
        },
        swapped: Event::Swapped(line(6), 1),
        note: Note::About { line: line(7) },
    }
}

#[test]
fn a_native_borrows_from_them() {
    /// The hidden field, and how often another was converted.
    fn look(line: &Line) -> (u8, u32) {
        (line.token, line.foreign.0.get())
    }
    lion::rules! {
        #[strict]
        #[natives(look)]
        fn all(o: &Order) -> Result<Vec<(u8, u32)>, Error> {
            ["array/make",
                ["look", ["get", "o.by_id.1"]], ["look", ["get", "o.by_tier.gold"]],
                ["when", ["get", "o.by_address"], ["look", ["get", "o.by_address.::1"]]],
                ["look", ["get", "o.by_written.9"]],
                ["look", ["get", "o.sold.Sold.line"]], ["look", ["get", "o.swapped.Swapped.0"]],
                ["look", ["get", "o.note.c.line"]]]
        }
    }
    let expected: Vec<_> = (1..=7).map(|token| (token, 0)).collect();
    assert_eq!(all(&order()).unwrap(), expected);
}

#[test]
fn a_rule_sees_their_items_as_the_derive_shows_them() {
    lion::rules! {
        fn at(o: &Order, path: &str) -> Result<Value, Error> { ["object/get-path", "o", "path", "absent"] }
    }
    let order = order();
    let at = |path| at(&order, path).unwrap();
    assert_eq!(at("by_id.1.unitPrice"), json("10"));
    for absent in [
        "by_id.1.token",
        "by_id.01",
        "by_id.+1",
        "by_id.1.0",
        "by_id.x",
        "by_tier.Gold",
        "by_address.0::1",
    ] {
        assert_eq!(at(absent), "absent".into(), "{absent}");
    }
    assert_eq!(order.by_id[&1].foreign.0.get(), 0);
    assert_eq!(
        at("by_id"),
        json(r#"{"1": {"unitPrice": 10, "foreign": "counted"}}"#)
    );
    assert_eq!(
        at("by_written"),
        json(r#"{"9": {"unitPrice": 40, "foreign": "counted"}}"#)
    );
}

#[test]
fn such_a_map_needs_no_serde() {
    #[derive(Data, Debug, PartialEq)]
    struct Stock {
        by_id: BTreeMap<i8, Tier>,
        by_tier: BTreeMap<Tier, u8>,
    }
    let data = json(r#"{"by_id": {"-1": "gold"}, "by_tier": {"gold": 2}}"#);
    let stock: Stock = data.to().unwrap();
    assert_eq!(stock.by_id, [(-1, Tier::Gold)].into());
    assert_eq!(Value::from_data(&stock), data);
    let unfit = json(r#"{"by_id": {"300": "gold"}, "by_tier": {}}"#);
    assert_fails(
        unfit.to::<Stock>(),
        r#"key "300": expected a whole number that fits `i8`"#,
    );
}

#[test]
fn an_own_field_hides_a_flattened_key_only_while_it_is_written() {
    #[derive(Data)]
    struct Flat {
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<u8>,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    lion::rules! {
        fn both(flat: &Flat) -> Result<Value, Error> { ["array/make", ["object/get", "flat", "id"], "flat"] }
    }
    for (id, expected) in [(None, r#"[9, {"id": 9}]"#), (Some(1), r#"[1, {"id": 1}]"#)] {
        let rest = [("id".into(), 9)].into();
        assert_eq!(both(&Flat { id, rest }).unwrap(), json(expected));
    }
}
