//! Tests of the handles to terms.

use super::*;

fn module() -> ModuleId {
    ModuleId::new("main".into(), "main.pl".into())
}

fn session() -> Session {
    let object = Arc::new(Object::bare(module(), Default::default(), true));
    let settings = SessionSettings { stack_limit: 64 << 20, ..SessionSettings::default() };
    Session::new(&[object], module(), settings).unwrap()
}

/// The value of the first variable of a goal, at its first answer.
fn value_of(session: &mut Session, goal: &str) -> SavedTerm {
    let mut query = session.query(goal).unwrap();
    assert_eq!(query.next_answer(), Outcome::Success);
    query.answer().unwrap().items().unwrap()[0].save()
}

#[test]
fn a_cyclic_term_is_saved_and_passed_to_a_later_goal() {
    let mut session = session();
    let saved = value_of(&mut session, "X = [Y|X]");
    let query =
        session.query_in(module(), |heap| Some(heap.term("cyclic_term", &[heap.load(&saved)])));
    let mut query = query.unwrap();
    assert!(query.advance());
    let [list] = query.answer().unwrap().matching("cyclic_term").unwrap();
    assert!(list.items().is_none() && list.args()[1] == list);
    assert_eq!(list.variables().len(), 1);
    assert!(!query.advance() && query.answer().is_none());
}

#[test]
fn a_deep_and_shared_term_is_not_unfolded() {
    const DEPTH: usize = 100_000;
    let mut session = session();
    let heap = session.empty_heap();
    let term = (0..DEPTH).fold(heap.variable(), |below, _| heap.term("f", &[below, below]));
    let copy = heap.load(&term.save());
    assert!(copy != term && copy.can_unify(term));
    assert!((DEPTH..100 * DEPTH).contains(&copy.subterms().len()));
}

#[test]
fn a_ball_outlives_its_query() {
    let mut session = session();
    let mut query = session.query("atom_concat(a, b, X), throw(f(X, _))").unwrap();
    assert!(matches!(query.next_answer(), Outcome::Error(_)) && query.answer().is_none());
    let ball = query.ball().unwrap();
    assert_eq!(session.empty_heap().load(&ball).show_anonymous(5), "f(ab,_)");
}

#[test]
#[should_panic(expected = "another session's")]
fn a_saved_term_is_refused_by_another_session() {
    let saved = value_of(&mut session(), "X = a");
    session().empty_heap().load(&saved);
}

#[test]
#[should_panic(expected = "another session's")]
fn a_handle_is_refused_by_another_session() {
    let (mut first, mut second) = (session(), session());
    second.empty_heap().list(&[first.empty_heap().variable()]);
}
