//! What all sequences share.

mod own_items;
