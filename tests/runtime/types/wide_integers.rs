//! `u128` and `i128` are exact, or an error.

use std::collections::BTreeMap;
use std::num::NonZero;

use lion::{Data, Error, Value};
use serde::Serialize;

use crate::support::assert_fails;

#[test]
fn a_rounded_number_is_no_result() {
    lion::rules! {
        #[strict]
        fn rounded(x: u128) -> Result<u128, Error> { ["+", "x", 1] }
        fn exact(x: i128) -> Result<i128, Error> { ["decimal/add", "x", 1] }
    }
    assert_eq!(rounded(1 << 52).unwrap(), (1 << 52) + 1);
    for large in [10_u128.pow(18), 10_u128.pow(24)] {
        assert_fails(rounded(large), "expected an exact `u128`");
        assert_eq!(exact(-(large as i128)).unwrap(), 1 - large as i128);
    }
}

#[test]
fn they_are_the_same_wherever_they_are_held() {
    #[derive(Serialize)]
    struct Foreign(u128, BTreeMap<u128, i128>);
    #[derive(Data)]
    struct Wide {
        non_zero: NonZero<u128>,
        by_key: BTreeMap<u128, u128>,
        foreign: Foreign,
    }
    for (size, shown) in [
        (7, "7".to_owned()),
        (1 << 70, (1_u128 << 70).to_string()),
        (1 << 100, format!(r#""{}""#, 1_u128 << 100)),
    ] {
        let wide = Wide {
            non_zero: NonZero::new(size).unwrap(),
            by_key: [(size, size)].into(),
            foreign: Foreign(size, [(size, size as i128)].into()),
        };
        let entry = format!(r#"{{"{size}":{shown}}}"#);
        let expected =
            format!(r#"{{"non_zero":{shown},"by_key":{entry},"foreign":[{shown},{entry}]}}"#);
        assert_eq!(Value::from_data(&wide).to_string(), expected);
        assert_eq!(
            Value::from(size).to::<NonZero<u128>>().unwrap(),
            wide.non_zero
        );
    }
}

#[test]
fn one_that_is_its_digits_equals_them() {
    #[derive(Data)]
    struct Account {
        id: u128,
    }
    lion::rules! {
        #[strict]
        fn is_last(id: u128, account: &Account) -> Result<bool, Error> {
            ["and",
                ["=", "id", "340282366920938463463374607431768211455"],
                ["=", ["get", "account.id"], "340282366920938463463374607431768211455"]]
        }
    }
    assert!(is_last(u128::MAX, &Account { id: u128::MAX }).unwrap());
}
