//! A short round of generated programs. `cargo xtask soak` is the long one.

use std::path::Path;

use ::soak::{Campaign, ROUTES, ensure_harmless, generate};

fn campaign() -> Campaign {
    Campaign::new(Path::new(env!("CARGO_BIN_EXE_ciaobuild"))).unwrap()
}

#[test]
fn optimized_checks_behave_as_plain_ones() {
    let mut campaign = campaign();
    for seed in 0..150 {
        if let Some(fault) = campaign.try_seed(seed).unwrap() {
            panic!("{fault}\n`cargo xtask soak --seed {seed} --programs 1` shrinks and saves it");
        }
    }
    // The programs have to give the optimizations something to get wrong.
    let tally = campaign.tally;
    assert!(tally.inconclusive * 20 < tally.programs, "{tally}");
    assert!(tally.violating * 5 > tally.programs, "{tally}");
    assert!(tally.proved * 10 > tally.conditions, "{tally}");
    assert!(tally.shallow * 10 > tally.conditions, "{tally}");
}

#[test]
fn each_mutant_of_the_analysis_is_detected() {
    let mut campaign = campaign();
    for route in ROUTES {
        let is_found = |seed| campaign.try_seed_on_mutant(seed, route).unwrap().is_some();
        assert!((0..2000).any(is_found), "no program showed the fault of overlooking {route}");
    }
}

#[test]
fn generated_programs_name_only_harmless_builtins() {
    for seed in 0..2000 {
        for (name, text) in generate(seed).files() {
            ensure_harmless(&text).unwrap_or_else(|error| panic!("seed {seed}, {name}: {error}"));
        }
    }
}

#[test]
fn a_name_that_is_not_listed_is_refused() {
    assert!(ensure_harmless("a_p1(X) :- atom_length(X, _). % no shell here").is_ok());
    for (text, name) in [
        ("a_p1 :- shell(x).", "`shell`"),
        ("a_p1 :- G =.. [delete_file, x], call(G).", "`delete_file`"),
        ("a_p1 :- atom_codes(G, \"halt\"), call(G).", "`halt`"),
        ("a_p1 :- '$call'(x).", "`$`"),
    ] {
        let error = ensure_harmless(text).unwrap_err().to_string();
        assert!(error.starts_with(name), "{error}");
    }
}

/// A change to the generator's odds must not make a family of programs vanish.
#[test]
fn the_first_programs_have_each_feature() {
    let texts: Vec<String> = (0..1000)
        .map(|seed| generate(seed).files().into_iter().map(|(_, text)| text).collect())
        .collect();
    let features = [
        " -->",
        ":- reexport(",
        ":- include(",
        ":- ensure_loaded(",
        "isomodes",
        "findnsols(",
        ":- multifile r_run",
        ":- dynamic r_run",
        "\nfalse :-",
        "_task",
        "export(shared_",
        ":- impl_defined(",
        "current_fact(X)",
        "leaves_choicepoints",
        "a_pairs",
        "regtype a_type",
        "main_pair",
        "throw(ball(two))",
        "a_loop2(M",
        "intercept(a_map(",
    ];
    for feature in features {
        let count = texts.iter().filter(|text| text.contains(feature)).count();
        assert!(count >= 2, "only {count} programs have {feature:?}");
    }
}
