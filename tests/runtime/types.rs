//! Types that only have serde, and the shapes that serde's attributes give.

mod against_serde;
mod decimals_in_serde;
mod generics;
mod in_place;
mod results;
mod stand_ins;
mod wide_integers;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;
use std::net::IpAddr;

use lion::{Data, Error, Value, lion};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, Serializer};

use crate::support::{assert_fails, json};

/// Counts how often it is written.
#[derive(Default)]
struct Counted(Cell<u32>);

impl Serialize for Counted {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        self.0.set(self.0.get() + 1);
        writer.serialize_str("counted")
    }
}

#[derive(Data, Debug, PartialEq)]
struct Address(IpAddr);

#[derive(Data, Debug, PartialEq)]
struct Peer {
    port: u16,
    address: IpAddr,
}

fn peer(address: &str) -> Peer {
    Peer {
        port: 80,
        address: address.parse().unwrap(),
    }
}

#[test]
fn a_foreign_field_is_converted_only_if_it_is_read() {
    #[derive(Data)]
    struct Visit {
        count: u8,
        foreign: Counted,
    }
    lion::rules! {
        fn pick(visit: &Visit) -> Result<Value, Error> {
            ["if", ["value/equals?", ["object/get", "visit", "count"], 0], "none",
                ["string/concat", ["object/get", "visit", "foreign"], ["object/get", "visit", "foreign"]]]
        }
    }
    let mut visit = Visit {
        count: 0,
        foreign: Counted::default(),
    };
    assert_eq!(pick(&visit).unwrap(), Value::from("none"));
    assert_eq!(visit.foreign.0.get(), 0);
    visit.count = 1;
    assert_eq!(pick(&visit).unwrap(), Value::from("countedcounted"));
}

#[test]
fn a_rule_sees_converted_fields_in_a_whole_struct() {
    lion::rules! {
        fn look(a: &Peer, b: &Peer) -> Result<Value, Error> {
            ["array/make", ["value/equals?", "a", "b"], ["value/compare", "a", "b"], ["object/keys", "a"],
                ["object/has?", "a", "address"], ["object/json-stringify", "a"]]
        }
        fn local(peers: &[Peer]) -> Result<Vec<Peer>, Error> {
            ["array/filter", "peers", ["lambda", ["peer"], ["value/equals?", ["object/get", "peer", "address"], "::1"]]]
        }
        fn same(addresses: &[&Address]) -> Result<Vec<Address>, Error> { ["value/identity", "addresses"] }
    }
    assert_eq!(
        look(&peer("::1"), &peer("::2")).unwrap(),
        json(r#"[false, -1, ["port", "address"], true, "{\"port\":80,\"address\":\"::1\"}"]"#)
    );
    assert_eq!(local(&[peer("::2"), peer("::1")]).unwrap(), [peer("::1")]);
    let address = Address(peer("::1").address);
    assert_eq!(
        lion! { ["string/concat", #address, "!"] }.unwrap(),
        Value::from("::1!")
    );
    assert_eq!(same(&[&address]).unwrap(), [address]);
    assert_fails(
        json(r#"{"port": 1, "address": "here"}"#).to::<Peer>(),
        r#"key "address": invalid IP address"#,
    );
}

#[test]
fn an_indexed_ladder_and_a_default_see_converted_fields() {
    macro_rules! ladder {
        ($($address:tt $rank:tt)*) => {
            lion::rules! {
                fn rank(peer: &Peer) -> Result<u8, Error> {
                    ["cond",
                        $([["and", ["value/equals?", ["get", "peer.address"], $address], [">", ["get", "peer.port"], $rank]], $rank],)*
                        [true, 0]]
                }
            }
        };
    }
    ladder!(
        "::1" 1 "::2" 2 "::3" 3 "::4" 4 "::5" 5 "::6" 6 "::7" 7 "::8" 8 "::9" 9 "::a" 10 "::b" 11 "::c" 12
        "::d" 13 "::e" 14 "::f" 15 "::10" 16 "::11" 17 "::12" 18 "::13" 19 "::14" 20 "::15" 21 "::16" 22
        "::17" 23 "::18" 24 "::19" 25 "::1a" 26 "::1b" 27 "::1c" 28 "::1d" 29 "::1e" 30 "::1f" 31 "::20" 32
    );
    let known = peer("::b");
    assert_eq!(rank(&known).unwrap(), 11);
    assert_eq!(rank(&peer("::ff")).unwrap(), 0);
    let address = lion! { ["object/get-path", #known, "address", "none"] };
    assert_eq!(address.unwrap(), Value::from("::b"));
}

#[test]
fn a_variant_keeps_its_decimals() {
    #[derive(Data)]
    #[serde(tag = "kind")]
    enum Payment {
        Card { amount: Decimal },
    }
    let card = Payment::Card {
        amount: Decimal::new(1999, 2),
    };
    assert_eq!(
        lion! { ["object/get", #card, "amount"] }.unwrap(),
        json("19.99")
    );
}

#[test]
fn what_serde_cannot_write_says_why() {
    #[derive(Data)]
    struct Unwritable {
        by_pair: BTreeMap<(u8, u8), u8>,
        by_address: BTreeMap<(IpAddr, u8), u8>,
    }
    let data = Unwritable {
        by_pair: [((1, 2), 3)].into(),
        by_address: [(([0; 4].into(), 2), 3)].into(),
    };
    let expected = r#"{"by_pair": {"$error": "key must be a string"},
        "by_address": {"$error": "key must be a string"}}"#;
    assert_eq!(Value::from_data(&data), json(expected));
}

#[test]
fn numbers_are_what_serde_writes() {
    fn in_units<S: Serializer>(cents: &i64, writer: S) -> Result<S::Ok, S::Error> {
        writer.serialize_f64(*cents as f64 / 100.0)
    }
    #[derive(Data)]
    struct Cents(#[serde(serialize_with = "in_units")] i64);
    lion::rules! {
        fn is_tenth(single: f32) -> Result<bool, Error> { ["value/equals?", "single", 0.1] }
        fn price(cents: &Cents) -> Result<f64, Error> { ["value/identity", "cents"] }
        fn same(a: u128, b: u128) -> Result<bool, Error> { ["value/equals?", "a", "b"] }
    }
    assert!(is_tenth(0.1).unwrap());
    assert_eq!(price(&Cents(1999)).unwrap(), 19.99);
    for wide in [
        1 << 64,
        10_u128.pow(25),
        (1 << 96) - 1,
        1 << 96,
        u128::MAX - 1,
    ] {
        assert!(same(wide, wide).unwrap());
        assert!(!same(wide, wide + 1).unwrap());
        assert_eq!(Value::from(wide).to::<u128>().unwrap(), wide);
    }
    assert_eq!(Value::from(i128::MIN).to::<i128>().unwrap(), i128::MIN);
    assert_fails(lion! { ["number/add", #(u128::MAX), 1] }, "number");
    assert_fails(json(r#""12""#).to::<u128>(), "a whole number");
}

#[test]
fn a_result_is_what_serde_would_read() {
    #[derive(Data, Deserialize, Debug, PartialEq)]
    #[serde(deny_unknown_fields)]
    struct Account {
        #[serde(alias = "login", rename(deserialize = "user"))]
        name: String,
        #[serde(skip_deserializing)]
        is_admin: bool,
        #[serde(skip_serializing)]
        secret: u8,
        tier: Tier,
        seats: Even,
    }
    #[derive(Data, Deserialize, Debug, PartialEq)]
    enum Tier {
        #[serde(alias = "gold")]
        Gold,
        #[serde(other)]
        Unknown,
    }
    #[derive(Data, Deserialize, Debug, PartialEq)]
    #[serde(try_from = "u8")]
    struct Even(u8);
    impl TryFrom<u8> for Even {
        type Error = &'static str;

        fn try_from(number: u8) -> Result<Self, Self::Error> {
            number
                .is_multiple_of(2)
                .then_some(Self(number))
                .ok_or("odd")
        }
    }
    #[derive(Data)]
    struct Lenient {
        #[serde(skip_deserializing)]
        is_admin: bool,
    }
    lion::rules! {
        fn open() -> Result<Account, Error> { {"login": "ada", "secret": 7, "tier": "gold", "seats": 2} }
        fn promote() -> Result<Lenient, Error> { {"is_admin": true} }
    }
    assert!(!promote().unwrap().is_admin);
    let account = open().unwrap();
    assert_eq!((account.is_admin, account.secret), (false, 7));
    for text in [
        r#"{"user": "ada", "secret": 7, "tier": "gold", "seats": 2}"#,
        r#"{"login": "ada", "secret": 7, "tier": "tin", "seats": 2}"#,
        r#"{"user": "ada", "secret": 7, "tier": "Gold", "seats": 3}"#,
        r#"{"user": "ada", "secret": 7, "tier": "Gold", "seats": 2, "more": 1}"#,
        r#"{"user": "ada", "secret": 7, "tier": "Gold", "seats": 2, "is_admin": true}"#,
        r#"{"user": "ada", "login": "bob", "secret": 7, "tier": "Gold", "seats": 2}"#,
        r#"{"user": "ada", "secret": 7, "tier": {"Gold": null}, "seats": 2}"#,
        r#"{"user": "ada", "secret": 7, "tier": {"Gold": 1}, "seats": 2}"#,
        r#"{"user": "ada", "secret": 7, "tier": {"Gold": null, "more": null}, "seats": 2}"#,
    ] {
        let expected = serde_json::from_str::<Account>(text).ok();
        assert_eq!(json(text).to().ok(), expected, "{text}");
    }
}

#[test]
fn what_is_skipped_needs_no_traits() {
    struct Opaque;
    #[derive(Data)]
    struct Tagged<C> {
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        items: Vec<u8>,
        #[serde(flatten)]
        #[lion(skip)]
        _rest: BTreeSet<u8>,
        #[serde(skip)]
        _unit: PhantomData<C>,
    }
    let tagged: Tagged<Opaque> = json(r#"{"items": []}"#).to().unwrap();
    assert_eq!(Value::from_data(&tagged), json("{}"));
}
