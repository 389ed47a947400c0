//! Keys that a result lacks.

use std::net::IpAddr;

use lion::Data;
use serde::{Deserialize, Deserializer};

use crate::support::{assert_fails, json};

#[test]
fn a_field_with_a_function_to_read_it_must_be_there() {
    fn present<'de, D: Deserializer<'de>>(reader: D) -> Result<Option<Option<u32>>, D::Error> {
        Option::deserialize(reader).map(Some)
    }
    #[derive(Data, Deserialize, Debug, PartialEq)]
    struct Patch {
        #[serde(deserialize_with = "present")]
        a: Option<Option<u32>>,
        #[serde(default, deserialize_with = "present")]
        b: Option<Option<u32>>,
    }
    for text in ["{}", r#"{"a": null}"#, r#"{"a": 1, "b": null}"#] {
        let expected = serde_json::from_str::<Patch>(text).ok();
        assert_eq!(json(text).to().ok(), expected, "{text}");
    }
    assert_fails(json("{}").to::<Patch>(), r#"key "a": missing"#);
}

#[test]
fn a_missing_foreign_field_is_named() {
    #[derive(Data, Debug)]
    struct Request {
        from: IpAddr,
        via: Option<IpAddr>,
    }
    assert_fails(
        json("{}").to::<Request>(),
        r#"key "from": missing, but a `"#,
    );
    assert_eq!(
        json(r#"{"from": "::1"}"#).to::<Request>().unwrap().via,
        None
    );
}
