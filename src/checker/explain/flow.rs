//! Which places of a program may hold the same terms.
//!
//! Variables, arguments of predicates and arguments of functors are put in classes by unification,
//! as in Steensgaard's points-to analysis. Unlike a type, a class follows a term through code that
//! takes it for any term. It serves only advice, and no proof rests on it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ir::{Callee, Clause, Closure, Goal, PredId, PredKey, Symbol, Term};
use crate::base::{ModuleId, Span, reach};
use crate::checker::analysis::{Imports, opened_arguments};
use crate::front::resolve::{Assertion, Program};
use crate::runtime::{self, Effect, Role, Shape};

/// Past this many places, no more of the standard library is read.
const MAX_PLACES: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Class(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Field {
    Argument(Symbol, usize),
    /// An argument that a call adds to a closure.
    Added(usize),
}

#[derive(Default)]
struct Members {
    functors: BTreeSet<Symbol>,
    fields: BTreeMap<Field, Class>,
}

/// A goal or a head in the project's own text. What the standard library does is put down to the
/// goal that calls it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Site {
    pub module: ModuleId,
    pub span: Span,
    /// The standard predicate that the goal calls, for what happens inside that.
    pub through: Option<PredKey>,
}

pub struct Occurrence {
    pub functor: Symbol,
    pub site: Site,
    place: Class,
}

#[derive(Default)]
pub struct Flow {
    parents: Vec<Class>,
    members: Vec<Members>,
    /// The places of each predicate's arguments. A standard predicate has a set for each site, so
    /// that two uses of `append/3` share nothing.
    arguments: FxHashMap<(Callee, Option<Site>), Vec<Class>>,
    plain_files: FxHashSet<ModuleId>,
    /// The place of all that is thrown, signalled or kept by a built-in.
    stored: Option<Class>,
    unread: Vec<(PredId, Site)>,
    /// The functors in the clauses, apart from those of properties and assertions.
    pub occurrences: Vec<Occurrence>,
    /// The terms that a built-in takes apart, reads or prints, with that built-in.
    exposures: Vec<(Class, PredKey, Site)>,
    pub is_complete: bool,
}

impl Flow {
    pub fn of(programs: &[&Program], imports: &dyn Imports) -> Flow {
        let plain =
            programs.iter().filter(|it| it.linkage.is_plain_file).map(|it| it.linkage.module);
        let mut flow = Flow { plain_files: plain.collect(), ..Flow::default() };
        for program in programs {
            let module = program.linkage.module;
            let site = |clause: &Clause| Site { module, span: clause.span, through: None };
            for (&key, definition) in &program.definitions {
                let callee = match definition.traits.multifile {
                    true => Callee::Multifile(key),
                    false => Callee::Defined(PredId { module, key }),
                };
                let (places, known) = (flow.places_of(callee, None), flow.occurrences.len());
                definition.assertions.iter().for_each(|it| flow.add_assertion(it, &places, module));
                flow.occurrences.truncate(known);
                for clause in definition.clauses.iter().flat_map(Clause::unpacked) {
                    flow.add_clause(&clause, &places, site(&clause));
                }
                if definition.property.is_some() {
                    flow.occurrences.truncate(known);
                }
            }
            program
                .initialization
                .iter()
                .for_each(|clause| flow.add_clause(clause, &[], site(clause)));
        }
        let mut standard = FxHashMap::default();
        while flow.parents.len() < MAX_PLACES
            && let Some((id, site)) = flow.unread.pop()
        {
            let program = standard.entry(id.module).or_insert_with(|| imports.standard(id.module));
            let places = flow.places_of(Callee::Defined(id), Some(site));
            let definition = program.as_ref().and_then(|it| it.definitions.get(&id.key));
            let clauses = definition.into_iter().flat_map(|it| &it.clauses);
            clauses.for_each(|clause| flow.add_clause(clause, &places, site));
        }
        flow.is_complete = flow.unread.is_empty();
        flow
    }

    /// The class of an argument of one of the programs' predicates.
    pub fn argument(&self, id: PredId, position: usize) -> Option<Class> {
        let places = self.arguments.get(&(self.shared_name(Callee::Defined(id)), None))?;
        Some(self.class_of(*places.get(position)?))
    }

    pub fn field(&self, class: Class, functor: Symbol, position: usize) -> Option<Class> {
        let place =
            self.members[class.0 as usize].fields.get(&Field::Argument(functor, position))?;
        Some(self.class_of(*place))
    }

    pub fn functors(&self, class: Class) -> &BTreeSet<Symbol> {
        &self.members[class.0 as usize].functors
    }

    pub fn classes(&self) -> impl Iterator<Item = Class> {
        (0..)
            .map(Class)
            .zip(&self.parents)
            .filter(|(place, parent)| place == *parent)
            .map(|it| it.0)
    }

    /// The class, and those of the subterms of its terms.
    fn with_subterms(&self, class: Class) -> impl Iterator<Item = Class> {
        let parts = |class: Class| {
            let fields = self.members[class.0 as usize].fields.iter();
            fields.filter(|it| matches!(it.0, Field::Argument(..))).map(|it| self.class_of(*it.1))
        };
        reach([self.class_of(class)], parts).into_iter()
    }

    /// Where the text has the functor in a term that may be part of one in this class.
    pub fn sources_of(&self, functor: Symbol, class: Class) -> Vec<Site> {
        let classes: FxHashSet<Class> = self.with_subterms(class).collect();
        let is_source =
            |it: &&Occurrence| it.functor == functor && classes.contains(&self.class_of(it.place));
        self.occurrences.iter().filter(is_source).map(|it| it.site).collect()
    }

    /// A call of a built-in that may take apart, read or print a term with this functor.
    pub fn exposure_of(&self, functor: Symbol) -> Option<(PredKey, Site)> {
        let mut seen = FxHashSet::default();
        let found = self.exposures.iter().find(|&&(place, ..)| {
            seen.insert(self.class_of(place))
                && self.with_subterms(place).any(|class| self.functors(class).contains(&functor))
        });
        found.map(|&(_, builtin, site)| (site.through.unwrap_or(builtin), site))
    }

    fn class_of(&self, mut place: Class) -> Class {
        while self.parents[place.0 as usize] != place {
            place = self.parents[place.0 as usize];
        }
        place
    }

    fn new_place(&mut self) -> Class {
        let place = Class(self.parents.len() as u32);
        self.parents.push(place);
        self.members.push(Members::default());
        place
    }

    fn unify(&mut self, a: Class, b: Class) {
        let mut pairs = vec![(a, b)];
        while let Some((a, b)) = pairs.pop() {
            let classes = [a, b].map(|place| self.class_of(place));
            let (kept, merged) = (classes[0].min(classes[1]), classes[0].max(classes[1]));
            [a, b, merged].into_iter().for_each(|place| self.parents[place.0 as usize] = kept);
            if kept == merged {
                continue;
            }
            let Members { functors, fields } = std::mem::take(&mut self.members[merged.0 as usize]);
            let members = &mut self.members[kept.0 as usize];
            members.functors.extend(functors);
            for (field, place) in fields {
                pairs.push((*members.fields.entry(field).or_insert(place), place));
            }
        }
    }

    /// A place for terms with this functor, if any, and these fields.
    fn structure(&mut self, functor: Option<Symbol>, parts: &[Class]) -> Class {
        let place = self.new_place();
        let field =
            |position| functor.map_or(Field::Added(position), |it| Field::Argument(it, position));
        let fields = parts.iter().enumerate().map(|(position, &part)| (field(position), part));
        self.members[place.0 as usize] =
            Members { functors: functor.into_iter().collect(), fields: fields.collect() };
        place
    }

    fn list(&mut self, element: Class, tail: Class) -> Class {
        let cell = self.structure(Some(Symbol::cons()), &[element, tail]);
        self.unify(cell, tail);
        cell
    }

    /// Plain files call one another's predicates by name alone.
    fn shared_name(&self, callee: Callee) -> Callee {
        match callee {
            Callee::Defined(id) if self.plain_files.contains(&id.module) => Callee::Late(id.key),
            other => other,
        }
    }

    fn places_of(&mut self, callee: Callee, site: Option<Site>) -> Vec<Class> {
        let key = (self.shared_name(callee), site);
        if let Some(places) = self.arguments.get(&key) {
            return places.clone();
        }
        if let (Callee::Defined(id), Some(site)) = key {
            self.unread.push((id, site));
        }
        let places: Vec<Class> = (0..callee.key().arity).map(|_| self.new_place()).collect();
        self.arguments.insert(key, places.clone());
        places
    }

    fn add_clause(&mut self, clause: &Clause, places: &[Class], site: Site) {
        let vars: Vec<Class> = (0..clause.var_count).map(|_| self.new_place()).collect();
        for (arg, &place) in clause.args.iter().zip(places) {
            let term = self.add_term(arg, &vars, site);
            self.unify(term, place);
        }
        self.add_goal(&clause.body, &vars, site);
    }

    /// A property is called on the arguments, and so puts them in the classes of its own patterns.
    fn add_assertion(&mut self, assertion: &Assertion, places: &[Class], module: ModuleId) {
        let mut vars = places.to_vec();
        vars.resize_with(assertion.var_names.len().max(places.len()), || self.new_place());
        for literal in [&assertion.compat, &assertion.pre, &assertion.post]
            .into_iter()
            .flat_map(|it| it.literals())
        {
            self.add_goal(
                &literal.goal,
                &vars,
                Site { module, span: assertion.span, through: None },
            );
        }
    }

    fn add_goal(&mut self, body: &Goal, vars: &[Class], site: Site) {
        body.walk(&mut |goal| {
            let span = match goal {
                _ if site.through.is_some() => site.span,
                Goal::Call(call) => call.span,
                Goal::Meta { span, .. } | Goal::FindAll { span, .. } => *span,
                _ => site.span,
            };
            let site = Site { span, ..site };
            let terms =
                Vec::from_iter(goal.terms().into_iter().map(|it| self.add_term(it, vars, site)));
            match (goal, &terms[..]) {
                (Goal::Call(call), _) => self.add_call(call.callee, &terms, site),
                (Goal::Meta { .. }, [goal, added @ ..]) => {
                    let closure = self.structure(None, added);
                    self.unify(*goal, closure);
                    self.exposures.push((*goal, PredKey::new("call", terms.len()), site));
                }
                (Goal::FindAll { .. }, &[template, answers, tail]) => {
                    let list = self.list(template, tail);
                    self.unify(list, answers);
                }
                (Goal::Catch { .. }, &[ball]) => self.store(ball),
                _ => {}
            }
        });
    }

    fn add_term(&mut self, term: &Term, vars: &[Class], site: Site) -> Class {
        let mut parts: Vec<Class> =
            term.children().map(|it| self.add_term(it, vars, site)).collect();
        match term {
            Term::Var(var) => vars[var.index()],
            Term::Int(_) | Term::Float(_) => self.new_place(),
            &Term::App(functor, _) => {
                let place = self.structure(Some(functor), &parts);
                self.occurrences.push(Occurrence { functor, site, place });
                place
            }
            Term::List(..) => parts
                .into_iter()
                .rev()
                .reduce(|tail, it| self.list(it, tail))
                .expect("it has a tail"),
            Term::Closure(closure) => match **closure {
                Closure::Computed(_) => parts[0],
                Closure::Known { callee, .. } => {
                    let given = parts.len();
                    parts.extend((given..callee.key().arity as usize).map(|_| self.new_place()));
                    self.add_call(callee, &parts, site);
                    self.structure(None, &parts[given..])
                }
            },
        }
    }

    fn add_call(&mut self, callee: Callee, args: &[Class], site: Site) {
        if let Callee::Builtin(key) = callee {
            return self.add_builtin(key, args, site);
        }
        let through = site.through.or(Some(callee.key()));
        let places =
            self.places_of(callee, callee.is_standard().then_some(Site { through, ..site }));
        places.into_iter().zip(args).for_each(|(place, &arg)| self.unify(place, arg));
    }

    fn add_builtin(&mut self, key: PredKey, args: &[Class], site: Site) {
        let Some(signature) = runtime::signature(key) else { return };
        let only_reads = signature
            .args
            .iter()
            .all(|it| it.role == Role::Read && it.requires != Shape::Evaluable);
        let is_test = only_reads && matches!(signature.effect, Effect::Logical | Effect::Test);
        if is_test || matches!(key.name.as_str(), "compare" | "length" | "term_variables") {
            return;
        }
        let mut shared = None;
        for (arg, &place) in signature.args.iter().zip(args) {
            match arg.role {
                Role::Share if opened_arguments(key).is_empty() => {
                    let first = *shared.get_or_insert(place);
                    self.unify(first, place);
                }
                Role::Store => self.store(place),
                _ => self.exposures.push((place, key, site)),
            }
        }
    }

    fn store(&mut self, place: Class) {
        let stored = *self.stored.get_or_insert(place);
        self.unify(stored, place);
    }
}
