//! Runs the tables of goals and outcomes in `cases/`.

use crate::common::{Project, in_checkout};

fn run_table(name: &str) {
    let project = Project::copy_of("tests/library/cases");
    let table = std::fs::read_to_string(in_checkout(format!("tests/library/cases/{name}.pl")));
    let count = table.unwrap().lines().filter(|line| line.starts_with("case(")).count();
    let report = project.run(&format!("{name}.pl"), &[]).success();
    assert!(report == format!("{count} cases\n"), "{report}");
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run_table(stringify!($name));
        }
    )*};
}

tables!(collections conversions files hidden iso_errors output terms_and_text);
