//! The advice on a name that means nothing, and its mends.

use serde_json::Value;

use crate::common::Project;

fn findings(project: &Project) -> Vec<Value> {
    let report = project.check_json(&[]);
    let all = report["diagnostics"].as_array().unwrap().iter().cloned();
    all.filter(|found| found["file"] == "main.pl").collect()
}

/// Makes the first mend of the first finding, until none is left. Each edit lies within one line.
fn mended(project: &Project) -> String {
    for _ in 0..10 {
        let Some(found) = findings(project).into_iter().next() else {
            return project.read("main.pl");
        };
        let mut lines = Vec::from_iter(project.read("main.pl").lines().map(String::from));
        let edits = found["mends"][0]["edits"].as_array().unwrap_or_else(|| panic!("{found:#}"));
        for edit in edits.iter().rev() {
            let [line, start, end] = ["line", "column", "end_column"]
                .map(|key| edit[key].as_u64().unwrap() as usize - 1);
            lines[line].replace_range(start..end, edit["text"].as_str().unwrap());
        }
        project.write("main.pl", lines.join("\n") + "\n");
    }
    panic!("the mends do not end:\n{}", project.read("main.pl"));
}

#[test]
fn the_help_names_a_module_only_if_importing_it_is_safe() {
    let cases = [
        ("sum_list(_, _)", "import it with `:- use_module(library(lists)).`"),
        ("memberchk(_, _)", "import it with `:- use_module(library(lists)).`"),
        ("subtract(_, _, _)", "import it with `:- use_module(library(lists)).`"),
        ("flatten(_, _)", "import it with `:- use_module(library(lists)).`"),
        ("foldr(_, _, _, _)", "import it with `:- use_module(library(hiordlib)).`"),
        ("not(_)", "import it with `:- use_module(library(everyday)).`"),
        ("blanks(_, _)", "import it with `:- use_module(library(dcg/basics)).`"),
        ("merge(_, _, _)", "`library(sets)` has a predicate of this name, but it joins two"),
        ("sublist(_, _)", "`library(lists)` has a predicate of this name, but it tests for"),
        ("sumlst(_, _)", "did you mean `sumlist/2`? If so, import it with"),
        ("wrte(_)", "did you mean `write/1`?"),
        ("include(_, _, _)", "did you mean `include/2`? If not, import it with"),
        ("dif(_, _)", "no goal can be delayed"),
        ("string_concat(_, _, _)", "there are no strings"),
        ("size(_, _)", ""),
        ("eval(_)", ""),
        ("process_fork(_, _)", ""),
        ("nov(_)", ""),
        ("tag(_)", ""),
    ];
    let clauses: String = cases.iter().map(|(goal, _)| format!("main :- {goal}.\n")).collect();
    let text = format!(":- module(main, [main/0]).\n{clauses}include(_, _).\n");
    let found = findings(&Project::new(&[("main.pl", &text)]));
    assert_eq!(found.len(), cases.len());
    for ((goal, expected), found) in cases.into_iter().zip(found) {
        let help = found["help"].as_str().unwrap_or_default();
        assert!(help.starts_with(expected) && help.is_empty() == expected.is_empty(), "{found:#}");
        let has_mend = found["mends"].as_array().is_some_and(|mends| !mends.is_empty());
        assert_eq!(has_mend, help.contains("import it") || help.contains("did you"), "{goal}");
    }
}

#[test]
fn the_mends_make_a_program_run() {
    let body = "main :- numlist(1, 3, L), include([X]>>(X > 1), L, M), sum_lst(M, S), wrteln(S).\n";
    let headers = [
        ":- module(main, [main/0]). % The header.\n",
        ":- module(main, [main/0], []). ",
        ":- use_package(assertions).\n",
        "#!/usr/bin/env ciaobuild\n",
        "",
    ];
    for header in headers {
        let project = Project::new(&[("main.pl", &format!("{header}{body}"))]);
        let text = mended(&project);
        assert!(text.starts_with(header.trim_end()), "{text}");
        assert_eq!(project.run("main.pl", &[]).success(), "5\n", "{text}");
    }
}

#[test]
fn an_import_that_is_added_changes_no_other_name() {
    let main = ":- module(main, [main/0]).
:- use_module(mine, [union/3]).
:- use_module(library(idlists), [member_0/2]).
main :- union(A, _, _), memberchk(B, [b]), other(C), lists:nth1(1, [d], D), write([A, B, C, D]).
";
    let mine = ":- module(mine, [union/3, other/1]).\nunion(a, _, _).\nother(c).\n";
    let project = Project::new(&[("main.pl", main), ("mine.pl", mine)]);
    assert!(mended(&project).contains(":- use_module(library(lists), [memberchk/2]).\n"));
    assert_eq!(project.run("main.pl", &[]).success(), "[a,b,c,d]");
}

#[test]
fn a_misspelled_name_in_a_plain_file_is_mended_at_each_use() {
    let project = Project::new(&[("main.pl", "main :- gret(a),\n    gret(b).\ngreet(_).\n")]);
    assert_eq!(findings(&project)[0]["mends"][0]["edits"].as_array().unwrap().len(), 2);
    assert_eq!(mended(&project), "main :- greet(a),\n    greet(b).\ngreet(_).\n");
}
