//! What the standard library offers for a name, and whether that is safe to recommend.

use crate::base::ir::PredKey;
use crate::front::parse::{StandardExport, standard_exports, swi_directive};

/// The modules that are meant to be reached through a package.
const PACKAGES: [(&str, &str); 7] = [
    ("engine/basic_props", "assertions"),
    ("everyday/program_points", "assertions"),
    ("library/assertions/native_props", "nativeprops"),
    ("library/datafacts/datafacts_rt", "datafacts"),
    ("library/dynamic/dynamic_rt", "dynamic"),
    ("library/dcg/dcg_phrase_rt", "dcg"),
    ("library/fsyntax/functional_basics", "functional"),
];

/// Where several modules export a name, these come first, and then the everyday ones.
const PREFERRED: [&str; 2] = ["library/lists", "library/hiordlib"];

/// The modules whose exports are properties and controls for assertions, with names such as `size/2`
/// and `eval/1`. A goal of such a name means something else.
const FOR_ASSERTIONS: [&str; 4] = [
    "engine/basic_props",
    "library/assertions/native_props",
    "library/container_types",
    "library/unittest/unittest_props",
];

/// The exports of those modules that do what a goal of their name expects.
const TYPE_TESTS: &str = "term int nnegint flt num atm struct gnd constant list";

/// Exports that do something other than their name suggests, or than their namesakes on other
/// systems do. Each has its module, and what it does.
const NAMESAKES: &[(&str, &str, &str)] = &[
    ("library/idlists", "memberchk/2", "compares by identity, and never unifies"),
    ("library/idlists", "subtract/3", "compares by identity, and never unifies"),
    ("library/sets", "insert/3", "adds to an ordered set, which is its first argument"),
    ("library/sets", "merge/3", "joins two ordered sets, and drops duplicates"),
    ("library/lists", "sublist/2", "tests for a subset, in any order"),
    ("library/lists", "delete/3", "compares by identity, and never unifies"),
    ("library/lists", "powerset/2", "leaves out the empty set"),
    ("library/assoc", "map/3", "maps over an assoc"),
    ("library/assoc", "foldr/4", "folds an assoc"),
    ("library/hiordlib", "minimum/3", "takes a list, a comparison and the result"),
    ("library/random", "random/3", "may give its upper bound too"),
    ("library/terms", "arg/2", "gives each argument of a term"),
    ("library/terms_check", "ask/2", "tests whether a term is an instance of another"),
    ("library/terms_check", "instance/2", "tests whether a term is an instance of another"),
    ("library/system", "wait/2", "waits for a process"),
    ("library/system", "kill/2", "sends a signal to a process"),
    ("library/system", "pause/1", "sleeps for so many seconds"),
    ("library/system", "touch/1", "sets the time of a file"),
    ("library/process", "process/1", "is the type of a running process"),
    ("library/stream_utils", "line/1", "is the type of a line of text"),
    ("engine/stream_basic", "pipe/2", "opens a pipe"),
    ("engine/messages_basic", "message/2", "writes an error, a warning or a note"),
    ("everyday/dcg/basics", "digit/3", "reads a digit's code, not its value"),
    ("everyday/dcg/basics", "string/3", "reads any stretch of text, not a quoted one"),
];

/// Well-known predicates of SWI-Prolog that have no counterpart of their name, and what to say of them.
const ABSENT: &[(&str, &str)] = &[
    (
        "atom_string string_concat string_length string_chars string_codes string_code string_to_atom \
         number_string term_string sub_string split_string string_upper string_lower text_concat \
         text_to_string read_line_to_string",
        "there are no strings of SWI-Prolog's kind: text in double quotes is a list of codes. For atoms, \
         there are `atom_concat/3`, `sub_atom/5` and `library(atoms)`",
    ),
    (
        "dif freeze when put_attr get_attr del_attr",
        "no goal can be delayed, since there are no attributed variables",
    ),
    ("setarg nb_setarg", "no term can be changed in place; build a new one"),
    (
        "b_setval b_getval",
        "pass the value as an argument, or use `nb_setval/2` of `library(everyday)`, which \
         backtracking does not undo",
    ),
    ("get_dict put_dict dict_pairs", "there are no dicts; `library(assoc)` has maps"),
    ("thread_create thread_join thread_self with_mutex concurrent_maplist", "there are no threads"),
    ("abolish_all_tables tnot", "there is no tabling"),
    ("print_message", "write it with `format(user_error, Template, Arguments)`"),
    ("concat_atom atomic_concat", "use `atomic_list_concat/2,3` of `library(atoms)`"),
    ("sleep", "`pause/1` of `library(system)` sleeps for whole seconds"),
    (
        "get_time",
        "`now/1` of `library(system)` gives whole seconds, and `statistics/2` finer times",
    ),
    ("exists_file", "use `file_exists/1` of `library(system)`"),
];

/// What the library has under a name.
#[derive(Clone, Copy)]
pub enum Offer {
    /// An export that does what its name says.
    Export(StandardExport),
    /// An export that may not be what is meant, and what it does.
    Namesake(StandardExport, &'static str),
    /// Why there is none, and what to use.
    Absent(&'static str),
}

pub fn offer(key: PredKey, is_in_assertion: bool) -> Option<Offer> {
    let exports = standard_exports().iter().copied().filter(|export| export.key == key);
    let best = exports.filter(|&it| is_usable(it, is_in_assertion)).min_by_key(|&export| {
        let rank = PREFERRED.iter().position(|module| *module == export.module);
        let is_second = export.origin.is_some() && rank.is_none();
        (is_second, caveat(export).is_some(), rank.unwrap_or(usize::MAX), !export.is_everyday())
    });
    let Some(export) = best else {
        let is_listed = |(names, _): &&(&str, &str)| names.split(' ').any(|name| key.name == name);
        let absent = ABSENT.iter().find(is_listed).map(|&(_, text)| text);
        return absent.or_else(|| swi_directive(key)).map(Offer::Absent);
    };
    Some(caveat(export).map_or(Offer::Export(export), |does| Offer::Namesake(export, does)))
}

/// The names that a misspelled goal may have been meant for, though they are not imported. A short
/// name is too likely to be close by chance.
pub fn guessable_names() -> impl Iterator<Item = PredKey> {
    let is_common = |it: &&StandardExport| it.is_everyday() || PREFERRED.contains(&it.module);
    let keys = standard_exports().iter().filter(is_common).map(|export| export.key);
    keys.filter(|key| key.name.as_str().len() > 5)
}

pub fn package_of(export: StandardExport) -> Option<&'static str> {
    PACKAGES.iter().find(|(module, _)| *module == export.module).map(|&(_, package)| package)
}

fn is_usable(export: StandardExport, is_in_assertion: bool) -> bool {
    export.is_supported
        && (is_in_assertion
            || !FOR_ASSERTIONS.contains(&export.module)
            || TYPE_TESTS.split(' ').any(|name| export.key.name == name))
}

fn caveat(export: StandardExport) -> Option<&'static str> {
    let mut listed = NAMESAKES.iter().filter(|(module, ..)| *module == export.module);
    listed.find(|(_, name, _)| *name == export.key.to_string()).map(|&(.., does)| does)
}

#[test]
fn each_namesake_is_an_export() {
    let count = standard_exports().iter().filter_map(|&export| caveat(export)).count();
    assert_eq!(count, NAMESAKES.len());
}
