//! Making terms, taking them apart and copying them.

use crate::runtime::builtins::builtins;
use crate::runtime::engine::table::Inline;
use crate::runtime::engine::{Cell, ListEnd, MAX_ARITY, Machine, Result, View};

builtins! { pub static ROWS;
    "functor"(Bind Any -> Nonvar, Bind Any -> Atomic, Bind Any -> Natural)
        Everywhere Logical AtMostOne = Once(functor);
    "arg"(Read Integer -> Natural, Share Compound -> Compound, Share Any -> Any)
        Everywhere Logical AtMostOne = Inline(Inline::Argument);
    "=.."(Share Any -> Nonvar, Share Any -> List) Everywhere Logical AtMostOne = Once(univ);
    "copy_term"(Share Any -> Any, Share Any -> Any) Everywhere Test AtMostOne = Once(copy_term);
    "copy_term_nat"(Share Any -> Any, Share Any -> Any) Everywhere Test AtMostOne = Once(copy_term);
    "term_variables"(Share Any -> Any, Share Any -> List) Everywhere Test AtMostOne
        = Once(term_variables);
    "term_variables"(Share Any -> Any, Share Any -> Any, Share Any -> Any) Library Test AtMostOne
        = Once(term_variables);
    "unify_with_occurs_check"(Share Any -> Any, Share Any -> Any) Everywhere Logical AtMostOne
        = Once(|m, args| Ok(m.unify_with_occurs_check(args[0], args[1])));
    "subsumes_term"(Read Any -> Any, Read Any -> Any) Everywhere Test AtMostOne
        = Once(subsumes_term);
    "cyclic_term"(Read Any -> Compound) Everywhere Test AtMostOne
        = Once(|_, args| Ok(args[0].is_cyclic()));
    "acyclic_term"(Read Any -> Any) Everywhere Test AtMostOne
        = Once(|_, args| Ok(!args[0].is_cyclic()));
}

fn functor(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (term, name, arity) = (args[0], args[1], args[2]);
    let (found_name, found_arity) = match term.view() {
        View::Var => {
            let built = most_general(m, name, arity)?;
            return Ok(m.unify(term, built));
        }
        View::Hidden => return Err(m.hidden_term_error(term)),
        View::Compound(compound) => (compound.name.cell(), compound.arity()),
        _ => (term, 0),
    };
    Ok(m.unify(name, found_name) && m.unify(arity, Cell::small(found_arity as i64)))
}

/// The term that `functor/3` builds from a name and an arity.
fn most_general(m: &mut Machine, name: Cell, arity: Cell) -> Result<Cell> {
    if name.is_var() {
        return Err(m.instantiation_error());
    }
    if name.is_compound() {
        return Err(m.mismatch("atomic", name));
    }
    let count = m.expect_integer(arity)?;
    match name.view() {
        View::Hidden => Err(m.hidden_term_error(name)),

        _ if count < 0 => Err(m.domain_error("not_less_than_zero", arity)),
        _ if count > MAX_ARITY as i64 => Err(m.representation_error("max_arity")),
        _ if count == 0 => Ok(name),
        View::Atom(name) => Ok(m.skeleton(name, count as usize)),
        _ => Err(m.type_error("atom", name)),
    }
}

fn univ(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (term, list) = (args[0], args[1]);
    let parts = match term.view() {
        View::Var => {
            let built = assemble(m, list)?;
            return Ok(m.unify(term, built));
        }
        View::Hidden => return Err(m.hidden_term_error(term)),
        View::Compound(compound) => {
            m.list_with_tail([compound.name.cell()].into_iter().chain(compound.args()), Cell::NIL)
        }
        _ => m.list(&[term]),
    };
    m.expect_partial_list(list)?;
    Ok(m.unify(list, parts))
}

/// The term that `=../2` builds from a list.
fn assemble(m: &mut Machine, list: Cell) -> Result<Cell> {
    let mut parts = smallvec::SmallVec::<[Cell; 8]>::new();
    match list.walk_list(|part| parts.push(part)) {
        ListEnd::Nil => {}
        ListEnd::Var(_) => return Err(m.instantiation_error()),
        ListEnd::Improper => return Err(m.type_error("list", list)),
    }
    let Some((&name, args)) = parts.split_first() else {
        return Err(m.domain_error("non_empty_list", list));
    };
    match name.view() {
        View::Atom(_) if args.len() > MAX_ARITY => Err(m.representation_error("max_arity")),
        View::Atom(name) => Ok(m.compound(name, args)),
        View::Int(_) | View::Big(_) | View::Float(_) if args.is_empty() => Ok(name),
        _ => Err(m.mismatch(if args.is_empty() { "atomic" } else { "atom" }, name)),
    }
}

fn copy_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let copy = m.copy(args[0]);
    Ok(m.unify(args[1], copy))
}

fn term_variables(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args.len() == 2 {
        m.expect_partial_list(args[1])?;
    }
    let list = m.list_with_tail(args[0].variables(), args.get(2).copied().unwrap_or(Cell::NIL));
    Ok(m.unify(args[1], list))
}

fn subsumes_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let variables = args[1].variables();
    let list = m.list(&variables);
    let mut subsumes = false;
    m.tentatively(|m| {
        subsumes = m.unify(args[0], args[1])
            && variables.iter().all(|variable| variable.resolved().is_var())
            && list.variables().len() == variables.len();
        false
    });
    Ok(subsumes)
}
