//! The numeric directives of `format/2`. Those for floats print as C's `printf` does.

use dashu_int::IBig;

/// No float has a digit other than zero beyond this many decimals.
const MAX_DIGITS: usize = 1100;

/// Formats an integer for `~Nd` and `~ND`: with a point before its last `decimals` digits, and with
/// commas between thousands if `grouped`.
pub fn decimal(value: &IBig, decimals: usize, grouped: bool) -> String {
    let text = value.to_string();
    if decimals == 0 && !grouped {
        return text;
    }
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let mut result = String::from(sign);
    for (index, digit) in whole.char_indices() {
        if grouped && index > 0 && (whole.len() - index).is_multiple_of(3) {
            result.push(',');
        }
        result.push(digit);
    }
    if decimals > 0 { result + "." + fraction } else { result }
}

pub fn float(value: f64, letter: char, precision: usize) -> String {
    let precision = precision.min(MAX_DIGITS);
    let text = match letter.to_ascii_lowercase() {
        _ if value.is_nan() => if value.is_sign_negative() { "-nan" } else { "nan" }.into(),
        _ if value.is_infinite() => value.to_string(),
        'f' => format!("{value:.precision$}"),
        'e' => {
            let (mantissa, exponent) = scientific(value, precision);
            format!("{mantissa}e{exponent:+03}")
        }
        _ => general(value, precision.max(1)),
    };
    if letter.is_ascii_uppercase() { text.to_uppercase() } else { text }
}

fn scientific(value: f64, decimals: usize) -> (String, i64) {
    let text = format!("{value:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').expect("a finite float has an exponent");
    (mantissa.into(), exponent.parse().expect("an exponent is an integer"))
}

fn general(value: f64, significant: usize) -> String {
    fn trimmed(text: &str) -> &str {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
    }
    let (mantissa, exponent) = scientific(value, significant - 1);
    if (-4..significant as i64).contains(&exponent) {
        let decimals = (significant as i64 - 1 - exponent) as usize;
        trimmed(&format!("{value:.decimals$}")).into()
    } else {
        format!("{}e{exponent:+03}", trimmed(&mantissa))
    }
}
