//! Tests the operations on types against the membership of every small term.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{AutomatonBuilder, Coverage, Draft, DraftArg, Functor, FunctorId, TypeId, Types};
use crate::base::ir::{Kinds, Symbol};
use crate::base::{ModuleId, Name};

#[derive(Clone, Debug)]
enum Tree {
    Variable,
    Node(FunctorId, Vec<Tree>),
}

impl Tree {
    fn is_ground(&self) -> bool {
        matches!(self, Tree::Node(_, args) if args.iter().all(Tree::is_ground))
    }
}

/// For each state: a choice of kinds, and rules as a functor and two argument states.
type TypeSpec = Vec<(usize, Vec<(usize, usize, usize)>)>;

/// An arena, a few functors, and every term over those to a depth of three.
struct Universe {
    types: Types,
    functors: Vec<FunctorId>,
    terms: Vec<Tree>,
}

impl Universe {
    fn new() -> Universe {
        let home = ModuleId::new(Name::new("m"), Name::new("m.pl"));
        let mut types = Types::new(home);
        let hidden = types.symbol(Symbol { owner: Some(home), ..Symbol::public("h", 1) });
        let one = types.intern_functor(Functor::Int(1.into()));
        let pair = types.symbol(Symbol::public("p", 2));
        let functors = vec![FunctorId::NIL, one, hidden, FunctorId::CONS, pair];
        let mut terms = Vec::new();
        for _ in 0..3 {
            let smaller = std::mem::replace(&mut terms, vec![Tree::Variable]);
            terms.extend([FunctorId::NIL, one].map(|constant| Tree::Node(constant, Vec::new())));
            for left in &smaller {
                terms.push(Tree::Node(hidden, vec![left.clone()]));
                for right in &smaller {
                    let args = || vec![left.clone(), right.clone()];
                    terms.extend([FunctorId::CONS, pair].map(|f| Tree::Node(f, args())));
                }
            }
        }
        Universe { types, functors, terms }
    }

    fn build(&mut self, type_spec: &TypeSpec) -> TypeId {
        let built = self.types.build(0, |types, &state| {
            let (kinds, rules) = &type_spec[state];
            let choices = [Kinds::ANY, Kinds::GROUND, Kinds::INTEGER, Kinds::COMPOUND];
            let mut draft = Draft::of_kinds(choices.get(*kinds).copied().unwrap_or_default());
            for &(functor, left, right) in rules {
                let functor = self.functors[functor];
                let args = [left, right].map(DraftArg::Todo);
                draft.rules.push((functor, args[..types.functor(functor).arity()].to_vec()));
            }
            Some(draft)
        });
        built.unwrap()
    }

    fn has(&self, id: TypeId, term: &Tree) -> bool {
        let Tree::Node(functor, args) = term else { return self.types.may_be_unbound(id) };
        let node = self.types.node(id);
        let by_rule = (node.rules_for(*functor).iter())
            .any(|rule| rule.args.iter().zip(args).all(|(&ty, arg)| self.has(ty, arg)));
        match self.types.cover(node.kinds, *functor) {
            Coverage::All => true,
            Coverage::Ground => by_rule || term.is_ground(),
            Coverage::None => by_rule,
        }
    }
}

fn type_spec() -> impl Strategy<Value = TypeSpec> {
    let rules = prop::collection::vec((0..5_usize, 0..3_usize, 0..3_usize), 1..5);
    prop::collection::vec((0..14_usize, rules), 3)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn operations_agree_with_membership(first in type_spec(), second in type_spec(), third in type_spec()) {
        let mut universe = Universe::new();
        let [a, b, declared] = [first, second, third].map(|type_spec| universe.build(&type_spec));
        let types = &mut universe.types;
        types.declare(declared, None);
        let (union, meet, rest) = (types.union(a, b), types.meet(a, b), types.subtract(a, b));
        let included = types.is_subtype(a, b);
        let widened = [0, 10, 20].map(|round| types.widen(a, b, round));
        let by_functors = types.fold_by_functors(union).unwrap();
        let mut builder = AutomatonBuilder::default();
        let state = builder.add(types, a);
        let reimported = types.import(&builder.finish(), state);
        prop_assert!(types.is_subtype(a, union) && types.is_subtype(meet, b));
        for term in &universe.terms {
            let (in_a, in_b) = (universe.has(a, term), universe.has(b, term));
            prop_assert_eq!(universe.has(union, term), in_a || in_b);
            prop_assert_eq!(universe.has(meet, term), in_a && in_b);
            prop_assert_eq!(universe.has(reimported, term), in_a);
            prop_assert!(!included || !in_a || in_b);
            prop_assert!(!in_a || in_b || universe.has(rest, term));
            prop_assert!(!(in_a || in_b) || widened.iter().all(|&w| universe.has(w, term)));
            prop_assert!(!(in_a || in_b) || universe.has(by_functors, term));
        }
    }

    #[test]
    fn operations_that_are_cut_short_stay_sound(first in type_spec(), second in type_spec(), steps in 0..200_u64) {
        let mut universe = Universe::new();
        let [a, b] = [first, second].map(|type_spec| universe.build(&type_spec));
        // The second round meets what the first has left in the caches.
        for budget in [steps, u64::MAX] {
            let types = &mut universe.types;
            types.set_budget(budget);
            let included = types.is_subtype(a, b);
            types.set_budget(budget);
            let meet = types.meet(a, b);
            types.set_budget(budget);
            let widened = types.widen(a, b, 0);
            types.set_budget(budget);
            let (union, rest) = (types.union(a, b), types.subtract(a, b));
            for term in &universe.terms {
                let (in_a, in_b) = (universe.has(a, term), universe.has(b, term));
                prop_assert!(!included || !in_a || in_b);
                prop_assert!(!(in_a && in_b) || universe.has(meet, term));
                prop_assert!(!(in_a || in_b) || universe.has(widened, term));
                prop_assert_eq!(universe.has(union, term), in_a || in_b);
                prop_assert!(!in_a || in_b || universe.has(rest, term));
            }
        }
    }
}

#[test]
fn widening_finds_the_list_behind_its_first_instances() {
    let types = &mut Universe::new().types;
    let nil = types.of_rule(FunctorId::NIL, &[]);
    let one = types.of_rule(FunctorId::CONS, &[TypeId::INTEGER, nil]);
    let widened = types.widen(nil, one, 0);
    let list = types.list_of(TypeId::INTEGER);
    assert!(types.is_subtype(widened, list) && types.is_subtype(list, widened));
}

#[test]
fn a_union_with_any_reports_the_hidden_terms_that_it_swallows() {
    let Universe { mut types, functors, .. } = Universe::new();
    let hidden = types.of_rule(functors[2], &[TypeId::INTEGER]);
    let (precise, coarse) = (types.list_of(hidden), types.list_of(TypeId::ANY));
    assert_eq!(types.absorbed(precise, coarse), [hidden]);
    assert_eq!(types.absorbed(precise, precise), []);
}

/// The trees of a grammar of `size` nonterminals, each with a leaf and a node of its own. With a
/// `depth`, only the trees up to that depth.
fn grammar_trees(types: &mut Types, size: usize, depth: Option<usize>) -> TypeId {
    let built = types.build((0, depth), |types, &(index, depth): &(usize, Option<usize>)| {
        let leaf = types.symbol(Symbol::public(&*format!("leaf{index}"), 0));
        let node = types.symbol(Symbol::public(&*format!("node{index}"), 2));
        let mut draft = Draft { kinds: Kinds::NONE, rules: vec![(leaf, Vec::new())] };
        if depth != Some(0) {
            let child = |index| DraftArg::Todo((index % size, depth.map(|depth| depth - 1)));
            draft.rules.push((node, vec![child(7 * index + 1), child(3 * index + 2)]));
        }
        Some(draft)
    });
    built.unwrap()
}

#[test]
fn a_large_unfolded_grammar_is_folded_back_to_the_grammar() {
    let types = &mut Universe::new().types;
    let (unfolded, exact) = (grammar_trees(types, 20, Some(12)), grammar_trees(types, 20, None));
    let before = types.steps;
    let folded = types.generalize(unfolded);
    assert!(types.steps - before < 5_000, "{}", types.steps - before);
    assert!(types.is_subtype(folded, exact) && types.is_subtype(exact, folded));
}

#[test]
fn each_operation_stops_soon_after_the_budget_is_spent() {
    let operations: [fn(&mut Types, TypeId, TypeId); 3] = [
        |types, a, b| _ = types.is_subtype(a, b),
        |types, a, b| _ = types.meet(b, a),
        |types, a, _| _ = types.fold(a),
    ];
    for operation in operations {
        let steps = [u64::MAX, 50].map(|budget| {
            let types = &mut Universe::new().types;
            let (a, b) = (grammar_trees(types, 61, Some(30)), grammar_trees(types, 61, None));
            let before = types.steps;
            types.set_budget(budget);
            operation(types, a, b);
            types.steps - before
        });
        assert!(steps[0] > 2_000 && steps[1] < steps[0] / 4, "{steps:?}");
    }
}
