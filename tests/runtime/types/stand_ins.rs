//! A native that borrows is given a copy only where that cannot differ from the original.

use std::collections::BTreeMap;
use std::net::IpAddr;

use lion::{Data, Error};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, Serializer};

use crate::support::assert_fails;

/// What a native that borrows a struct with this one field sees of the original, and of a copy.
macro_rules! seen {
    ($(#[$attribute:meta])* $type:ty = $value:expr) => {{
        #[derive(Data)]
        struct Holder {
            $(#[$attribute])*
            field: $type,
        }
        fn show(holder: &Holder) -> String {
            format!("{:?}", holder.field)
        }
        lion::rules! {
            #[natives(show)]
            fn seen(holder: &dyn Data) -> Result<String, Error> { ["show", "holder"] }
        }
        let holder = Holder { field: $value };
        assert_eq!(seen(&holder).unwrap(), show(&holder));
        (show(&holder), seen(&lion::Value::from_data(&holder)))
    }};
}

fn in_units<S: Serializer>(cents: &i64, writer: S) -> Result<S::Ok, S::Error> {
    writer.serialize_f64(*cents as f64 / 100.0)
}

fn five() -> Option<u8> {
    Some(5)
}

#[derive(Data, Debug)]
struct Cents(#[serde(serialize_with = "in_units")] i64);

#[derive(Data, Debug)]
struct Maybe(Option<u8>);

#[derive(Serialize, Deserialize, Debug)]
#[expect(dead_code, reason = "only `Debug` shows the second")]
struct Foreign(u8, #[serde(skip)] u8);

#[derive(Data, Deserialize, Debug)]
#[serde(untagged)]
enum Size {
    Small(u8),
    Large(u64),
}

#[derive(Data, Deserialize, Debug)]
enum Step {
    Stop,
    Go(u8),
}

#[test]
fn a_copy_that_may_differ_is_refused() {
    for (_, copy) in [
        seen!(
            #[serde(serialize_with = "in_units")]
            i64 = 2000
        ),
        seen!(#[serde(default = "five", skip_serializing_if = "Option::is_none")] Option<u8> = None),
        seen!(Vec<Cents> = vec![Cents(2000)]),
        seen!(BTreeMap<u8, Cents> = [(1, Cents(2000))].into()),
        seen!(Option<Option<u8>> = Some(None)),
        seen!(Option<Box<Maybe>> = Some(Box::new(Maybe(None)))),
        seen!(serde_json::Value = 1.0.into()),
        seen!(Foreign = Foreign(1, 2)),
        seen!(Size = Size::Large(1)),
    ] {
        assert_fails(
            copy,
            "may differ from the original; let the native take the fields",
        );
    }
}

#[test]
fn a_copy_that_cannot_differ_stands_in() {
    for (original, copy) in [
        seen!(#[serde(skip_serializing_if = "Option::is_none")] Option<u8> = None),
        seen!(BTreeMap<u8, (char, Maybe)> = [(1, ('a', Maybe(None)))].into()),
        seen!(IpAddr = [10, 0, 0, 1].into()),
        seen!(Step = Step::Stop),
        seen!(Decimal = Decimal::new(199, 2)),
        seen!(f32 = 7.038531e-26),
    ] {
        assert_eq!(copy.unwrap(), original);
    }
}

#[test]
fn a_tuple_struct_is_borrowed_and_a_newtype_of_a_decimal_is_built() {
    #[derive(Data)]
    struct Point(f64, f64, #[lion(skip)] u8);
    #[derive(Data)]
    struct Money(Decimal);
    #[derive(Data)]
    struct Stop {
        at: Point,
        fare: Money,
    }
    fn is_cheap(at: &Point, fare: &Money) -> bool {
        at.2 == 7 && fare.0 == Decimal::new(150, 2)
    }
    lion::rules! {
        #[natives(is_cheap)]
        fn cheap(stop: &Stop) -> Result<bool, Error> { ["is_cheap", ["get", "stop.at"], ["get", "stop.fare"]] }
    }
    let stop = Stop {
        at: Point(1.0, 2.0, 7),
        fare: Money(Decimal::new(150, 2)),
    };
    assert!(cheap(&stop).unwrap());
}
