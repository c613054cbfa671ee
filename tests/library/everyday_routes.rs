//! The analysis sees each way in which an everyday predicate keeps, copies, throws or calls a term.

use crate::common::{ALL_MODES, Project};

const IMPORTS: &str = ":- use_module([
    library(aggregate), library(apply), library(cleanup), library(debug), library(error),
    library(everyday), library(format), library(lists), library(option), library(pairs),
    library(solution_sequences), library(sort), library(yall)
]).";

/// A library whose `give(Give, Out)` has this body, and a client that runs `get` for a `Box`.
fn project(body: &str, get: &str) -> Project {
    let library = format!(
        ":- module(boxes, [give/2, open/1], [assertions, regtypes]).
        {IMPORTS}
        :- set_prolog_flag(single_var_warnings, off).
        :- hide box/1.
        :- regtype box/1.
        box(box(N)) :- int(N).
        :- pred open(Box) : box(Box).
        open(_).
        :- meta_predicate give(pred(1), ?).
        give(Give, Out) :- {body}.
        spoil(_, box(bad)).
        two(1).
        two(2).\n"
    );
    let client = format!(
        ":- module(main, [main/0]).
        {IMPORTS}
        :- use_module(boxes).
        :- dynamic kept/1.
        keep(Term) :- assertz(kept(Term)).
        keep_later(Term) :- call_cleanup(member(_, [1, 2]), keep(Term)).
        signal_later(_) :- call_cleanup(member(_, [1, 2]), send_signal(now)).
        main :- {get}, open(Box).\n"
    );
    Project::new(&[("boxes.pl", &library), ("main.pl", &client)])
}

#[test]
fn no_ill_formed_hidden_term_gets_past_a_check() {
    let (returned, kept) = ("give(keep, Box)", "give(keep, _), kept(Box)");
    let thrown = "catch(give(keep, _), Box, true)";
    let routes = [
        ("nb_setval(key, box(bad))", "give(keep, _), nb_getval(key, Box)"),
        ("nb_setval(key, box(N)), N = 1", "give(keep, _), nb_getval(key, Box)"),
        ("nb_setval(key, box(bad)), nb_getval(key, Out)", returned),
        ("debug(box(bad))", "give(keep, _), debugging(Box)"),
        ("aggregate_all(bag(box(N)), two(_), [Out|_]), N = 1", returned),
        ("aggregate_all(max(N, box(bad)), two(N), max(_, Out))", returned),
        ("aggregate_all(r(set(box(bad))), true, r([Out]))", returned),
        ("aggregate(bag(box(bad)), true, [Out])", returned),
        ("call([X]>>(X = box(N)), Out), N = 1", returned),
        ("Box = box(N), call([]>>call(Give, Box)), N = 1", kept),
        ("convlist(spoil, [1], [Out])", returned),
        ("include(Give, [box(N)], _), N = 1", kept),
        ("map_list_to_pairs(spoil, [1], [Out-_])", returned),
        ("sort(1, @<, [f(1, box(bad))], [f(_, Out)])", returned),
        ("predsort([<, X, _]>>call(Give, X), [box(bad), a], _)", kept),
        ("flatten([[box(bad)]], [Out])", returned),
        ("option(o(Out), [o = box(bad)])", returned),
        ("compound_name_arguments(f(box(bad)), _, [Out])", returned),
        ("limit(1, spoil(_, Out))", returned),
        ("assertion(call(Give, box(bad)))", kept),
        ("with_output_to(atom(_), throw(box(bad)))", thrown),
        ("call_cleanup(throw(box(bad)), true)", thrown),
        ("call_cleanup(true, throw(box(bad)))", thrown),
        ("call_cleanup(true, Out = box(bad))", returned),
        ("( call_cleanup(fail, call(Give, box(N))) ; N = 1 )", kept),
        ("call_cleanup(two(_), call(Give, box(N))), N = 1, !", kept),
        ("call_cleanup(two(_), call(Give, box(bad)))", "once(give(keep, _)), kept(Box)"),
        // The client's cleanup runs at the library's cut, where the term still has a hole.
        ("call(Give, Out), Out = box(N), !, N = 1", "give(keep_later, _), kept(Box)"),
    ];
    for (body, get) in routes {
        let output = project(body, get).run("main.pl", &["--audit"]);
        assert!(output.code == Some(3) && output.stderr.contains("open/1"), "{body}\n{output}");
    }
}

#[test]
fn a_late_cleanup_cannot_reach_an_unfinished_term_through_a_signal() {
    let get = "intercept(give(signal_later, Out), now, keep(Out)), ( kept(Box) ; Box = Out )";
    let project = project("call(Give, Out), Out = box(N), !, N = 1", get);
    let output = project.run("main.pl", &["--audit"]).expect_code(0);
    assert!(output.stderr.contains("unintercepted_signal(now)"), "{output}");
}

#[test]
fn checks_do_not_change_when_a_cleanup_runs() {
    let program = "
        :- module(main, [main/0], [assertions, nativeprops]).
        :- use_module(library(cleanup)).
        :- use_module(library(lists)).
        :- pred a(X) => int(X) + (det, no_exception).
        :- pred b(X) => (int(X), small(X)) + not_fails.
        :- pred c(X) : list(int, X) + (is_det, no_signal, no_choicepoints).
        :- prop small/1.
        small(X) :- member(X, [1, 2]).
        a(1).
        b(1).
        c([]).
        c([_|Xs]) :- c(Xs).
        main :- member(Goal, [a(_), b(_), c([1, 2])]), call_cleanup(Goal, write(1)), write(2), fail.
        main.
    ";
    let project = Project::new(&[("main.pl", program)]);
    for mode in ALL_MODES {
        assert_eq!(project.run("main.pl", &["--mode", mode]).success(), "121212", "{mode}");
    }
}

#[test]
fn errors_and_text_hold_only_the_public_image() {
    let bodies = [
        "must_be(integer, box(bad))",
        "type_error(box, box(bad))",
        "atomic_list_concat([box(bad)], _)",
        "sort(2, @<, [f(box(bad))], _)",
        "format(atom(A), '~q', [box(1)]), term_to_atom(T, A), throw(T)",
        "term_to_atom(box(1), A), term_to_atom(T, A), throw(T)",
    ];
    for body in bodies {
        let get = "catch(give(keep, _), Ball, true), copy_term(Ball, Copy), numbervars(Copy, 0, _),
            format(atom(Text), '~q', [Copy]), sub_atom(Text, _, _, _, 'boxes:box('),
            term_to_atom(Copy, Text), Box = Ball";
        let output = project(body, get).run("main.pl", &[]);
        assert!(output.code == Some(3) && output.stderr.contains("open/1"), "{body}\n{output}");
    }
}

#[test]
fn checks_stay_shallow_where_no_ill_formed_term_leaves() {
    let bodies = [
        "Out = box(N), must_be(integer, Out), N = 1",
        "Out = box(N), format(atom(_), '~w', [Out]), writeln(Out), N = 1",
        "numlist(1, 3, Ns), sum_list(Ns, _), nth1(1, Ns, N), Out = box(N)",
        "aggregate_all(count, two(_), N), Out = box(N)",
        "include(integer, [1, a], Ns), foldl(plus, Ns, 0, N), Out = box(N)",
        "setup_call_cleanup(true, ( Out = box(N), N = 1 ), true)",
    ];
    for body in bodies {
        let report = project(body, "give(keep, Box)").check_json(&[]);
        assert_eq!(report["conditions"][0]["runtime"], "shallow", "{body}\n{report:#}");
    }
}

#[test]
fn a_cleanup_runs_when_the_program_gives_up_its_answers() {
    let program = "
        :- module(main, [main/0, waits/1, overflow/0, throws/0]).
        :- use_module(library(cleanup)).
        :- initialization(waits(start)).
        waits(Name) :- call_cleanup(member(_, [1, 2]), format('~w ', [Name])).
        main :- waits(outer), waits(inner), write('end ').
        overflow :- catch(( waits(full), deep(_) ), error(resource_error(_), _), write(caught)).
        deep(f(X)) :- deep(X), atom(X).
        throws :- call_cleanup(member(_, [1, 2]), throw(late)), !, write(after).
    ";
    let project = Project::new(&[("main.pl", program)]);
    assert_eq!(project.run("main.pl", &[]).success(), "start end inner outer ");
    assert_eq!(project.run("main.pl", &["-g", "waits(goal)"]).success(), "start goal ");
    let flags = ["-g", "overflow", "--stack-limit", "8M"];
    assert_eq!(project.run("main.pl", &flags).success(), "start full caught");
    let output = project.run("main.pl", &["-g", "waits(goal), throw(x)"]).expect_code(1);
    assert_eq!(output.stdout, "start goal ");
    let output = project.run("main.pl", &["-g", "throws"]).expect_code(0);
    assert_eq!(
        (&*output.stdout, &*output.stderr),
        ("start after", "warning: a cleanup raised late\n")
    );
}
