//! The language, from source text to resolved names: modules, directives, packages, assertions.

#[path = "../common/mod.rs"]
mod common;

mod advice;
mod bulk;
mod encodings;
mod limits;
mod markdown;

macro_rules! suites {
    ($($name:ident),* $(,)?) => {
        $(
            #[test]
            fn $name() {
                markdown::run_suite(concat!("tests/language/suites/", stringify!($name), ".md"));
            }
        )*

        #[test]
        fn every_suite_is_run() {
            let files = common::entries_of("tests/language/suites");
            let names: Vec<_> = files.iter().filter_map(|file| file.file_stem()?.to_str()).collect();
            assert_eq!(names, [$(stringify!($name)),*]);
        }
    };
}

suites! {
    assertions,
    clauses,
    conversion,
    degrading,
    directives,
    everyday,
    functional,
    grammar,
    hiding,
    meta_arguments,
    modes,
    modules,
    plain_files,
    skipped_files,
    swi_features,
}
