//! The names that a generated program may hold. Any atom can end up as a goal, so the lists cover
//! data too. A program with another name is not run.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use anyhow::{Result, bail};

use crate::program::words;

/// The built-ins and library predicates that programs may call. None starts or signals a process,
/// opens a socket or touches a file. `send_signal/1,2` sends Prolog's signals, to `intercept/3`.
const PREDICATES: &str = "
    append arg asserta asserta_fact assertz atom atom_codes atom_concat atom_length atomic bagof
    call call_det catch check clause compare compound copy_term current_fact current_fact_nb
    cyclic_term fail false filter findall findnsols foldl foldr forall functor garbage_collect
    ground if integer intercept is keysort last length maplist member nl nonvar number number_codes
    once once_port_reify otherwise phrase port_call retract retract_fact retractall retractall_fact
    reverse send_signal set_fact setof sort term_variables throw true unify_with_occurs_check var
    write writeq";

const PROPERTIES: &str = "
    atm det exception fails flt gnd int is_det leaves_choicepoints list multi nnegint
    no_choicepoints no_exception no_signal non_det nonground not_fails num num_solutions semidet
    signal struct term";

/// The words of directives, with the packages and libraries that they name.
const DECLARATIONS: &str = "
    aggregates assertions basicmodes calls comp data datafacts dcg dynamic engine ensure_loaded
    entry exit export go goal hide hiord hiordlib impl_defined in include iso_misc isomodes library
    lists meta_predicate modes module multifile nativeprops out port_reify pred prop reexport
    regtype regtypes runtime_control success use_module use_package user";

/// Functors of data and of arithmetic.
const DATA: &str = "
    a abs assertion_violation b ball closure cyclic done e error f float g h hole junk k local max min mod none not one own
    p passed permission_error r rem threw trespassed truncate two w x yes z";

/// The predicates that `outside.pl` defines, and the other names that all programs share.
const SHARED: &str = "
    adopt answers_left caught disguise fetch fill filler hand_back hook inspect is_hidden keep
    keep_atom kept main number_holes offer outside private_goal probe probes run_closure scenario
    search search_all show some_answers spoil watch";

/// The prefixes of generated predicates and files.
const PREFIXES: [&str; 5] = ["a_", "b_", "r_", "main_", "shared_"];

/// Fails if a text holds a name that is neither generated nor listed here. Names that are made of
/// symbols, such as `=..`, are only comparisons, arithmetic and control, except for the engine's own,
/// which start with `$`.
pub fn ensure_harmless(text: &str) -> Result<()> {
    static LISTED: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
        [PREDICATES, PROPERTIES, DECLARATIONS, DATA, SHARED].into_iter().flat_map(words).collect()
    });
    for line in text.lines() {
        let code = line.split('%').next().unwrap_or_default();
        let is_unlisted = |word: &&str| {
            word.starts_with(char::is_lowercase)
                && !PREFIXES.iter().any(|prefix| word.starts_with(prefix))
                && !LISTED.contains(word)
        };
        if let Some(name) = words(code).find(is_unlisted).or(code.contains('$').then_some("$")) {
            bail!("`{name}` is not on the list of harmless names, in: {line}");
        }
    }
    Ok(())
}
