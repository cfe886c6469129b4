//! The tables that a call lists, checked and copied.

use alloc::vec::Vec;

use crate::{fused::orders::Items, scores::Score};

#[track_caller]
fn check_length(name: &str, items: usize, what: &str, len: usize) {
    assert!(len >= items, "the table `{name}` is too short for {items} items: {what} {len}");
}

/// Copies a table of one axis. `ITEM` says whether items index it.
#[track_caller]
pub fn list<const ITEM: bool, T: Score>(
    name: &str,
    items: usize,
    table: &(impl Items<Item = T> + ?Sized),
) -> Vec<T> {
    if ITEM {
        check_length(name, items, "its length is", table.items().len());
    }
    table.items().to_vec()
}

/// Copies a table of two axes.
#[track_caller]
pub fn matrix<const ROWS: bool, const COLUMNS: bool, T: Score>(
    name: &str,
    items: usize,
    table: &(impl Items<Item: Items<Item = T>> + ?Sized),
) -> Vec<Vec<T>> {
    let rows: Vec<Vec<T>> = table.items().iter().map(|row| row.items().to_vec()).collect();
    let columns = rows.first().map_or(0, Vec::len);
    if let Some((at, len)) = rows.iter().map(Vec::len).enumerate().find(|&(_, len)| len != columns)
    {
        panic!(
            "the table `{name}` is ragged: `{name}[{at}]` has length {len}, but `{name}[0]` has length {columns}"
        );
    }
    if ROWS {
        check_length(name, items, "its length is", rows.len());
    }
    if COLUMNS && !rows.is_empty() {
        check_length(name, items, "its rows have length", columns);
    }
    rows
}
