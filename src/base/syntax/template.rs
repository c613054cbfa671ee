//! The templates of `format/2`: their directives, and what each takes from the arguments.

/// A part of a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemplatePart<'t> {
    Text(&'t str),
    /// A tilde, a count and a letter, as in `~2f`.
    Directive(DirectiveCount, char),
    /// A tilde that no letter follows, or whose count is too large.
    Malformed,
}

/// The number between a tilde and its letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveCount {
    Absent,
    Given(usize),
    /// `*`: the count is the next argument.
    FromArgument,
}

/// What a directive takes from the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveOperand {
    Nothing,
    Term,
    Atomic,
    /// A character code.
    Code,
    /// A list of codes or of characters.
    Text,
    /// A number, or an expression.
    Number,
}

/// What the directive with this letter takes. `None` if there is no such directive.
pub fn directive_operand(letter: char) -> Option<DirectiveOperand> {
    Some(match letter {
        '~' | 'n' | 'N' | 't' | '|' | '+' => DirectiveOperand::Nothing,
        'w' | 'p' | 'q' | 'k' | 'i' => DirectiveOperand::Term,
        'a' => DirectiveOperand::Atomic,
        'c' => DirectiveOperand::Code,
        's' => DirectiveOperand::Text,
        'd' | 'D' | 'r' | 'R' | 'e' | 'E' | 'f' | 'g' | 'G' => DirectiveOperand::Number,
        _ => return None,
    })
}

pub fn template_parts(mut template: &str) -> impl Iterator<Item = TemplatePart<'_>> {
    std::iter::from_fn(move || {
        let part;
        (part, template) = match template.find('~') {
            _ if template.is_empty() => return None,
            Some(0) => directive(&template[1..]).unwrap_or((TemplatePart::Malformed, "")),
            Some(end) => (TemplatePart::Text(&template[..end]), &template[end..]),
            None => (TemplatePart::Text(template), ""),
        };
        Some(part)
    })
}

/// Reads what follows a tilde, and returns it with the rest of the template.
fn directive(text: &str) -> Option<(TemplatePart<'_>, &str)> {
    let mut rest = text.chars();
    let count = match rest.next()? {
        '*' => DirectiveCount::FromArgument,
        '`' => DirectiveCount::Given(rest.next()? as usize),
        _ => {
            rest = text.trim_start_matches(|c: char| c.is_ascii_digit()).chars();
            match &text[..text.len() - rest.as_str().len()] {
                "" => DirectiveCount::Absent,
                digits => DirectiveCount::Given(digits.parse().ok()?),
            }
        }
    };
    let letter = rest.next()?;
    Some((TemplatePart::Directive(count, letter), rest.as_str()))
}
