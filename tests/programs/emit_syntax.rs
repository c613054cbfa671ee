//! `build --emit`: terms and names read back on the target as they stand in the source.
//!
//! The programs here call only their own predicates, and built-ins that inspect or print terms.

use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;

use crate::common::{Output, Project};
use crate::emit::System;

/// Names that are operators, are special or need quotes on some system, separated by spaces.
const ODD_NAMES: &str = r#"a aB_1 A _ _a 1 0x 1.0 [] {} [|] | || , ; ! . .. .a a.b +. .+ =.. ` `` a`b
    +` ' " \ \\ % /* */ +/* ( ) () [ ] { } # $ & @ ? ~ ^ : :: :- ?- --> -> *-> => ?=> ==> := = \= == is
    < >= =@= >:< :< + - * / // ** ++ -- \+ /\ >> mod rem div rdiv xor divmod tdiv tnot as dynamic
    table public volatile initialization multifile discontiguous meta_predicate module_transparent
    thread_local data concurrent dict end_of_file begin_of_file term_expansion goal_expansion $VAR
    $cut $catch $yield $: $computed e inf nan r call string rational resource message_hook
    file_search_path exception append apply gensym use_module reexport set_module style_check
    encoding module é É año Año ß ǅ Ⓐ ⅷ ª º µ λ Ω → ∀ + ÷ × ¬ € 日本
    😀 ٣ ²"#;

/// Names that cannot be separated by spaces.
const UNPRINTABLE_NAMES: [&str; 14] = [
    "",
    " ",
    "a b",
    "\n",
    "\t",
    "\r",
    "\u{1b}",
    "\u{7f}",
    "\u{85}",
    "\u{a0}",
    "e\u{301}",
    "\u{feff}",
    "\u{2028}",
    "\u{10ffff}",
];

const NUMBERS: &str = "0 1 -1 39 255 9223372036854775807 -9223372036854775808 \
    123456789012345678901234567890 -123456789012345678901234567890 0.0 -0.0 1.5 -1.5 0.1 1.0e10 \
    1.0e22 -1.0e-7 5.0e-324 1.7976931348623157e308 0.Inf -0.Inf 0.Nan";

fn odd_names() -> Vec<&'static str> {
    let mut names: Vec<&str> = ODD_NAMES.split_whitespace().chain(UNPRINTABLE_NAMES).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// An atom with every character escaped, so that the source leaves nothing to interpret.
fn escaped(name: &str) -> String {
    let escapes: String = name.chars().map(|c| format!("\\x{:x}\\", u32::from(c))).collect();
    format!("'{escapes}'")
}

fn applied(name: &str, args: &[String]) -> String {
    match args {
        [] => format!("({})", escaped(name)),
        _ => format!("{}({})", escaped(name), args.join(", ")),
    }
}

fn random_term(rng: &mut Rng, names: &[&str], depth: u32) -> String {
    const OPERATORS: [&str; 14] =
        ["-", "+", "*", "^", "**", "mod", "=", "is", ",", ";", "->", ":-", ":", "\\+"];
    let parts = |rng: &mut Rng, count| -> Vec<String> {
        (0..count).map(|_| random_term(rng, names, depth - 1)).collect()
    };
    match rng.u8(..if depth == 0 { 5 } else { 12 }) {
        0 | 1 => applied(rng.choice(names).unwrap(), &[]),
        2 => format!("({})", rng.choice(NUMBERS.split(' ').collect::<Vec<_>>()).unwrap()),
        3 => rng.choice(["_X", "_Y", "_", "_É", "f(Año, Año)"]).unwrap().into(),
        4 => rng.choice([r#""a""b'`\\\n""#, r#""é€""#, "[0, 127]", "\"\""]).unwrap().into(),
        5 => format!("[{}]", parts(rng, 2).join(", ")),
        6 => format!("[{}]", parts(rng, 2).join("|")),
        7..=9 => {
            let (name, arity) = (rng.choice(OPERATORS).unwrap(), rng.choice([1, 2, 2, 2]).unwrap());
            applied(name, &parts(rng, arity))
        }
        _ => match (*rng.choice(names).unwrap(), rng.usize(1..=3)) {
            ("[|]", 2) => applied("[|]", &parts(rng, 3)),
            (name, arity) => applied(name, &parts(rng, arity)),
        },
    }
}

/// Prints the structure of each `sample/1` in digits and punctuation, alike on every system.
const DESCRIBE: &str = "
    main :- sample(T), term_variables(T, Vs), describe(T, Vs), nl, fail.
    main.
    describe(T, Vs) :- var(T), !, write(v), position(Vs, T).
    describe(T, _) :- integer(T), !, write(T).
    describe(T, _) :- float(T), !, write(f), describe_float(T).
    describe([H|T], Vs) :- !, write(l), describe_all([H, T], Vs).
    describe(T, Vs) :- T =.. [Name|Args], atom_codes(Name, Codes), write(Codes), describe_all(Args, Vs).
    describe_all([], _) :- write(;).
    describe_all([T|Ts], Vs) :- write(' '), describe(T, Vs), describe_all(Ts, Vs).
    position([V|Vs], T) :- ( V == T -> true ; write(+), position(Vs, T) ).
    describe_float(F) :- F =\\= F, !, write(nan).
    describe_float(F) :- F > 1.7976931348623157e308, !, write(inf).
    describe_float(F) :- F < -1.7976931348623157e308, !, write(minus_inf).
    describe_float(F) :- F == -0.0, !, write(minus_zero).
    describe_float(F) :- format('~16e', [F]).
";

/// A project whose `main` describes every odd name and number, and `count` generated terms. They
/// stand in heads and in bodies, in the module `samples`.
fn samples(names: &[&str], count: usize) -> (Project, usize) {
    let mut rng = Rng::with_seed(1);
    let mut terms: Vec<String> = names.iter().map(|name| applied(name, &[])).collect();
    terms.extend(NUMBERS.split(' ').map(String::from));
    terms.extend((0..count).map(|_| random_term(&mut rng, names, 3)));
    let mut text = String::from(":- module(samples, [sample/1], []).\n");
    for term in &terms {
        _ = writeln!(text, "sample({term}).\nsample(T) :- T = {term}.");
    }
    let main = format!(":- module(main, [main/0]).\n:- use_module(samples).\n{DESCRIBE}");
    (Project::new(&[("samples.pl", &text), ("main.pl", &main)]), 2 * terms.len())
}

fn emit(project: &Project, target: &str) -> Output {
    project.ciaobuild(&["build", "main.pl", "--emit", target, "--out", "out"])
}

#[track_caller]
fn assert_same_lines(found: &str, expected: &str) {
    for (number, (found, expected)) in (1..).zip(found.lines().zip(expected.lines())) {
        assert_eq!(found, expected, "line {number}");
    }
    assert_eq!(found.lines().count(), expected.lines().count());
}

fn swipl(project: &Project, locale: &str) -> Output {
    let mut command = Command::new("swipl");
    command.args(["-q", "-g", "main", "-t", "halt", "out/main.pl"]).env("LC_ALL", locale);
    Output::of(command.current_dir(project.root()), "")
}

/// Asserts that the program prints `lines` lines here, and the same on SWI-Prolog in any locale.
#[track_caller]
fn assert_same_on_swi(project: &Project, lines: usize) {
    let expected = project.run("main.pl", &[]).success();
    assert_eq!(expected.lines().count(), lines, "{expected}");
    emit(project, "swi").expect_code(0);
    for locale in ["C", "C.UTF-8"].into_iter().filter(|_| System::Swi.is_installed()) {
        let output = swipl(project, locale);
        assert_eq!(output.stderr, "", "in the locale {locale}");
        assert_same_lines(&output.stdout, &expected);
    }
}

#[test]
fn generated_terms_read_back_on_swi_prolog() {
    let (project, lines) = samples(&[odd_names(), vec!["\0", "a\0b"]].concat(), 1500);
    assert_same_on_swi(&project, lines);
}

/// Our reader takes Ciao's dialect, so it stands in for Ciao's own.
#[test]
fn generated_terms_for_ciao_read_back_in_its_dialect() {
    let (project, lines) = samples(&odd_names(), 500);
    let expected = project.run("main.pl", &[]).success();
    assert_eq!(expected.lines().count(), lines);
    emit(&project, "ciao").expect_code(0);
    project.write("samples.pl", project.read("out/samples.pl"));
    assert_same_lines(&project.run("main.pl", &[]).success(), &expected);
}

/// The heads that no module of ours may define, and the ways to write a clause.
fn is_definable(name: &str, arity: usize) -> bool {
    !matches!(
        (name, arity),
        ("," | ";" | "|" | "->" | "*->" | ":-" | ":", 2) | ("\\+" | ":-", 1) | ("!", 0)
    )
}

#[test]
fn predicates_may_have_any_name() {
    for declaration in [None, Some("dynamic"), Some("multifile")] {
        let (mut exports, mut declarations) = (Vec::new(), String::new());
        let (mut clauses, mut calls) = (String::new(), String::new());
        for (name, arity) in odd_names().into_iter().flat_map(|it| (0..=3).map(move |n| (it, n))) {
            // A goal `'.'/2` is a list, and `call/N` runs its argument.
            if !is_definable(name, arity) || matches!((name, arity), (".", 2) | ("call", 1..)) {
                continue;
            }
            let (indicator, number) = (format!("({})/{arity}", escaped(name)), exports.len());
            let goal = applied(name, &vec![number.to_string(); arity]);
            if let Some(declaration) = declaration {
                _ = writeln!(declarations, ":- {declaration}({indicator}).");
            }
            _ = writeln!(clauses, "{goal} :- write({number}), nl.");
            _ = writeln!(calls, "try :- {goal}, \\+ \\+ {goal}, run({goal}), fail.");
            exports.push(indicator);
        }
        let is_global = declaration == Some("multifile");
        let listed = if is_global { String::new() } else { exports.join(", ") };
        let named = format!(":- module(named, [{listed}], []).\n{declarations}{clauses}");
        let main = format!(
            ":- module(main, [main/0], []).\n:- use_module(named).\n{}\n{calls}\n\
             :- meta_predicate run(goal).\nrun(Goal) :- call(Goal).\nmain :- \\+ try.\n",
            if is_global { &declarations } else { "" }
        );
        let project = Project::new(&[("named.pl", &named), ("main.pl", &main)]);
        assert_same_on_swi(&project, 3 * exports.len());
    }
}

#[test]
fn a_fact_is_never_taken_for_a_directive_or_for_the_end_of_the_file() {
    let text = "
        :- module(main, [main/0], []).
        end_of_file :- true.
        begin_of_file.
        '[]'.
        '=>'(a, b).
        '-->'(a, b) :- true.
        '?-'(a) :- true.
        '[|]'(a, b).
        term_expansion(_, gone).
        goal_expansion(_, fail).
        main :- end_of_file, begin_of_file, '[]', '=>'(a, b), '-->'(a, b), '?-'(a), '[|]'(a, b),
                write(all), nl.
    ";
    assert_same_on_swi(&Project::new(&[("main.pl", text)]), 1);
}

#[test]
fn modules_and_files_may_have_any_name() {
    let names = "dynamic table is mod xor public end_of_file user_ system prolog lists read_util \
        Upper 1st _ a-b a.b a'b a`b + año Año2 日本 λ ciaobuild_rt";
    let project = Project::new(&[]);
    let mut main = String::from(":- module(main, [main/0], []).\n");
    let mut body = String::new();
    for (number, name) in names.split(' ').enumerate() {
        let module = escaped(name);
        let text = format!(
            ":- module({module}, [show/1, run/1], []).\n:- meta_predicate run(goal).\n\
             show(X) :- run(own(X)).\nown(X) :- write(X), nl.\nrun(Goal) :- call(Goal).\n"
        );
        project.write(format!("{name}.pl"), text);
        _ = writeln!(main, ":- use_module({}, [show/1]).", escaped(&format!("{name}.pl")));
        _ = write!(body, "({module}):show({number}), ");
    }
    project.write("main.pl", format!("{main}main :- {body}true.\n"));
    assert_same_on_swi(&project, names.split(' ').count());
}

#[test]
fn operators_that_an_import_declares_do_not_change_how_later_files_are_read() {
    let early = "
        :- module(early, [early/0]).
        :- initialization((op(200, xfy, -), op(0, yfx, *), op(900, fy, word))).
        early.
    ";
    let main = "
        :- module(main, [main/0]).
        :- use_module(early).
        main :- early, X is 10 - 3 - 2 * 2, write(X), nl, word - 1 = -(W, _), write(W), nl.
    ";
    assert_same_on_swi(&Project::new(&[("early.pl", early), ("main.pl", main)]), 2);
}

#[test]
fn an_export_does_not_replace_what_the_run_time_module_calls() {
    let text = "
        :- module(main, [main/0, append/3, apply/2], []).
        append(_, _, own).
        apply(_, _).
        show(X) :- write(X), nl.
        twice(Goal) :- call(Goal, 1), call(Goal, 2).
        main :- twice(show).
    ";
    assert_same_on_swi(&Project::new(&[("main.pl", text)]), 2);
}

#[test]
fn text_is_written_and_read_as_utf8_in_any_locale() {
    let text = "
        :- module(main, [main/0]).
        main :- write('año → 日本'), nl,
                open('note.txt', write, Out), write(Out, 'é€'), close(Out),
                open('note.txt', read, In), get_code(In, A), get_code(In, B), close(In),
                write([A, B]), nl.
    ";
    assert_same_on_swi(&Project::new(&[("main.pl", text)]), 2);
}

#[test]
fn the_empty_list_is_an_atom() {
    let text = r#"
        :- module(main, [main/0]).
        main :- empty(X), X == [], atom(X), write(same), nl, fail.
        main :- atom_length([], N), atom_chars([], Chars), atom_concat([], a, A), write(N/A), nl,
                Chars = [Open, _], atom_concat(Open, Close, []), write(Close), nl,
                findall(Half, atom_concat(Half, Half, abab), Halves), write(Halves), nl.
        empty('[]').
        empty(X) :- atom_codes(X, "[]").
        empty(X) :- atom_chars(X, ['[', ']']).
        empty(X) :- name(X, "[]").
        empty(X) :- atom_concat('[', ']', X).
        empty(X) :- sub_atom('a[]', 1, 2, _, X).
        empty(X) :- functor('[]'(a), X, _).
    "#;
    assert_same_on_swi(&Project::new(&[("main.pl", text)]), 10);
}

#[test]
fn arithmetic_takes_infinities_and_nan() {
    for infinity in ["0.Inf", "inf"] {
        let text = format!(
            ":- module(main, [main/0]).
            main :- Far is {infinity} + 1, Near is min(Far, 3), write(Near), nl,
                    None is Far - Far, ( None =:= None -> write(number) ; write(none) ), nl,
                    ( -1 / 0 < -1.0e308 -> write(below) ; write(above) ), nl."
        );
        assert_same_on_swi(&Project::new(&[("main.pl", &text)]), 3);
    }
}

#[test]
fn a_functor_that_the_target_cannot_have_is_reported() {
    let wide = vec!["0"; 256].join(", ");
    let text = format!(
        ":- module(main, [main/0]).
        main :- odd(X), ( X = [_|_] -> write(list) ; write(other) ), !.
        odd('[|]'(a, b)).
        odd('a\\0\\b').
        odd(wide({wide}))."
    );
    let project = Project::new(&[("main.pl", &text)]);
    let errors = |target| -> Vec<String> {
        let stderr = emit(&project, target).expect_code(1).stderr;
        stderr.lines().filter_map(|line| line.strip_prefix("error: ")).map(String::from).collect()
    };
    assert_eq!(
        errors("ciao"),
        [
            "main.pl:4: 'a\\000\\b'/0 has no counterpart on Ciao",
            "main.pl:5: wide/256 has no counterpart on Ciao"
        ]
    );
    assert_eq!(errors("swi"), ["main.pl:3: '[|]'/2 has no counterpart on SWI-Prolog"]);
    if System::Swi.is_installed() {
        assert_eq!(swipl(&project, "C").success(), "other");
    }
}

#[test]
fn a_module_does_not_take_the_file_that_ciao_prefers_to_another() {
    let project = Project::new(&[
        ("main.pl", ":- module(main, [], []). :- use_module(main_opt).\n"),
        ("main_opt.pl", ":- module(main_opt, [], []).\n"),
    ]);
    emit(&project, "ciao").expect_code(0);
    assert!(project.read("out/main.pl").contains("use_module(main_opt_, [])"));
    assert!(!project.path("out/main_opt.pl").exists());
}
