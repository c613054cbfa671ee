//! Which of a module's predicates call which, and which are its entry points.

use rustc_hash::{FxHashMap, FxHashSet};

use super::traversal::for_each_subterm;
use crate::base::ir::{Callee, Clause, Closure, Goal, PredKey, Term};
use crate::base::{Graph, Name};
use crate::front::resolve::Program;

pub struct CallGraph {
    /// The groups of mutually recursive predicates, each after those that it calls.
    pub components: Vec<Vec<PredKey>>,
    /// The predicates that a run may start from. In a module those are its exports. In a plain
    /// file, they are those that no predicate outside their own recursion calls.
    pub entry_points: FxHashSet<PredKey>,
    recursive: FxHashSet<PredKey>,
    called_unseen: FxHashSet<PredKey>,
}

/// What some clauses may call.
#[derive(Default)]
struct References {
    /// The module's predicates that they call, or make closures of.
    predicates: Vec<PredKey>,
    closures: Vec<PredKey>,
    /// The names in their data, any of which a computed goal may call.
    names: FxHashSet<Name>,
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let definitions = &program.definitions;
        let mut all = References::default();
        all.add(program, &program.initialization);
        let initial: FxHashSet<PredKey> = all.predicates.drain(..).collect();
        let mut callees: FxHashMap<PredKey, Vec<PredKey>> = FxHashMap::default();
        for (&key, definition) in definitions {
            all.add(program, &definition.clauses);
            callees.insert(key, std::mem::take(&mut all.predicates));
        }
        let keys: Vec<PredKey> = definitions.keys().copied().collect();
        let graph = Graph::new(&keys, |key| callees[&key].clone());

        let (mut components, mut entry_points, mut recursive) =
            <(Vec<_>, FxHashSet<_>, FxHashSet<_>)>::default();
        for component in &graph.components {
            let keys: Vec<PredKey> = component.members.iter().map(|&it| graph.nodes[it]).collect();
            if keys.len() > 1 || callees[&keys[0]].contains(&keys[0]) {
                recursive.extend(&keys);
            }
            if component.predecessors.is_empty() && !keys.iter().any(|it| initial.contains(it)) {
                entry_points.extend(&keys);
            }
            components.push(keys);
        }
        let mut called_unseen = entry_points.clone();
        if !program.linkage.is_plain_file {
            let exports = program.linkage.exports.iter();
            entry_points = exports.filter_map(|&it| own_key(program, it)).collect();
        }
        called_unseen.extend(entry_points.iter().chain(&all.closures));
        called_unseen.extend(definitions.iter().filter_map(|(key, it)| {
            (it.traits.dynamic || it.traits.multifile || all.names.contains(&key.name))
                .then_some(key)
        }));
        CallGraph { components, entry_points, recursive, called_unseen }
    }

    pub fn is_recursive(&self, key: PredKey) -> bool {
        self.recursive.contains(&key)
    }

    /// Whether the predicate may get other arguments than those of the calls in the module's text.
    pub fn is_called_unseen(&self, key: PredKey) -> bool {
        self.called_unseen.contains(&key)
    }
}

/// The callee's name, if the module has clauses or a declaration for it.
pub fn own_key(program: &Program, callee: Callee) -> Option<PredKey> {
    let key = match callee {
        Callee::Defined(id) if id.module == program.linkage.module => id.key,
        Callee::Multifile(key) => key,
        _ => return None,
    };
    program.definitions.contains_key(&key).then_some(key)
}

impl References {
    fn add(&mut self, program: &Program, clauses: &[Clause]) {
        for clause in clauses {
            let mut terms: Vec<&Term> = clause.args.iter().collect();
            clause.body.walk(&mut |goal| {
                if let Goal::Call(call) = goal {
                    self.predicates.extend(own_key(program, call.callee));
                }
                terms.extend(goal.terms());
            });
            for term in terms {
                for_each_subterm(term, &mut |term| match term {
                    Term::App(symbol, _) => _ = self.names.insert(symbol.name),
                    Term::Closure(closure) if let Closure::Known { callee, .. } = **closure => {
                        self.predicates.extend(own_key(program, callee));
                        self.closures.extend(own_key(program, callee));
                    }
                    _ => {}
                });
            }
        }
    }
}
