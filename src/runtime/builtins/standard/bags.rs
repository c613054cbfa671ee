//! What `bagof/3` and `setof/3` need around their call to `findall/3`.

use rustc_hash::FxHashSet;

use super::lists::{Duplicates, expect_pair, sort_by_key, sorted_list};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Atom, Cell, HiddenParts, Machine, Result};

builtins! { pub static ROWS;
    "$bag_witness"(Share Any -> Any, Read Any -> Any, Read Any -> Any, Share Any -> List)
        Library Test AtMostOne = Once(witness);
    "$bag_quantified"(Share Any -> Any, Share Any -> List) Library Test AtMostOne
        = Once(quantified);
    "$bagof"(Share Any -> Any, Share List -> List, Share Any -> List) Library Test Many
        = Rows(|m, args| groups(m, args[1], |m, items| m.list(&items)));
    "$setof"(Share Any -> Any, Share List -> List, Share Any -> List) Library Test Many
        = Rows(|m, args| groups(m, args[1], |m, items| sorted_list(m, items, Duplicates::Drop)));
}

/// Collects the goal's free variables: those that neither the template nor a `^` binds.
fn witness(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.expect_partial_list(args[2])?;
    let bound: FxHashSet<Cell> = args[1].variables().into_iter().collect();
    let free = args[0].variables().into_iter().filter(|variable| !bound.contains(variable));
    let witness = m.list_with_tail(free, Cell::NIL);
    Ok(m.unify(args[3], witness))
}

/// Collects the variables to the left of each `^` that leads a goal, looking through closures and
/// module qualifiers. For `X^m:(Y^p(X,Y,Z))` they are `X` and `Y`.
fn quantified(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (mut goal, mut variables, mut seen) = (args[0], Vec::new(), FxHashSet::default());
    while seen.insert(goal) {
        if let Some(HiddenParts::Closure { goal: inner, .. }) = m.hidden_parts(goal) {
            goal = inner;
        } else if let Some([_, inner]) = goal.as_compound(Atom::COLON) {
            goal = inner;
        } else if let Some([bound, inner]) = goal.as_compound(Atom::CARET) {
            variables.extend(bound.variables());
            goal = inner;
        }
    }
    let list = m.list(&variables);
    Ok(m.unify(args[1], list))
}

/// Groups `Witness-Answer` pairs, with one row for each class of witnesses that are variants.
fn groups(
    m: &mut Machine,
    list: Cell,
    collect: fn(&mut Machine, Vec<Cell>) -> Cell,
) -> Result<Vec<Vec<Cell>>> {
    let mut pairs = Vec::new();
    // With the variables of every witness drawn from one pool, variants become identical.
    let mut pool = Vec::new();
    for item in m.expect_list(list)? {
        let [witness, answer] = expect_pair(m, item)?;
        for (index, variable) in witness.variables().into_iter().enumerate() {
            match pool.get(index) {
                Some(&earlier) => _ = m.unify(variable, earlier),
                None => pool.push(variable),
            }
        }
        pairs.push((witness, answer));
    }
    if pairs.first().is_some_and(|(witness, _)| *witness != Cell::NIL) {
        sort_by_key(m, &mut pairs);
    }
    let row = |group: &[(Cell, Cell)]| {
        let answers = group.iter().map(|(_, answer)| answer.resolved()).collect();
        vec![group[0].0, list, collect(m, answers)]
    };
    Ok(pairs.chunk_by(|a, b| a.0.is_identical(b.0)).map(row).collect())
}
