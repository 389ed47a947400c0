//! Maps whose keys or items are type parameters.

use std::collections::{BTreeMap, btree_map};

use lion::{Data, Value};

use crate::support::json;

/// Stands for a map of another crate.
struct OtherMap<T>(BTreeMap<String, T>);

impl<T> Default for OtherMap<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Extend<(String, T)> for OtherMap<T> {
    fn extend<I: IntoIterator<Item = (String, T)>>(&mut self, pairs: I) {
        self.0.extend(pairs);
    }
}

impl<T> IntoIterator for OtherMap<T> {
    type Item = (String, T);
    type IntoIter = btree_map::IntoIter<String, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a OtherMap<T> {
    type Item = (&'a String, &'a T);
    type IntoIter = btree_map::Iter<'a, String, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

#[test]
fn they_derive_and_come_back() {
    #[derive(Data)]
    struct Maps<K: Ord, T> {
        by_id: BTreeMap<u32, T>,
        by_key: BTreeMap<K, u8>,
        other: OtherMap<T>,
    }
    let data = json(r#"{"by_id": {"1": true}, "by_key": {"2": 3}, "other": {"a": false}}"#);
    assert_eq!(
        Value::from_data(&data.to::<Maps<u8, bool>>().unwrap()),
        data
    );
    assert_eq!(
        Value::from_data(&data.to::<Maps<String, bool>>().unwrap()),
        data
    );
}
