//! A machine's atoms. Hidden symbols and the seals of closures are entries that no text reaches.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cell::{CLOSURE, HIDDEN};
use super::{Cell, Tag};
use crate::base::{ModuleId, Name};
use crate::engine::Machine;
use crate::engine::memory::exhausted;
use crate::ir::{Callee, Symbol};

/// Valid for as long as its machine lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom(pub(super) u32);

macro_rules! well_known {
    ($($constant:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }
        impl Atom {
            $(pub const $constant: Atom = Atom((Position::$constant as u32) << 5);)*
        }
        const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

well_known! {
    NIL "[]" DOT "." TRUE "true" FALSE "false"  ERROR "error"
    COMMA "," SEMICOLON ";" ARROW "->" NECK ":-" COLON ":" CARET "^" CUT "!" IF "if" NOT "\\+"
    PLUS "+" MINUS "-"  SLASH "/" LESS "<" EQUAL "=" GREATER ">"
}

impl Atom {
    #[inline(always)]
    pub const fn cell(self) -> Cell {
        Cell(self.0 as u64 | Tag::Atom as u64)
    }

    #[inline(always)]
    pub(in crate::engine) fn index(self) -> usize {
        (self.0 >> 5) as usize
    }

    /// `<`, `=` or `>`.
    #[inline(always)]
    pub(in crate::engine) fn of_ordering(ordering: Ordering) -> Atom {
        Atom(Atom::EQUAL.0.wrapping_add_signed((ordering as i32) << 5))
    }
}

impl From<Atom> for Cell {
    fn from(atom: Atom) -> Cell {
        atom.cell()
    }
}

/// What a hidden entry stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::engine) enum Seal {
    /// A symbol that `owner` hides.
    Hidden { owner: ModuleId, name: Name },
    /// The functor, of arity 1, around a goal that stood in the text of `module`.
    Closure { module: ModuleId, callee: Option<Callee> },
}

impl Seal {
    pub fn module(self) -> ModuleId {
        match self {
            Seal::Hidden { owner: module, .. } | Seal::Closure { module, .. } => module,
        }
    }
}

struct Spelling {
    text: Rc<str>,
    /// The first bytes, which order most texts without a look at them.
    start: u64,
    characters: usize,
}

/// Stands beside each atom in the table, which then grows without a look at any text.
#[derive(Clone, Copy, PartialEq)]
struct ShortHash(u32);

impl ShortHash {
    fn of(text: &str) -> ShortHash {
        ShortHash(FxBuildHasher.hash_one(text) as u32)
    }

    /// The table uses both the lowest and the highest bits.
    fn spread(self) -> u64 {
        u64::from(self.0).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

pub(in crate::engine) struct Atoms {
    texts: Vec<Spelling>,
    by_text: HashTable<(ShortHash, Atom)>,
    /// The atoms of one ASCII character, which text is taken apart into.
    by_byte: [Option<Atom>; 128],
    by_seal: FxHashMap<Seal, Atom>,
    /// With the public atoms that print it: the module's name, and its own.
    seals: FxHashMap<Atom, (Seal, Atom, Atom)>,
}

impl Atoms {
    pub fn new() -> Atoms {
        let mut atoms = Atoms {
            texts: Vec::new(),
            by_text: HashTable::new(),
            by_byte: [None; 128],
            by_seal: FxHashMap::default(),
            seals: FxHashMap::default(),
        };
        for text in WELL_KNOWN {
            atoms.intern(text);
        }
        atoms
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Atom {
        let &[byte] = text.as_bytes() else { return self.look_up(text) };
        let atom = self.by_byte[usize::from(byte)].unwrap_or_else(|| self.look_up(text));
        self.by_byte[usize::from(byte)] = Some(atom);
        atom
    }

    fn look_up(&mut self, text: &str) -> Atom {
        let hash = ShortHash::of(text);
        self.find(hash, text).unwrap_or_else(|| {
            let atom = self.push(text.into());
            self.by_text.insert_unique(hash.spread(), (hash, atom), |(hash, _)| hash.spread());
            atom
        })
    }

    #[inline]
    fn find(&self, hash: ShortHash, text: &str) -> Option<Atom> {
        let is_it = |&(own, atom): &(ShortHash, Atom)| own == hash && **self.text(atom) == *text;
        self.by_text.find(hash.spread(), is_it).map(|&(_, atom)| atom)
    }

    fn push(&mut self, text: Rc<str>) -> Atom {
        let Ok(bits) = u32::try_from(self.texts.len() << 5) else { exhausted() };
        let characters = text.chars().count();
        let start = std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0));
        self.texts.push(Spelling { text, start: u64::from_be_bytes(start), characters });
        Atom(bits)
    }

    pub fn sealed(&mut self, seal: Seal) -> Atom {
        if let Some(&atom) = self.by_seal.get(&seal) {
            return atom;
        }
        let (name, flags) = match seal {
            Seal::Hidden { name, .. } => (self.intern(name.as_str()), HIDDEN),
            Seal::Closure { .. } => (self.intern("$:"), HIDDEN | CLOSURE),
        };
        let module = self.intern(seal.module().name().as_str());
        let atom = Atom(self.push(self.text(name).clone()).0 | flags as u32);
        self.by_seal.insert(seal, atom);
        self.seals.insert(atom, (seal, module, name));
        atom
    }

    pub fn symbol_name(&mut self, symbol: Symbol) -> Atom {
        match symbol.owner {
            None => self.intern(symbol.name.as_str()),
            Some(owner) => self.sealed(Seal::Hidden { owner, name: symbol.name }),
        }
    }

    /// The atom or the functor cell of a symbol.
    pub fn key(&mut self, symbol: Symbol) -> Cell {
        let name = self.symbol_name(symbol);
        if symbol.arity == 0 { name.cell() } else { Cell::functor(name, symbol.arity as usize) }
    }

    pub fn count(&self) -> usize {
        self.texts.len()
    }

    pub fn text(&self, atom: Atom) -> &Rc<str> {
        &self.texts[atom.index()].text
    }

    #[inline]
    pub fn compare_texts(&self, left: Atom, right: Atom) -> Ordering {
        let (left, right) = (&self.texts[left.index()], &self.texts[right.index()]);
        left.start.cmp(&right.start).then_with(|| left.text.cmp(&right.text))
    }

    #[inline]
    pub fn seal(&self, atom: Atom) -> Option<Seal> {
        atom.cell().names_hidden().then(|| self.seals[&atom].0)
    }

    /// The public names of a hidden entry's module and of the entry itself.
    pub fn qualified(&self, atom: Atom) -> (Atom, Atom) {
        let (_, module, name) = self.seals[&atom];
        (module, name)
    }
}

impl Machine {
    /// The public atom of this text.
    pub fn atom(&mut self, text: &str) -> Atom {
        self.atoms.intern(text)
    }

    pub fn text(&self, atom: Atom) -> &str {
        self.atoms.text(atom)
    }

    /// In characters.
    pub fn text_length(&self, atom: Atom) -> usize {
        self.atoms.texts[atom.index()].characters
    }

    /// The text of an atom, to read while building terms.
    pub fn shared_text(&self, atom: Atom) -> Rc<str> {
        self.atoms.text(atom).clone()
    }

    /// Whether some public atom has this text.
    pub fn has_atom(&self, text: &str) -> bool {
        self.atoms.find(ShortHash::of(text), text).is_some()
    }
}
