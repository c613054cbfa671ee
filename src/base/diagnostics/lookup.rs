//! Finds a rule by the code that a user wrote.

use super::Rule;

/// Finds the rule with this code. If there is none, the error suggests the nearest code.
pub fn find_rule<'a>(rules: &[&'a Rule], code: &str) -> Result<&'a Rule, String> {
    let distance = |rule: &Rule| strsim::damerau_levenshtein(rule.code, code);
    match rules.iter().min_by_key(|rule| distance(rule)) {
        Some(rule) if rule.code == code => Ok(rule),
        Some(rule) if distance(rule) <= code.len() / 2 => {
            Err(format!("no diagnostic has the code `{code}`; did you mean `{}`?", rule.code))
        }
        _ => Err(format!("no diagnostic has the code `{code}`")),
    }
}
