//! A machine's atoms. Hidden symbols and the seals of closures are entries that no text reaches.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Cell;
use super::cell::{CLOSURE, HIDDEN};
use super::texts::{AtomTexts, Retention};
use crate::base::ir::{Callee, Symbol};
use crate::base::{ModuleId, Name};
use crate::runtime::engine::Machine;

/// An entry of a machine's atom table. An atom from [`Machine::atom`] is valid for as long as its
/// machine lives. One that was taken out of a term may be transient, and is valid for as long as
/// that term is.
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
        Cell::atom(self)
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn index(self) -> usize {
        (self.0 >> 5) as usize
    }

    /// The atom `<`, `=` or `>`, as `compare/3` gives it.
    #[inline(always)]
    pub(in crate::runtime::engine) fn of_ordering(ordering: Ordering) -> Atom {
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
pub(in crate::runtime::engine) enum Seal {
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

pub(in crate::runtime::engine) struct Atoms {
    pub texts: AtomTexts,
    /// The atoms of one ASCII character, which text is taken apart into.
    by_byte: [Option<Atom>; 128],
    by_seal: FxHashMap<Seal, Atom>,
    /// What each hidden entry stands for, with the public atoms that print it: its module's name,
    /// and its own.
    seals: FxHashMap<Atom, (Seal, Atom, Atom)>,
}

impl Atoms {
    pub fn new() -> Atoms {
        let mut atoms = Atoms {
            texts: AtomTexts::default(),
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
        let mut look_up = || self.texts.intern(text, Retention::Permanent);
        let &[byte] = text.as_bytes() else { return look_up() };
        let atom = self.by_byte[usize::from(byte)].unwrap_or_else(look_up);
        self.by_byte[usize::from(byte)] = Some(atom);
        atom
    }

    /// The hidden entry of a seal. It is made on first use.
    pub fn sealed(&mut self, seal: Seal) -> Atom {
        if let Some(&atom) = self.by_seal.get(&seal) {
            return atom;
        }
        let (name, flags) = match seal {
            Seal::Hidden { name, .. } => (self.intern(name.as_str()), HIDDEN),
            Seal::Closure { .. } => (self.intern("$:"), HIDDEN | CLOSURE),
        };
        let module = self.intern(seal.module().name().as_str());
        let text = self.texts.text(name).clone();
        let atom = Atom(self.texts.add_unlisted(text, Retention::Permanent).0 | flags as u32);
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

    #[inline]
    pub fn seal(&self, atom: Atom) -> Option<Seal> {
        atom.cell().is_hidden_symbol().then(|| self.seals[&atom].0)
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

    /// The public atom of a text that the program made. It has to go into a term at once, since it
    /// is freed when no term refers to it any more.
    pub fn transient_atom(&mut self, text: &str) -> Cell {
        if text.len() == 1 {
            return self.atom(text).cell();
        }
        if self.are_atoms_due() {
            self.request_poll();
        }
        self.atoms.texts.intern(text, Retention::Transient).cell()
    }

    pub fn text(&self, atom: Atom) -> &str {
        self.atoms.texts.text(atom)
    }

    /// The length of an atom's text, in characters.
    pub fn text_length(&self, atom: Atom) -> usize {
        self.atoms.texts.characters(atom)
    }

    /// The text of an atom, to read while building terms.
    pub fn shared_text(&self, atom: Atom) -> Rc<str> {
        self.atoms.texts.text(atom).clone()
    }

    /// Whether some public atom has this text.
    pub fn has_atom(&self, text: &str) -> bool {
        self.atoms.texts.has(text)
    }
}
