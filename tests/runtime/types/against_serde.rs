//! The derive against serde_json, on generated values of many shapes of type.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::net::IpAddr;
use std::num::NonZero;
use std::time::Duration;

use lion::{Data, Error, Output, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::json;

/// Declares types with the traits that the test needs.
macro_rules! types {
    ($($item:item)*) => {$(
        #[derive(Data, Serialize, Deserialize, Clone, Debug, PartialEq)]
        $item
    )*};
}

types! {
    struct Point { x: f32, host: Option<Host> }

    struct Host(IpAddr);

    struct Pair(i64, char);

    struct Nothing;

    #[serde(transparent)]
    struct Wait { time: Duration }

    #[serde(rename_all = "snake_case", rename_all_fields = "camelCase")]
    enum External { NoData, One(Point), Two(u8, Host), Named { two_words: String }, Bare(), Plain(u8, i64), Hosted { host: Host, point: Point } }

    #[serde(tag = "type")]
    enum Internal { Empty, Inner(Point), Named { wait: Wait, count: u64 } }

    #[serde(tag = "t", content = "c")]
    enum Adjacent { Empty, One(Option<bool>), Two(u8, u8), Named { pair: Pair } }

    #[serde(untagged)]
    enum Untagged { Empty, Count(u64), Host(Host), Two(bool, char), Named { on: bool } }

    #[serde(into = "Vec<u8>", from = "Vec<u8>")]
    struct Bytes { bytes: Vec<u8> }

    struct Flat {
        id: NonZero<u64>,
        #[serde(flatten)]
        point: Point,
        #[serde(flatten)]
        rest: BTreeMap<String, i64>,
    }

    #[derive(Eq, PartialOrd, Ord)]
    #[serde(rename_all = "lowercase")]
    enum Tier { Gold, Tin }

    #[derive(Eq, PartialOrd, Ord)]
    struct Id(u64);

    struct Span(i64, String);

    struct ByKey<K: Ord, T>(BTreeMap<K, T>);

    struct Maps {
        by_tier: BTreeMap<Tier, Point>,
        #[allow(clippy::box_collection)]
        by_id: Option<Box<BTreeMap<Id, External>>>,
        by_truth: BTreeMap<bool, char>,
        by_address: BTreeMap<IpAddr, Span>,
        foreign: BTreeMap<i64, IpAddr>,
        nested: BTreeMap<u8, BTreeMap<u8, u8>>,
    }

    struct Shared {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        wait: Option<u8>,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }

    struct Everything {
        maps: Maps,
        by_letter: ByKey<char, Span>,
        shared: Shared,
        external: External,
        internal: Box<Internal>,
        adjacent: Adjacent,
        untagged: Vec<Untagged>,
        flat: Flat,
        nothing: Nothing,
        bytes: Bytes,
        tuple: (String, Option<char>),
        set: BTreeSet<i64>,
        by_number: BTreeMap<i64, Host>,
        by_name: BTreeMap<String, Host>,
        map: serde_json::Map<String, serde_json::Value>,
        outcome: Result<u8, String>,
        #[serde(with = "as_text")]
        text: i64,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        wait: Option<Duration>,
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes }
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(bytes: Bytes) -> Self {
        bytes.bytes
    }
}

mod as_text {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(number: &i64, writer: S) -> Result<S::Ok, S::Error> {
        writer.collect_str(number)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(reader: D) -> Result<i64, D::Error> {
        String::deserialize(reader)?.parse().map_err(Error::custom)
    }
}

/// A xorshift generator.
struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn below(&mut self, end: u8) -> u8 {
        (self.bits() % u64::from(end)) as u8
    }

    fn truth(&mut self) -> bool {
        self.below(2) == 0
    }

    /// Of any size and either sign.
    fn integer(&mut self) -> i64 {
        self.bits() as i64 >> self.below(64)
    }

    fn letter(&mut self) -> char {
        ['a', '"', '\n', 'é', '🦁'][usize::from(self.below(5))]
    }

    fn some<T, C: FromIterator<T>>(&mut self, make: fn(&mut Self) -> T) -> C {
        (0..self.below(4)).map(|_| make(self)).collect()
    }

    fn text(&mut self) -> String {
        self.some(Self::letter)
    }

    fn host(&mut self) -> Host {
        Host(IpAddr::from((self.bits() as u32).to_le_bytes()))
    }

    fn point(&mut self) -> Point {
        Point {
            x: self.integer() as f32 / 1000.0,
            host: self.truth().then(|| self.host()),
        }
    }

    fn external(&mut self) -> External {
        match self.below(7) {
            0 => External::NoData,
            3 => External::Bare(),
            4 => External::Plain(self.below(9), self.integer()),
            5 => External::Hosted {
                host: self.host(),
                point: self.point(),
            },
            1 => External::One(self.point()),
            2 => External::Two(self.below(9), self.host()),
            _ => External::Named {
                two_words: self.text(),
            },
        }
    }

    fn internal(&mut self) -> Internal {
        let time = Duration::from_nanos(self.bits());
        match self.below(3) {
            0 => Internal::Empty,
            1 => Internal::Inner(self.point()),
            _ => Internal::Named {
                wait: Wait { time },
                count: self.bits(),
            },
        }
    }

    fn adjacent(&mut self) -> Adjacent {
        match self.below(4) {
            0 => Adjacent::Empty,
            1 => Adjacent::One(self.truth().then(|| self.truth())),
            2 => Adjacent::Two(self.below(9), self.below(9)),
            _ => Adjacent::Named {
                pair: Pair(self.integer(), self.letter()),
            },
        }
    }

    fn untagged(&mut self) -> Untagged {
        match self.below(5) {
            0 => Untagged::Empty,
            1 => Untagged::Count(self.bits()),
            2 => Untagged::Host(self.host()),
            3 => Untagged::Two(self.truth(), self.letter()),
            _ => Untagged::Named { on: self.truth() },
        }
    }

    fn span(&mut self) -> Span {
        Span(self.integer(), self.text())
    }

    fn maps(&mut self) -> Maps {
        let tier = |random: &mut Self| {
            if random.truth() {
                Tier::Gold
            } else {
                Tier::Tin
            }
        };
        let by_id = self.some(|random| (Id(random.bits()), random.external()));
        Maps {
            by_tier: (0..2).map(|_| (tier(self), self.point())).collect(),
            by_id: self.truth().then(|| Box::new(by_id)),
            by_truth: self.some(|random| (random.truth(), random.letter())),
            by_address: self.some(|random| (random.host().0, random.span())),
            foreign: self.some(|random| (random.integer(), random.host().0)),
            nested: self.some(|random| (random.below(9), [(random.below(9), 1)].into())),
        }
    }

    fn everything(&mut self) -> Everything {
        Everything {
            maps: self.maps(),
            by_letter: ByKey(self.some(|random| (random.letter(), random.span()))),
            shared: Shared {
                wait: None,
                rest: self
                    .truth()
                    .then(|| ("wait".into(), 1))
                    .into_iter()
                    .collect(),
            },
            external: self.external(),
            internal: Box::new(self.internal()),
            adjacent: self.adjacent(),
            untagged: self.some(Self::untagged),
            flat: Flat {
                id: NonZero::new(self.bits()).unwrap(),
                point: self.point(),
                rest: self.some(|random| (random.text(), random.integer())),
            },
            nothing: Nothing,
            bytes: Bytes {
                bytes: self.some(|random| random.below(255)),
            },
            tuple: (self.text(), self.truth().then(|| self.letter())),
            set: self.some(Self::integer),
            by_number: self.some(|random| (random.integer(), random.host())),
            by_name: self.some(|random| (random.text(), random.host())),
            map: self.some(|random| (random.text(), random.integer().into())),
            outcome: self.truth().then_some(1).ok_or_else(|| self.text()),
            text: self.integer(),
            wait: self.truth().then(|| Duration::from_nanos(self.bits())),
        }
    }
}

lion::rules! {
    fn under(data: &dyn Data, key: &str) -> Result<Value, Error> { ["object/get", "data", "key"] }
    fn at(data: &dyn Data, path: &str) -> Result<Value, Error> { ["object/get-path", "data", "path", "absent"] }
    fn equal(data: &dyn Data, other: &Value) -> Result<bool, Error> { ["value/equals?", "data", "other"] }
}

/// The paths to all parts of `json`, and to some that it lacks.
fn paths(json: &serde_json::Value) -> Vec<String> {
    let parts: Vec<(String, &serde_json::Value)> = match json {
        serde_json::Value::Object(map) => {
            map.iter().map(|(key, part)| (key.clone(), part)).collect()
        }
        serde_json::Value::Array(items) => {
            (0..).map(|index| format!("{index}")).zip(items).collect()
        }
        _ => return Vec::new(),
    };
    let mut all = Vec::from(["7", "07", "true", "gold", "length"].map(String::from));
    for (key, part) in parts {
        all.extend(paths(part).iter().map(|rest| format!("{key}.{rest}")));
        all.push(key);
    }
    all
}

/// Holds the copy, each key's read, the comparison and the way back against serde_json.
#[track_caller]
fn assert_as_serde<T: Output + Serialize + DeserializeOwned + PartialEq + Debug>(data: &T) {
    let text = serde_json::to_string(data).unwrap();
    let expected = json(&text);
    assert_eq!(Value::from_data(data).to_string(), expected.to_string());
    assert!(equal(data, &expected).unwrap(), "{text}");
    if let Ok(serde_json::Value::Object(map)) = serde_json::from_str(&text) {
        for key in map.keys().map(String::as_str).chain(["absent", "wait"]) {
            let found = under(data, key).unwrap();
            assert_eq!(found, under(&expected, key).unwrap(), "{key} of {text}");
        }
    }
    for path in paths(&serde_json::from_str(&text).unwrap()) {
        assert_eq!(
            at(data, &path).unwrap(),
            at(&expected, &path).unwrap(),
            "{path} of {text}"
        );
    }
    let read: T = serde_json::from_str(&text).unwrap();
    assert_eq!(expected.to::<T>().unwrap(), read);
}

#[test]
fn generated_values_agree_with_serde_json_both_ways() {
    let mut random = Random(0x11_0A5E_EDED);
    for _ in 0..200 {
        let all = random.everything();
        assert_as_serde(&all);
        assert_as_serde(&all.external);
        assert_as_serde(&all.internal);
        assert_as_serde(&all.adjacent);
        assert_as_serde(&all.untagged);
        all.untagged.iter().for_each(assert_as_serde);
        assert_as_serde(&all.flat);
        assert_as_serde(&all.tuple);
        assert_as_serde(&all.by_name);
        assert_as_serde(&all.map);
        assert_as_serde(&all.maps);
        assert_as_serde(&all.by_letter);
        assert_as_serde(&all.shared);
    }
}
