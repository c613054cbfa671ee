//! Values as bytes, and hashes of them.

use std::fmt;

use bincode::config;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The first half of a BLAKE3 hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest([u8; Digest::LENGTH]);

impl Digest {
    pub const LENGTH: usize = 16;

    /// Hashes a value by its encoding, which must not depend on the order of a hash table.
    pub fn of(value: &impl Serialize) -> Digest {
        Digest::of_bytes(&encode(value))
    }

    pub fn of_bytes(bytes: &[u8]) -> Digest {
        Digest::from(blake3::hash(bytes))
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl From<blake3::Hash> for Digest {
    fn from(hash: blake3::Hash) -> Digest {
        Digest(std::array::from_fn(|index| hash.as_bytes()[index]))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:032x}", u128::from_be_bytes(self.0)))
    }
}

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, config::standard()).expect("cached values can be encoded")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let config = config::standard().with_limit::<{ u32::MAX as usize }>();
    let (value, length) = bincode::serde::borrow_decode_from_slice(bytes, config).ok()?;
    (length == bytes.len()).then_some(value)
}
