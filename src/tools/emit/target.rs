//! What a target system has: operators, built-ins, modules, and our run-time module for it.

use rustc_hash::FxHashSet;

use super::clauses::TargetGoal;
use crate::base::ir::{PredKey, Symbol, Term};
use crate::base::syntax::{Ast, AstKind, Dialect, OpType, Operators, Reader};
use crate::base::{Name, SourceIndex};

pub const RUNTIME: &str = "ciaobuild_rt";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// SWI-Prolog
    Swi,
    /// Ciao
    Ciao,
}

impl Target {
    pub fn name(self) -> &'static str {
        match self {
            Target::Swi => "SWI-Prolog",
            Target::Ciao => "Ciao",
        }
    }

    /// The module that holds multifile predicates.
    pub(super) fn multifile_module(self) -> Name {
        Name::new(match self {
            Target::Swi => "user",
            Target::Ciao => "multifile",
        })
    }

    /// Whether the target has terms with this public functor. `'[|]'/2` is SWI-Prolog's list
    /// constructor, so no other term can have it there.
    pub(super) fn can_represent(self, symbol: Symbol) -> bool {
        match self {
            Target::Swi => !symbol.is_public("[|]", 2),
            Target::Ciao => symbol.arity <= 255 && !symbol.name.as_str().contains('\0'),
        }
    }
}

/// Where a built-in is found on the target.
#[derive(Clone, Copy)]
pub enum Provider {
    /// The target has the built-in itself.
    Native,
    /// Our run-time module defines the built-in, under this name.
    Runtime(Name),
}

pub struct TargetSystem {
    pub target: Target,
    pub operators: Operators,
    /// Names that are operators only in some versions of the target, or whose priority varies.
    varying_operators: FxHashSet<Name>,
    /// The text of the run-time module.
    pub runtime: String,
    runtime_exports: FxHashSet<PredKey>,
    /// The target's built-ins that are in scope everywhere and behave as ours do.
    native: FxHashSet<PredKey>,
    /// The target's other predicates that are in scope everywhere. Emitted code may not define
    /// them.
    reserved: FxHashSet<PredKey>,
    /// The target's own multifile predicates, by which a program changes how the system behaves.
    hooks: FxHashSet<PredKey>,
    modules: FxHashSet<Name>,
}

impl TargetSystem {
    pub fn new(target: Target) -> TargetSystem {
        let (facts, own) = match target {
            Target::Swi => (include_str!("systems/swi.pl"), include_str!("runtime/swi.pl")),
            Target::Ciao => (include_str!("systems/ciao.pl"), include_str!("runtime/ciao.pl")),
        };
        let mut system = TargetSystem {
            target,
            operators: Operators::default(),
            varying_operators: FxHashSet::default(),
            runtime: format!("{own}\n{}", include_str!("runtime/common.pl")),
            runtime_exports: FxHashSet::default(),
            native: FxHashSet::default(),
            reserved: FxHashSet::default(),
            hooks: FxHashSet::default(),
            modules: FxHashSet::default(),
        };
        sentences(facts).chain(sentences(own)).for_each(|sentence| system.record(&sentence));
        system
    }

    fn record(&mut self, sentence: &Ast) {
        let AstKind::Compound(name, args) = &sentence.kind else { return };
        match (name.as_str(), &args[..]) {
            (":-", [directive]) => self.record(directive),
            ("module" | "reexport", [_, keys, ..]) => self.runtime_exports.extend(keys_in(keys)),
            ("native", [keys]) => self.native.extend(keys_in(keys)),
            ("reserved", [keys]) => self.reserved.extend(keys_in(keys)),
            ("hooks", [keys]) => self.hooks.extend(keys_in(keys)),
            ("varying_operators", [names]) => {
                self.varying_operators.extend(items(names).iter().map(atom));
            }
            ("modules", [names]) => self.modules.extend(items(names).iter().map(atom)),
            ("operators", [priority, kind, names]) => {
                let kind = OpType::parse(atom(kind).as_str()).expect("an operator's type");
                for name in items(names) {
                    let defined =
                        self.operators.define(small_integer(priority), kind, atom(name).as_str());
                    assert!(defined.is_ok(), "the target's operators are legal");
                }
            }
            _ => {}
        }
    }

    pub fn provider(&self, builtin: PredKey) -> Option<Provider> {
        if self.native.contains(&builtin) {
            return Some(Provider::Native);
        }
        let own = PredKey { name: self.definable(builtin), ..builtin };
        self.runtime_exports.contains(&own).then_some(Provider::Runtime(own.name))
    }

    /// A call to a type test that the target or the run-time module has.
    pub fn test(&self, name: &str, term: Term) -> TargetGoal {
        match self.provider(PredKey::new(name, 1)).expect("every target has the type tests") {
            Provider::Native => TargetGoal::plain(name, vec![term]),
            Provider::Runtime(name) => TargetGoal::runtime(name.as_str(), vec![term]),
        }
    }

    /// The predicate's name, with an underscore if the target keeps the plain one to itself.
    pub fn definable(&self, key: PredKey) -> Name {
        let is_call = matches!(key.parts(), ("call", 1..));
        let is_taken = is_call || self.native.contains(&key) || self.reserved.contains(&key);
        if is_taken { underscored(key.name) } else { key.name }
    }

    /// The name of a multifile predicate. It is global, so it must not be one of the target's hooks.
    pub fn multifile_name(&self, key: PredKey) -> Name {
        if self.hooks.contains(&key) { underscored(key.name) } else { self.definable(key) }
    }

    pub fn may_be_operator(&self, name: Name) -> bool {
        let (operators, text) = (&self.operators, name.as_str());
        operators.prefix(text).or(operators.infix(text)).is_some()
            || self.varying_operators.contains(&name)
    }

    pub fn has_module(&self, name: Name) -> bool {
        name == RUNTIME || self.modules.contains(&name)
    }
}

pub fn underscored(name: Name) -> Name {
    Name::new(&format!("{name}_"))
}

/// The sentences of a text that our reader can read. The others are clauses in the target's own
/// syntax, which say nothing that `record` needs.
fn sentences(text: &str) -> impl Iterator<Item = Ast> {
    let (mut reader, dialect) = (Reader::new(text, SourceIndex::default()), Dialect::default());
    std::iter::from_fn(move || reader.next_sentence(&dialect)).flatten().map(|it| it.term)
}

fn items(list: &Ast) -> &[Ast] {
    if let AstKind::List(items, _) = &list.kind { items } else { &[] }
}

fn keys_in(list: &Ast) -> impl Iterator<Item = PredKey> {
    items(list).iter().map(|indicator| match &indicator.kind {
        AstKind::Compound(_, parts) => {
            PredKey::new(atom(&parts[0]), small_integer(&parts[1]).into())
        }
        other => panic!("{other:?} is no predicate indicator"),
    })
}

fn atom(ast: &Ast) -> Name {
    let AstKind::Atom(name) = ast.kind else { panic!("{ast:?} is no atom") };
    name
}

fn small_integer(ast: &Ast) -> u16 {
    let AstKind::Int(value) = &ast.kind else { panic!("{ast:?} is no integer") };
    value.try_into().expect("an arity or a priority")
}
