//! Random regular types: nondeterministic, mutually recursive and parametric, with functors
//! that several of them share, and with invariants that are not regular.

use super::{Generator, application};
use crate::program::Clause;

/// The functors that every library hides. In the client they are public, and so forgeries.
pub const HIDDEN: [(&str, usize); 6] = [("e", 0), ("z", 0), ("f", 1), ("g", 2), ("k", 2), ("h", 3)];
const PUBLIC: [(&str, usize); 7] =
    [("none", 0), ("[]", 0), ("0", 0), ("w", 1), ("-", 2), (CONS, 2), ("p", 2)];
const CONS: &str = "[|]";

#[derive(Clone, PartialEq)]
pub enum Type {
    Any,
    Ground,
    Atom,
    Number,
    Float,
    Int,
    Natural,
    List(Box<Type>),
    /// An index into the program's regular types, and the argument of a parametric one.
    Named(usize, Option<Box<Type>>),
    /// A functor with the types of its arguments. It occurs only inside an alternative of a regular
    /// type.
    Term(&'static str, Vec<Type>),
    Parameter,
}

pub struct Regtype {
    pub name: String,
    pub module: &'static str,
    pub parametric: bool,
    pub exported: bool,
    /// The alternatives of the type. The first one is not recursive.
    pub alternatives: Vec<Type>,
    /// A property that assertions name beside the type.
    pub invariant: Option<String>,
}

impl Type {
    pub fn is_within(&self, wider: &Type) -> bool {
        use Type::*;
        self == wider
            || matches!(
                (self, wider),
                (_, Any)
                    | (Natural, Int)
                    | (Natural | Int | Float, Number)
                    | (Natural | Int | Float | Number | Atom, Ground)
            )
    }

    fn instance(&self, argument: &Type) -> Type {
        match self {
            Type::Parameter => argument.clone(),
            Type::List(item) => Type::List(item.instance(argument).into()),
            Type::Named(id, Some(inner)) => Type::Named(*id, Some(inner.instance(argument).into())),
            Type::Term(name, args) => {
                Type::Term(name, args.iter().map(|arg| arg.instance(argument)).collect())
            }
            other => other.clone(),
        }
    }

    /// Whether a clause for this alternative only matches its head, so that it has one answer as a
    /// generator.
    pub fn is_pattern(&self) -> bool {
        match self {
            Type::Term(_, args) => args.iter().all(Type::is_pattern),
            other => *other == Type::Any,
        }
    }
}

pub fn term_text(functor: &str, args: &[String]) -> String {
    match (functor, args) {
        (CONS, [head, tail]) => format!("[{head}|{tail}]"),
        _ => application(functor, args),
    }
}

impl Generator {
    pub(super) fn basic_type(&mut self) -> Type {
        use Type::*;
        self.random
            .pick(&[Int, Int, Int, Int, Atom, Atom, Any, Any, Natural, Number, Ground, Float])
    }

    /// A type for an argument of a predicate.
    pub(super) fn some_type(&mut self) -> Type {
        match self.random.below(10) {
            0..3 => self.basic_type(),
            3 => Type::List(self.some_type().into()),
            _ => self.random.pick(&self.module.usable_types),
        }
    }

    /// The alternatives of a type that this module defines, and so can build and match.
    pub(super) fn alternatives(&self, ty: &Type) -> Option<Vec<Type>> {
        let Type::Named(id, argument) = ty else { return None };
        let regtype = &self.regtypes[*id];
        let argument = argument.as_deref().unwrap_or(&Type::Any);
        (regtype.module == self.module.name)
            .then(|| regtype.alternatives.iter().map(|a| a.instance(argument)).collect())
    }

    /// The goal that checks `term` for a type, as far as this module can name it.
    pub(super) fn literal(&self, ty: &Type, term: &str) -> String {
        let (name, mut args) = self.property(ty);
        args.push(term.to_owned());
        application(name, &args)
    }

    /// The property of a type without its last argument, as in `list(int)`.
    pub(super) fn type_name(&self, ty: &Type) -> String {
        let (name, args) = self.property(ty);
        application(name, &args)
    }

    fn property(&self, ty: &Type) -> (&str, Vec<String>) {
        let closure = |ty: &Type| self.type_name(ty);
        match ty {
            Type::Ground => ("gnd", vec![]),
            Type::Atom => ("atm", vec![]),
            Type::Number => ("num", vec![]),
            Type::Float => ("flt", vec![]),
            Type::Int => ("int", vec![]),
            Type::Natural => ("nnegint", vec![]),
            Type::List(item) => ("list", vec![closure(item)]),
            Type::Parameter => ("T", vec![]),
            Type::Named(id, argument) if self.sees(*id) => {
                (&self.regtypes[*id].name, argument.iter().map(|ty| closure(ty)).collect())
            }
            Type::Any | Type::Named(..) | Type::Term(..) => ("term", vec![]),
        }
    }

    pub(super) fn sees(&self, id: usize) -> bool {
        self.regtypes[id].exported || self.regtypes[id].module == self.module.name
    }

    /// Defines `count` types, and gives an instance of each.
    pub(super) fn define_regtypes(&mut self, count: usize, hidden_percent: usize) -> Vec<Type> {
        let ids = self.regtypes.len()..self.regtypes.len() + count;
        let exports = self.random.chance(65);
        for _ in ids.clone() {
            let (name, parametric) = (self.new_name("t"), self.random.chance(15));
            let exported = exports && (!parametric || self.random.chance(25));
            let (module, alternatives, invariant) = (self.module.name, Vec::new(), None);
            self.regtypes.push(Regtype {
                name,
                module,
                parametric,
                exported,
                alternatives,
                invariant,
            });
        }
        // Types that share a functor spoil each other's shallow checks, so most have their own.
        let mut unused = HIDDEN.to_vec();
        for id in ids.clone() {
            for position in 0..self.random.pick(&[1, 2, 2, 2, 3, 3, 4]) {
                let visible = ids.start..if position == 0 { id } else { ids.end };
                let alternative = if position > 0 && self.random.chance(6) {
                    self.field(id, ids.start..id, 0)
                } else {
                    let (name, arity) = self.functor(&mut unused, position == 0, hidden_percent);
                    Type::Term(
                        name,
                        (0..arity).map(|_| self.field(id, visible.clone(), 1)).collect(),
                    )
                };
                self.regtypes[id].alternatives.push(alternative);
            }
        }
        ids.map(|id| {
            self.write_regtype(id);
            if !self.regtypes[id].parametric && self.random.chance(18) {
                self.write_invariant(id);
            }
            let argument = self.regtypes[id].parametric.then(|| self.basic_type().into());
            Type::Named(id, argument)
        })
        .collect()
    }

    fn functor(
        &mut self,
        unused: &mut Vec<(&'static str, usize)>,
        base: bool,
        hidden_percent: usize,
    ) -> (&'static str, usize) {
        if !self.random.chance(hidden_percent) {
            return self.random.pick(&PUBLIC);
        }
        let atom = base && self.random.chance(60);
        let fitting = unused.iter().copied().filter(|&(_, arity)| (arity == 0) == atom);
        let own = self.random.pick_any(fitting).filter(|_| self.random.chance(85));
        let functor = own.unwrap_or_else(|| self.random.pick(&HIDDEN));
        unused.retain(|&other| other != functor);
        functor
    }

    fn field(&mut self, owner: usize, visible: std::ops::Range<usize>, nesting: usize) -> Type {
        match self.random.below(20) {
            0..8 if !visible.is_empty() => {
                let own = visible.contains(&owner) && self.random.chance(60);
                let id = if own { owner } else { visible.start + self.random.below(visible.len()) };
                let argument = match (self.regtypes[id].parametric, self.regtypes[owner].parametric)
                {
                    (false, _) => None,
                    (true, true) => Some(Type::Parameter.into()),
                    (true, false) => Some(self.basic_type().into()),
                };
                Type::Named(id, argument)
            }
            8..10 if nesting > 0 => Type::List(self.field(owner, visible, 0).into()),
            10 if nesting > 0 => {
                let functors: &[_] = if self.random.chance(50) { &HIDDEN } else { &PUBLIC };
                let (name, arity) = self.random.pick(functors);
                Type::Term(
                    name,
                    (0..arity).map(|_| self.field(owner, visible.clone(), 0)).collect(),
                )
            }
            11..15 if !self.module.usable_types.is_empty() => {
                self.random.pick(&self.module.usable_types)
            }
            15.. if self.regtypes[owner].parametric => Type::Parameter,
            _ => self.basic_type(),
        }
    }

    /// A term that matches an alternative. Its variables come into scope.
    pub(super) fn pattern(&mut self, alternative: &Type) -> String {
        match alternative {
            Type::Term(name, args) => {
                term_text(name, &args.iter().map(|arg| self.pattern(arg)).collect::<Vec<_>>())
            }
            leaf => self.fresh_of(leaf),
        }
    }

    fn write_regtype(&mut self, id: usize) {
        let Regtype { ref name, parametric, exported, ref alternatives, .. } = self.regtypes[id];
        let (name, alternatives) = (name.clone(), alternatives.clone());
        let arity = 1 + usize::from(parametric);
        let mut directives = vec![format!("regtype {name}/{arity}")];
        directives.extend(exported.then(|| format!("export({name}/{arity})")));
        directives.extend(parametric.then(|| format!("meta_predicate {name}(pred(1), ?)")));
        let clauses = alternatives.iter().map(|alternative| {
            self.clause(|this| {
                let pattern = this.pattern(alternative);
                let fields = this.scope.known.iter();
                this.scope.goals =
                    fields.map(|(variable, ty)| this.literal(ty, variable)).collect();
                format!("{name}({}{pattern})", if parametric { "T, " } else { "" })
            })
        });
        let clauses = clauses.collect();
        self.define(directives, clauses);
    }

    /// Defines a type's invariant. Some invariants are pure. Others depend on instantiation or on
    /// the database, and so may stop holding after they were checked. Some print, which shows how
    /// often they run.
    fn write_invariant(&mut self, id: usize) {
        const ON_NUMBERS: [&str; 4] = ["$X < 8", "$X =\\= 3", "$X >= 0", "$X \\== 2"];
        const ON_ANY: [&str; 9] = [
            "\\+ \\+ $X = 1",
            "write('.')",
            "var($X)",
            "nonvar($X)",
            "$X \\== junk",
            "$X \\= junk",
            "\\+ atom($X)",
            "$X = $X",
            "\\+ @@off",
        ];
        let name = self.new_name("i");
        let alternatives = self.regtypes[id].alternatives.clone();
        // If alternatives share a functor, a recursive invariant could descend into an unbound
        // variable or a cycle, and never end.
        let functor = |ty: &Type| if let Type::Term(name, _) = ty { Some(*name) } else { None };
        let may_recurse = alternatives.iter().all(|one| {
            let alike = alternatives.iter().filter(|other| functor(other) == functor(one));
            functor(one).is_some() && alike.count() == 1
        });
        let clauses = alternatives.iter().map(|alternative| {
            self.clause(|this| {
                let pattern = this.pattern(alternative);
                for (variable, ty) in this.scope.known.clone() {
                    let field = [('X', variable.as_str())];
                    if ty == Type::Named(id, None) && may_recurse {
                        this.scope.goals.push(format!("{name}({variable})"));
                    } else if ty.is_within(&Type::Number) {
                        this.push_one_of(&ON_NUMBERS, &field);
                    } else if this.random.chance(60) {
                        this.push_one_of(&ON_ANY, &field);
                    }
                }
                format!("{name}({pattern})")
            })
        });
        let clauses: Vec<Clause> = clauses.collect();
        let mut directives = vec![format!("prop {name}/1")];
        directives.extend(self.regtypes[id].exported.then(|| format!("export({name}/1)")));
        self.define(directives, clauses);
        self.regtypes[id].invariant = Some(name);
    }
}
