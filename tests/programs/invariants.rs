//! Libraries with their full invariants, such as order and balance, on every export.

use crate::common::{ALL_MODES, Project};
use crate::samples::{LIBRARIES, expected_output};

const PLAIN: [&str; 2] = ["--no-memo", "--no-shallow"];

/// A library, with goals over a structure `T0`, the next structure `T`, a random integer `K` and a
/// falling counter `N`.
struct Library {
    /// The folder in `sample-projects`, or `None` for a file in `tests/cases/invariants`.
    sample: Option<&'static str>,
    module: &'static str,
    new: &'static str,
    insert: &'static str,
    peek: &'static str,
    /// A part of the library's text, and a replacement that is wrong in a rare case.
    bug: [&'static str; 2],
}

const STYLE: Library = Library {
    sample: None,
    module: "",
    new: "new(T0)",
    insert: "insert(K, T0, T)",
    peek: "peek(T0, _)",
    bug: ["", ""],
};

const ALL: [Library; 13] = [
    Library {
        sample: Some("binary-tree"),
        module: "binary_tree",
        new: "bt_new(T0)",
        insert: "bt_insert(K, T0, T)",
        peek: "bt_peek(T0, _)",
        bug: ["(   K < X -> insert(L", "(   K < X + 20000 -> insert(L"],
    },
    Library {
        sample: Some("avl-tree"),
        module: "avl_tree",
        new: "avl_new(T0)",
        insert: "avl_insert(K, _, T0, T)",
        peek: "avl_peek(T0, _, _)",
        bug: [
            "    halves(Lean, LeftLean, RightLean).",
            "( A = node(node(_, _, _, _, _), _, _, _, _) -> halves(Lean, RightLean, LeftLean)
            ; halves(Lean, LeftLean, RightLean) ).",
        ],
    },
    Library {
        sample: Some("b-tree"),
        module: "b_tree",
        new: "btree_new(T0)",
        insert: "btree_insert(K, T0, T)",
        peek: "btree_peek(T0, _)",
        bug: [
            "K, L), R = two(C, Z, D)",
            "K, L), ( C = three(two(_, _, _), _, _, _, _) -> R = two(D, Z, C) ; R = two(C, Z, D) )",
        ],
    },
    Library {
        sample: Some("heap"),
        module: "heap",
        new: "heap_new(T0)",
        insert: "heap_insert(K, T0, T)",
        peek: "heap_peek(T0, _)",
        bug: ["Rank is RankB + 1", "Rank is min(RankB + 1, 5)"],
    },
    Library {
        sample: Some("rb-tree"),
        module: "rb_tree",
        new: "rb_new(T0)",
        insert: "rb_insert(K, _, T0, T)",
        peek: "rb_peek(T0, _, _)",
        bug: [
            "balance_left(red(A, X, U, red(B, Y, V, C)), Z, W, D, T) :- !,",
            "balance_left(red(A, X, U, red(B, Y, V, C)), Z, W, D, T) :-
                B \\= black(black(_, _, _, _), _, _, _), !,",
        ],
    },
    Library {
        module: "treap",
        insert: "number_codes(K, Cs), atom_codes(A, Cs), P is K * K mod 1000003, insert(A, _, P, T0, T)",
        bug: ["C, T) :- P < Q, !", "C, T) :- P + 300 < Q, !"],
        ..STYLE
    },
    Library {
        module: "weight_balanced",
        insert: "F is K / 8.0, insert(F, T0, T)",
        bug: [
            "Inner = t(_, Y, B, C), node(X, A, B, L)",
            "Inner = t(N, Y, B, C), ( N > 8 -> node(X, B, A, L) ; node(X, A, B, L) )",
        ],
        ..STYLE
    },
    Library {
        module: "leftist_heap",
        insert: "P is K mod 1000, insert(P-job(K), T0, T)",
        bug: ["(   X @=< Y", "(   X = P-_, Y = Q-_, P =< Q"],
        ..STYLE
    },
    Library {
        module: "sorted_list",
        // Each key lands near the front, so that an insert copies only a few cells.
        insert: "Near is N * 200 + K mod 800, insert(Near, T0, T)",
        bug: ["(   K =< X ->", "(   K =< X + 1 ->"],
        ..STYLE
    },
    Library {
        module: "bankers_queue",
        insert: "insert(job(K, _), T0, T)",
        bug: ["N is NF + NR,", "N is (NF + NR) mod 200,"],
        ..STYLE
    },
    Library {
        module: "interval_tree",
        insert: "To is K + K mod 1000, insert(K-To, T0, T)",
        bug: [
            "rotate_left(I, A, span(J, _, _, B, C), T) :- node(I, A, B, L), node(J, L, C, T).",
            "rotate_left(I, A, span(J, H, End, B, C), T) :-
                node(I, A, B, L0),
                ( H > 6, L0 = span(_, H0, _, _, _) -> L = span(I, H0, End, A, B) ; L = L0 ),
                node(J, L, C, T).",
        ],
        ..STYLE
    },
    Library {
        module: "aa_tree",
        bug: [
            "T = aa(N, A, X, aa(N, B, Y, C)).",
            "( N > 3 -> T = aa(N, B, X, aa(N, A, Y, C)) ; T = aa(N, A, X, aa(N, B, Y, C)) ).",
        ],
        ..STYLE
    },
    Library {
        module: "trie",
        insert: "number_codes(K, Cs), insert(Cs, T0, T)",
        bug: ["    Other < Code,", "    Other < Code, \\+ T = trie(40, _, _),"],
        ..STYLE
    },
];

fn sample_with_invariants(sample: &str) -> Project {
    let project = Project::copy_of(format!("sample-projects/{sample}"));
    let file = format!("{}.pl", sample.replace('-', "_"));
    project.edit(&file, "% :- compilation_fact(", ":- compilation_fact(");
    project
}

impl Library {
    /// The library with `client.pl`. Its `fill/3` prints the counter before each insert.
    fn project(&self) -> Project {
        let Library { sample, module, new, insert, peek, .. } = self;
        let project = match sample {
            Some(sample) => sample_with_invariants(sample),
            None => Project::copy_of(format!("tests/cases/invariants/{module}.pl")),
        };
        let client = format!(
            ":- module(client, [filled/2, fill/3, peeks/2]).
            :- use_module({module}).
            filled(N, T) :- {new}, fill(N, 0, 1, T0, T).
            fill(Count, T0, T) :- Last is -Count, fill(0, Last, 16807, T0, T).
            fill(Last, Last, _, T, T) :- !.
            fill(N, Last, Seed, T0, Full) :-
                K is Seed * 48271 mod 2147483647,
                write(N), nl,
                {insert},
                M is N - 1,
                fill(M, Last, K, T, Full).
            peeks(0, _) :- !.
            peeks(N, T0) :- {peek}, M is N - 1, peeks(M, T0).\n"
        );
        project.write("client.pl", client);
        project
    }
}

#[test]
fn the_samples_print_the_same_with_their_invariants() {
    for sample in LIBRARIES {
        let project = sample_with_invariants(sample);
        assert_eq!(project.check_json(&[])["diagnostics"], serde_json::json!([]), "{sample}");
        for mode in ALL_MODES {
            let printed = project.run("main.pl", &["--mode", mode, "--audit"]).success();
            assert_eq!(printed, expected_output(sample), "{sample} {mode}");
        }
    }
}

#[test]
fn correct_libraries_keep_their_invariants() {
    for library in &ALL {
        let goal = "filled(300, T0), fill(20, T0, T), peeks(2, T0), peeks(2, T)";
        let printed = library.project().run("client.pl", &["--audit", "-g", goal]).success();
        assert_eq!(printed.lines().count(), 320, "{}", library.module);
    }
}

#[test]
fn a_planted_bug_is_caught_at_the_same_call_as_by_plain_checks() {
    for library @ Library { module, bug: [right, wrong], .. } in &ALL {
        let project = library.project();
        project.edit(&format!("{module}.pl"), right, wrong);
        let run = |flags: &[&str]| {
            // Variables are numbered, since their addresses may differ from run to run.
            let goal = "catch(filled(1000, _), Ball, true), numbervars(Ball, 0, _), print(Ball)";
            project.run("client.pl", &[flags, &["-g", goal]].concat()).success()
        };
        let plain = run(&PLAIN);
        let (inserts, ball) = plain.rsplit_once('\n').unwrap();
        let count = inserts.lines().count();
        assert!(ball.starts_with("error(assertion_violation(success,"), "{module}: {ball}");
        assert!(count > 30, "{module}: the bug shows at insert {count} already");
        for flags in [&[][..], &["--audit"], &["--mode", "safe-rt"], &["--mode", "client-safe"]] {
            assert_eq!(run(flags), plain, "{module} {flags:?}");
        }
    }
}

#[test]
fn the_steps_of_checks_grow_no_faster_than_the_logarithm_of_the_size() {
    const OPERATIONS: u64 = 100;
    // The sizes are 16 times apart, and their logarithms 1.5 times.
    const SIZES: [u32; 2] = [300, 4800];
    // A check may walk a small subterm again rather than remember it.
    const SLACK: u64 = 40;
    let mut too_steep = Vec::new();
    for library @ Library { module, .. } in &ALL {
        let project = library.project();
        let [small, large] = SIZES.map(|size| {
            let steps = |last: String| {
                let goal = format!("filled({size}, T), {last}");
                project
                    .run("client.pl", &["--stats", "-g", &goal])
                    .expect_code(0)
                    .stat("check_steps")
            };
            let filling = steps("true".to_owned());
            [format!("peeks({OPERATIONS}, T)"), format!("fill({OPERATIONS}, T, _)")]
                .map(|operations| (steps(operations) - filling).div_ceil(OPERATIONS))
        });
        assert!(small[1] > 0, "{module}: no check ran");
        // Comparing each key with all those below it takes a path for each node of a path.
        let factor = if *module == "aa_tree" { 3 } else { 2 };
        for ((operation, small), large) in ["peek", "insert"].into_iter().zip(small).zip(large) {
            if large > factor * small + SLACK {
                too_steep.push(format!("{module} {operation}: from {small} to {large} steps"));
            }
        }
    }
    assert_eq!(too_steep, Vec::<String>::new());
}
