//! The database. The `dynamic` and the `datafacts` families act on either kind of predicate.

use crate::runtime::builtins::builtins;
use crate::runtime::engine::database::change::{
    abolish, add_first, add_last, declare, erase, retract_all, set_fact,
};
use crate::runtime::engine::database::inspect;
use crate::runtime::engine::table::Control::Search;
use crate::runtime::engine::table::Search::{Clause, Fact, Retract};

builtins! { pub static ROWS;
    "asserta"(Meta(Clause) Any -> Any) Everywhere State One = Once(add_first);
    "assertz"(Meta(Clause) Any -> Any) Everywhere State One = Once(add_last);
    "assert"(Meta(Clause) Any -> Any) Library State One = Once(add_last);
    "asserta"(Meta(Clause) Any -> Any, Bind Any -> Compound) Library State One = Once(add_first);
    "assertz"(Meta(Clause) Any -> Any, Bind Any -> Compound) Library State One = Once(add_last);
    "assert"(Meta(Clause) Any -> Any, Bind Any -> Compound) Library State One = Once(add_last);
    "retract"(Meta(Clause) Any -> Any) Everywhere State Many = Control(Search(Retract));
    "retractall"(Meta(Clause) Any -> Any) Everywhere State One = Once(retract_all);
    "abolish"(Meta(Indicator) Any -> Any) Everywhere State One = Once(abolish);
    "clause"(Meta(Clause) Any -> Any, Store Any -> Any) Everywhere State Many
        = Control(Search(Clause));
    "clause"(Meta(Clause) Any -> Any, Store Any -> Any, Bind Any -> Compound) Library State Many
        = Control(Search(Clause));
    "erase"(Read Compound -> Compound) Library State AtMostOne = Once(erase);
    "dynamic"(Meta(Indicator) Any -> Any) Library State One = Once(declare);
    "data"(Meta(Indicator) Any -> Any) Library State One = Once(declare);

    "asserta_fact"(Meta(Clause) Any -> Any) Library State One = Once(add_first);
    "assertz_fact"(Meta(Clause) Any -> Any) Library State One = Once(add_last);
    "asserta_fact"(Meta(Clause) Any -> Any, Bind Any -> Compound) Library State One
        = Once(add_first);
    "assertz_fact"(Meta(Clause) Any -> Any, Bind Any -> Compound) Library State One
        = Once(add_last);
    "current_fact"(Meta(Clause) Any -> Any) Library State Many = Control(Search(Fact));
    "current_fact"(Meta(Clause) Any -> Any, Bind Any -> Compound) Library State Many
        = Control(Search(Fact));
    "retract_fact"(Meta(Clause) Any -> Any) Library State Many = Control(Search(Retract));
    "retractall_fact"(Meta(Clause) Any -> Any) Library State One = Once(retract_all);
    "set_fact"(Meta(Clause) Any -> Any) Library State One = Once(set_fact);

    "current_predicate"(Meta(Indicator) Any -> Any) Everywhere State Many
        = Rows(inspect::current_predicate);
    "current_predicate"(Bind Any -> Atom, Meta(Clause) Any -> Any) Library State Many
        = Rows(inspect::current_predicate_head);
    "predicate_property"(Meta(Clause) Any -> Any, Bind Any -> Ground) Library State Many
        = Rows(inspect::predicate_property);
    "current_module"(Bind Any -> Atom) Library State Many = Rows(inspect::current_module);
}
