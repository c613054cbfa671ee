//! Which names are one slip of the fingers apart, and what kind of slip that is.

use rustc_hash::FxHashMap;

use crate::base::Name;

/// The longest name that is compared with others. Longer atoms are sentences.
const MAX_LENGTH: usize = 48;

/// How one name differs from another. The kinds that are least often meant come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    /// Two neighbours are swapped: `cricle`.
    Transposition,
    /// A letter is doubled, or a double one is single: `stoped`.
    Doubling,
    /// Only capitals and underscores differ: `leftChild` and `left_child`.
    Style,
    /// A letter inside the name is added or left out: `cirle`.
    Inside,
    /// One letter is replaced: `sircle`.
    Substitution,
    /// The first or the last letter is added or left out: `circl`, but also `writeq`.
    Affix,
    /// A digit or the `s` of a plural differs, as in the names of a series.
    Series,
}

/// Finds the names near a given one without comparing it with all of them: two near names are equal
/// once at most one character is dropped from each.
#[derive(Default)]
pub struct NearNames(FxHashMap<String, Vec<Name>>);

impl NearNames {
    pub fn add(&mut self, name: Name) {
        for key in keys(name) {
            self.0.entry(key).or_default().push(name);
        }
    }

    /// At most `limit` names under each key are looked at: more than that make a series.
    pub fn near(&self, name: Name, limit: usize) -> Vec<(Name, Difference)> {
        let groups = keys(name).into_iter().filter_map(|key| self.0.get(&key));
        let others = groups.flat_map(|names| names.iter().take(limit));
        let mut near: Vec<_> = others
            .filter_map(|&other| Some((other, difference(name.as_str(), other.as_str())?)))
            .collect();
        near.sort();
        near.dedup();
        near
    }
}

/// Whether the name is a word, and not an operator or a piece of text.
pub fn is_word(name: Name) -> bool {
    let name = name.as_str();
    name.len() <= MAX_LENGTH
        && name.contains(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn plain(name: &str) -> String {
    name.chars().filter(|&c| c != '_').flat_map(char::to_lowercase).collect()
}

fn keys(name: Name) -> Vec<String> {
    let name = plain(name.as_str());
    let without = |(at, c): (usize, char)| format!("{}{}", &name[..at], &name[at + c.len_utf8()..]);
    let mut keys: Vec<String> = name.char_indices().map(without).collect();
    keys.dedup();
    keys.push(name);
    keys
}

fn difference(one: &str, other: &str) -> Option<Difference> {
    if one == other {
        return None;
    } else if plain(one) == plain(other) {
        return Some(Difference::Style);
    }
    let [mut short, mut long]: [Vec<char>; 2] = [one, other].map(|it| it.chars().collect());
    if short.len() > long.len() {
        std::mem::swap(&mut short, &mut long);
    }
    let at = short.iter().zip(&long).take_while(|(a, b)| a == b).count();
    let has_digit = [&short, &long].iter().any(|it| it.get(at).is_some_and(char::is_ascii_digit));
    Some(match (&short[at..], &long[at..]) {
        (rest, [extra, more @ ..]) if rest == more => match extra {
            _ if extra.is_ascii_digit() => Difference::Series,
            _ if at > 0 && long[at - 1] == *extra => Difference::Doubling,
            's' if more.is_empty() => Difference::Series,
            _ if at == 0 || more.is_empty() => Difference::Affix,
            _ => Difference::Inside,
        },
        ([_, rest @ ..], [_, more @ ..]) if rest == more && has_digit => Difference::Series,
        ([_, rest @ ..], [_, more @ ..]) if rest == more => Difference::Substitution,
        ([a, b, rest @ ..], [c, d, more @ ..]) if (a, b, rest) == (d, c, more) => {
            if a.is_ascii_digit() && b.is_ascii_digit() {
                Difference::Series
            } else {
                Difference::Transposition
            }
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_difference_is_found_from_both_sides() {
        let pairs = [
            ("circle", "cricle", Some(Difference::Transposition)),
            ("stopped", "stoped", Some(Difference::Doubling)),
            ("left_child", "leftChild", Some(Difference::Style)),
            ("circle", "cirle", Some(Difference::Inside)),
            ("größe", "grüße", Some(Difference::Substitution)),
            ("write", "writeq", Some(Difference::Affix)),
            ("reg1", "reg2", Some(Difference::Series)),
            ("edge", "edges", Some(Difference::Series)),
            ("min", "max", None),
            ("abc", "bca", None),
        ];
        for (one, other, expected) in pairs {
            for (known, asked) in [(one, other), (other, one)] {
                let mut names = NearNames::default();
                names.add(Name::new(known));
                let found = names.near(Name::new(asked), 1).pop().map(|(_, it)| it);
                assert_eq!(found, expected, "{known} and {asked}");
            }
        }
    }
}
