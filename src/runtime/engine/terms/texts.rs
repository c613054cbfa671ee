//! The texts of atoms, by atom and by text.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Atom;
use crate::runtime::engine::memory::exhausted;

/// About how many bytes an atom takes besides its text.
const OVERHEAD: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Retention {
    Permanent,
    /// The atom is freed once nothing refers to it, unless its text is interned as permanent before
    /// that.
    Transient,
}

struct AtomText {
    text: Rc<str>,
    /// The first bytes, which order most texts without a look at them.
    start: u64,
    characters: u32,
    retention: Retention,
}

/// The hash of a text. It is kept beside each atom, so that the table grows without reading any
/// text.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ShortHash(u32);

impl ShortHash {
    fn of(text: &str) -> ShortHash {
        ShortHash(FxBuildHasher.hash_one(text) as u32)
    }

    /// Widens the hash to 64 bits, since the table uses both the lowest and the highest bits.
    fn spread(self) -> u64 {
        u64::from(self.0).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

#[derive(Default)]
pub struct AtomTexts {
    by_atom: Vec<AtomText>,
    by_text: HashTable<(ShortHash, Atom)>,
    /// The atoms that were made transient, with their hashes. Some have become permanent since.
    transient: Vec<(ShortHash, Atom)>,
    transient_bytes: usize,
    vacant: Vec<Atom>,
}

impl AtomTexts {
    pub fn intern(&mut self, text: &str, retention: Retention) -> Atom {
        let hash = ShortHash::of(text);
        if let Some(atom) = self.find(hash, text) {
            if retention == Retention::Permanent {
                self.by_atom[atom.index()].retention = retention;
            }
            return atom;
        }
        let atom = self.add_unlisted(text.into(), retention);
        self.by_text.insert_unique(hash.spread(), (hash, atom), |(hash, _)| hash.spread());
        if retention == Retention::Transient {
            self.transient.push((hash, atom));
            self.transient_bytes += OVERHEAD + text.len();
        }
        atom
    }

    #[inline]
    fn find(&self, hash: ShortHash, text: &str) -> Option<Atom> {
        let is_it = |&(own, atom): &(ShortHash, Atom)| own == hash && **self.text(atom) == *text;
        self.by_text.find(hash.spread(), is_it).map(|&(_, atom)| atom)
    }

    pub fn has(&self, text: &str) -> bool {
        self.find(ShortHash::of(text), text).is_some()
    }

    /// Adds an entry that cannot be found by its text, as a hidden symbol needs.
    pub fn add_unlisted(&mut self, text: Rc<str>, retention: Retention) -> Atom {
        let Ok(characters) = text.chars().count().try_into() else { exhausted() };
        let start = std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0));
        let record = AtomText { text, start: u64::from_be_bytes(start), characters, retention };
        if let Some(atom) = self.vacant.pop() {
            self.by_atom[atom.index()] = record;
            return atom;
        }
        let Ok(bits) = u32::try_from(self.by_atom.len() << 5) else { exhausted() };
        self.by_atom.push(record);
        Atom(bits)
    }

    /// Frees the transient atoms that are not in use.
    pub fn retain_transient(&mut self, is_used: impl Fn(Atom) -> bool) {
        let freed: Rc<str> = "<freed atom>".into();
        self.transient.retain(|&(hash, atom)| {
            let record = &mut self.by_atom[atom.index()];
            if record.retention == Retention::Transient && is_used(atom) {
                return true;
            }
            self.transient_bytes -= OVERHEAD + record.text.len();
            if record.retention == Retention::Transient {
                record.text = freed.clone();
                let entry = self.by_text.find_entry(hash.spread(), |&(_, own)| own == atom);
                entry.expect("a transient atom is listed").remove();
                self.vacant.push(atom);
            }
            false
        });
    }

    pub fn transient_bytes(&self) -> usize {
        self.transient_bytes
    }

    /// One more than the greatest index.
    pub fn index_limit(&self) -> usize {
        self.by_atom.len()
    }

    pub fn count(&self) -> usize {
        self.by_atom.len() - self.vacant.len()
    }

    pub fn text(&self, atom: Atom) -> &Rc<str> {
        &self.by_atom[atom.index()].text
    }

    pub fn characters(&self, atom: Atom) -> usize {
        self.by_atom[atom.index()].characters as usize
    }

    #[inline]
    pub fn compare(&self, left: Atom, right: Atom) -> Ordering {
        let (left, right) = (&self.by_atom[left.index()], &self.by_atom[right.index()]);
        left.start.cmp(&right.start).then_with(|| left.text.cmp(&right.text))
    }
}
