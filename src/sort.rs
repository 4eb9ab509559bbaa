//! Stable sorting with one copy of the algorithm.
//!
//! The standard library compiles its sort anew for each key, at about 10 kB a time. With some fifty
//! keys, that would add to the web page's download and to the command's memory. So these methods
//! sort a list of indices, and only the sorts that take real time call the standard ones.

use std::cmp::Ordering;

/// A list up to this long is sorted in place, which saves allocating the indices.
const SHORT: usize = 8;

pub(crate) trait SharedSort<T> {
    /// Does what [`slice::sort_by`] does.
    fn shared_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Does what [`slice::sort_by_key`] does.
    fn shared_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.shared_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() <= SHORT {
            for mut index in 1..self.len() {
                while index > 0 && compare(&self[index - 1], &self[index]).is_gt() {
                    self.swap(index - 1, index);
                    index -= 1;
                }
            }
            return;
        }
        // `sources[index]` is where the item that belongs at `index` is now.
        let mut sources = sorted_indices(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        for start in 0..sources.len() {
            let mut index = start;
            loop {
                let source = std::mem::replace(&mut sources[index], index);
                if source == start {
                    break;
                }
                self.swap(index, source);
                index = source;
            }
        }
    }
}

/// Returns an empty list if the items are in order already, as they usually are.
#[inline(never)]
fn sorted_indices(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..length).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut indices: Vec<usize> = (0..length).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

#[test]
fn it_agrees_with_the_standard_stable_sort() {
    for (length, step) in (0..40).flat_map(|length| (0..13).map(move |step| (length, step))) {
        let mut items: Vec<(usize, usize)> = (0..length).map(|n| (n * step % 13, n)).collect();
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        items.shared_sort_by_key(|item| item.0);
        assert_eq!(items, expected);
    }
}
