//! The built-ins that tell which predicates and modules there are.

use crate::base::ir::{Callee, Kinds, MetaArg, PredKey};
use crate::base::resolution::Namespace;
use crate::runtime::engine::control::closures::Opened;
use crate::runtime::engine::program::{ModuleIndex, ProcedureId};
use crate::runtime::engine::{Atom, Cell, Machine, Result, View};

type Rows = Result<Vec<Vec<Cell>>>;

/// `current_predicate(Name/Arity)`: the calling module's own predicates.
pub fn current_predicate(machine: &mut Machine, args: &[Cell]) -> Rows {
    let wanted = machine.open_argument(args[0])?;
    let is_indicator = |[name, arity]: [Cell; 2]| {
        (name.is_var() || name.kind() == Kinds::ATOM)
            && (arity.is_var() || arity.kind() == Kinds::NATURAL)
    };
    let parts = wanted.term.as_compound(Atom::SLASH);
    if !wanted.term.is_var() && !parts.is_some_and(is_indicator) {
        return Err(machine.type_error("predicate_indicator", wanted.term));
    }
    let keys = machine.defined_keys(wanted, parts.map(|[name, _]| name));
    let found = keys.into_iter().map(|key| {
        let indicator = machine.key_term(key);
        vec![machine.rewrapped(args[0], indicator)]
    });
    Ok(found.collect())
}

/// `current_predicate(Name, Head)`.
pub fn current_predicate_head(machine: &mut Machine, args: &[Cell]) -> Rows {
    let wanted = machine.open_argument(args[1])?;
    let is_named = matches!(wanted.term.view(), View::Atom(_) | View::Compound(_));
    let name = if args[0].is_var() && is_named { wanted.term.key().name().cell() } else { args[0] };
    let keys = machine.defined_keys(wanted, Some(name));
    let found = keys.into_iter().map(|key| {
        let name = machine.atom(key.name.as_str());
        let head = machine.skeleton(name, key.arity as usize);
        vec![name.cell(), machine.rewrapped(args[1], head)]
    });
    Ok(found.collect())
}

/// `predicate_property(Head, Property)`. An unbound head goes through the module's own predicates.
pub fn predicate_property(machine: &mut Machine, args: &[Cell]) -> Rows {
    let wanted = machine.open_argument(args[0])?;
    let mut heads = vec![wanted.term];
    if wanted.term.is_var() {
        let keys = machine.defined_keys(wanted, None).into_iter();
        heads = keys
            .map(|key| {
                let name = machine.atom(key.name.as_str());
                machine.skeleton(name, key.arity as usize)
            })
            .collect();
    }
    let mut rows = Vec::new();
    for term in heads {
        if let Some(target) = machine.target(Opened { term, ..wanted }, 0)? {
            let head = machine.rewrapped(args[0], term);
            let properties = machine.properties(target.procedure, machine.module_of(wanted.seal));
            rows.extend(properties.into_iter().map(|property| vec![head, property]));
        }
    }
    Ok(rows)
}

/// `current_module/1`. Everyday modules are left out, since a program may get them unasked.
pub fn current_module(machine: &mut Machine, _: &[Cell]) -> Rows {
    let program = &machine.program;
    let listed = program.all().filter(|&module| !program.linkage(module).module.is_everyday());
    let names: indexmap::IndexSet<_> = listed.map(|module| program.name(module)).collect();
    Ok(names.into_iter().map(|name| vec![machine.atom(name.as_str()).cell()]).collect())
}

impl Machine {
    /// Puts `term` inside the same seals and qualifiers as `closure` has, so that the two unify if
    /// their contents do.
    fn rewrapped(&mut self, closure: Cell, term: Cell) -> Cell {
        let (mut layers, mut inner) = (Vec::new(), closure.resolved());
        while inner.is_closure() || inner.as_compound::<2>(Atom::COLON).is_some() {
            layers.push(inner);
            inner = inner.word(inner.header().arity()).resolved();
        }
        layers.into_iter().rev().fold(term, |term, layer| match layer.is_closure() {
            true => self.compound(layer.header().name(), &[term]),
            false => self.compound(Atom::COLON, &[layer.word(1), term]),
        })
    }

    /// The predicates of the module where `place` is looked up. If `name` is an atom, only those of
    /// that name.
    fn defined_keys(&mut self, place: Opened, name: Option<Cell>) -> Vec<PredKey> {
        let module = self.module_of(place.seal);
        if place
            .qualifier
            .is_some_and(|qualifier| !self.program.scope(module).has_name(self.text(qualifier)))
        {
            return Vec::new();
        }
        let name = match name.map(Cell::view) {
            Some(View::Atom(name)) => Some(self.text(name)),
            _ => None,
        };
        let mut keys = self.program.own_keys(module, name);
        keys.retain(|&key| {
            let found = self.program.look_up(module, key).map(|callee| self.procedure(callee));
            found.is_some_and(|procedure| self.exists(procedure))
        });
        keys
    }

    fn exists(&self, id: ProcedureId) -> bool {
        let procedure = &self.program[id];
        !procedure.table.is_some_and(|table| self.database[table].is_abolished)
            && (procedure.is_dynamic
                || !procedure.definitions.iter().any(|(_, found)| found.traits.missing))
    }

    fn properties(&mut self, id: ProcedureId, asker: ModuleIndex) -> Vec<Cell> {
        if !self.exists(id) {
            return Vec::new();
        }
        let procedure = &self.program[id];
        let (callee, is_dynamic, meta) =
            (procedure.callee, procedure.is_dynamic, procedure.meta.clone());
        let linkage = self.program.linkage(asker);
        let own_module = linkage.module;
        let flags = [
            ("compiled", !is_dynamic),
            ("static", !is_dynamic),
            ("interpreted", is_dynamic),
            ("dynamic", is_dynamic),
            ("multifile", matches!(callee, Callee::Multifile(_))),
            ("built_in", matches!(callee, Callee::Builtin(_))),
            ("exported", linkage.exports.contains(&callee)),
        ];
        let held = flags.into_iter().filter(|(_, holds)| *holds);
        let mut properties: Vec<Cell> = held.map(|(name, _)| self.atom(name).cell()).collect();
        if let Callee::Defined(defined) = callee
            && defined.module != own_module
        {
            let home = self.atom(defined.module.name().as_str()).cell();
            properties.push(self.term("imported_from", &[home]));
        }
        if let Some(meta) = meta {
            let specs: Vec<Cell> = meta.iter().map(|arg| self.meta_spec(arg)).collect();
            let spec = self.term(callee.key().name.as_str(), &specs);
            properties.push(self.term("meta_predicate", &[spec]));
        }
        if is_dynamic {
            let table = self.table(id);
            properties.push(
                self.term("number_of_clauses", &[Cell::small(self.database[table].count().into())]),
            );
        }
        properties
    }

    fn meta_spec(&mut self, arg: &MetaArg) -> Cell {
        match arg {
            MetaArg::Plain => self.term("?", &[]),
            MetaArg::Goal(0) => self.term("goal", &[]),
            MetaArg::Goal(missing) => self.term("pred", &[Cell::small((*missing).into())]),
            MetaArg::Quantified => self.term("^", &[]),
            MetaArg::Clause => self.term("clause", &[]),
            MetaArg::Indicator => self.term("spec", &[]),
            MetaArg::List(element) => {
                let element = self.meta_spec(element);
                self.term("list", &[element])
            }
        }
    }
}
