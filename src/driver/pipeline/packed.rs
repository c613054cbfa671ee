//! Values that are compared by their hash, and decoded only if someone reads them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::driver::cache::{self, Digest};

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Packed<T> {
    digest: Digest,
    bytes: Bytes,
    #[serde(skip)]
    value: OnceLock<Arc<T>>,
}

impl<T: Serialize + DeserializeOwned> Packed<T> {
    pub fn new(value: T) -> Packed<T> {
        let bytes = Bytes::encode(&value);
        Packed { digest: Digest::of_bytes(&bytes.0), bytes, value: Arc::new(value).into() }
    }

    pub fn get(&self) -> &Arc<T> {
        let decode = || self.bytes.decode().expect("bytes that passed their checksum are ours");
        self.value.get_or_init(|| Arc::new(decode()))
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }
}

impl<T> Clone for Packed<T> {
    fn clone(&self) -> Self {
        Packed { digest: self.digest, bytes: self.bytes.clone(), value: self.value.clone() }
    }
}

impl<T> PartialEq for Packed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// An encoded value, which serde copies whole instead of byte by byte.
#[derive(Clone)]
pub struct Bytes(Arc<[u8]>);

impl Bytes {
    pub fn encode(value: &impl Serialize) -> Bytes {
        Bytes(cache::encode(value).into())
    }

    pub fn decode<T: DeserializeOwned>(&self) -> Option<T> {
        cache::decode(&self.0)
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bytes, D::Error> {
        struct Whole;
        impl Visitor<'_> for Whole {
            type Value = Bytes;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("bytes")
            }
            fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Bytes, E> {
                Ok(Bytes(bytes.into()))
            }
        }
        deserializer.deserialize_bytes(Whole)
    }
}
