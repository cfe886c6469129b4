//! A `Perm<K>` is stored as a sequence of K `u8` images, and checked on the way in.

use core::fmt;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::perm::Perm;

impl<const K: usize> Serialize for Perm<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, const K: usize> Deserialize<'de> for Perm<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Images)
    }
}

struct Images<const K: usize>;

impl<'de, const K: usize> Visitor<'de> for Images<K> {
    type Value = Perm<K>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a permutation of 0..{K}")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Perm<K>, A::Error> {
        let mut images = [0; K];
        for (len, image) in images.iter_mut().enumerate() {
            *image =
                sequence.next_element()?.ok_or_else(|| de::Error::invalid_length(len, &self))?;
        }
        // A format that does not describe itself cannot skip a value of unknown type.
        if sequence.next_element::<u8>()?.is_some() {
            return Err(de::Error::custom(format_args!(
                "more than {K} items in a permutation of 0..{K}"
            )));
        }
        Perm::new(images).map_err(de::Error::custom)
    }
}
