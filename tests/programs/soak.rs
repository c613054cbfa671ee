//! A short round of generated programs. `cargo xtask soak` is the long one.

use std::path::Path;

use ::soak::{Campaign, ROUTES};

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
