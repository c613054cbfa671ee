//! Guesses at a misspelled name.

use crate::base::ir::PredKey;

/// Names longer than this are not compared.
const LONGEST_NAME: usize = 200;

/// The same name with the nearest arity, or else a name of the same arity that is spelled alike.
pub fn closest(key: PredKey, candidates: impl Iterator<Item = PredKey>) -> Option<PredKey> {
    let is_internal = |key: PredKey| key.name.as_str().starts_with('$');
    let distance = |other: PredKey| match other.arity.abs_diff(key.arity) {
        _ if other == key || is_internal(key) || is_internal(other) => None,
        arities if other.name == key.name => Some((0, arities)),
        0 => Some((slips_between(key.name.as_str(), other.name.as_str())?, 0)),
        _ => None,
    };
    let scored = candidates.filter_map(|other| Some((distance(other)?, other)));
    scored.min_by_key(|(score, _)| *score).map(|(_, other)| other)
}

/// How many slips of the hand turn `meant` into `written`, if those are few for their length.
fn slips_between(written: &str, meant: &str) -> Option<usize> {
    if written.len().abs_diff(meant.len()) > 4 || meant.len() > LONGEST_NAME {
        return None;
    }
    let [a, b] = [written, meant].map(|name| Vec::from_iter(name.chars()));
    if !a.iter().chain(&b).any(|c| c.is_alphabetic()) {
        return None;
    }
    let letters = |name: &str| name.replace('_', "").to_lowercase();
    if letters(written) == letters(meant) {
        return Some(1);
    }
    let slips = strsim::osa_distance(written, meant);
    let is_close = match a.len().max(b.len()) {
        9.. => slips <= 2,
        5.. => slips == 1,
        // Another letter makes another short word, as with `not` and `now`, or `last` and `list`.
        longest => slips == 1 && (longest == 4 && a.len() != b.len() || has_same_letters(a, b)),
    };
    is_close.then_some(slips)
}

/// Whether two names differ only in the order of their letters, or in doubling one.
fn has_same_letters(mut a: Vec<char>, mut b: Vec<char>) -> bool {
    for letters in [&mut a, &mut b] {
        letters.sort_unstable();
        letters.dedup();
    }
    a == b && a.len() > 1
}

#[cfg(test)]
mod tests {
    use super::slips_between;

    #[test]
    fn only_close_names_are_guessed() {
        let close = "nll nl, nto not, sze size, wrte write, lenght length, isList is_list, \
            atom_lenth atom_length, asertzz_fact assertz_fact";
        let far = "not now, last list, tab tag, p q, go1 go2, add ad2, nth0 nth1, min_list max_list, \
            get_char put_char, atom_chars atom_codes, =@= =:=, writeln write, sumlist sublists";
        for (pairs, is_close) in [(close, true), (far, false)] {
            for (written, meant) in pairs.split(", ").filter_map(|pair| pair.split_once(' ')) {
                assert_eq!(slips_between(written, meant).is_some(), is_close, "{written} {meant}");
            }
        }
    }
}
