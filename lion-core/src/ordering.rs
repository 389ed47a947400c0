//! A stable sort for code that runs while a program loads.
//!
//! The standard sorts are compiled anew for each item type and comparison, which every user's build
//! would pay for. These share one.

use std::cmp::Ordering;

/// Sorts `items`, and keeps the order of equal ones.
pub fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps_to_sort(items.len(), &|a, b| order(&items[a], &items[b]));
    for (place, other) in swaps.into_iter().enumerate() {
        items.swap(place, other);
    }
}

/// Like [`sort_by`], by a key of each item.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// For each place in turn, the place to swap it with.
fn swaps_to_sort(count: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sorted: Vec<usize> = (0..count).collect();
    sorted.sort_by(|a, b| order(*a, *b));
    let mut place_of: Vec<usize> = (0..count).collect();
    let mut item_at = place_of.clone();
    for (place, wanted) in sorted.iter_mut().enumerate() {
        let other = place_of[*wanted];
        let displaced = item_at[place];
        item_at[other] = displaced;
        place_of[displaced] = other;
        *wanted = other;
    }
    sorted
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for count in 0..40 {
            let mut items: Vec<_> = (0..count).map(|index| (index * 37 % 11, index)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|(key, _)| *key);
            super::sort_by_key(&mut items, |(key, _)| *key);
            assert_eq!(items, expected);
        }
    }
}
