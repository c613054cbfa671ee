//! Random sentences for the comparison of readers. Many are wrong, which both must notice.

use fastrand::Rng;

/// Operators of every type, some with two roles, and the two block operators.
const DECLARATIONS: [&str; 3] = [
    "",
    ":- op(200, xf, xf), op(500, yf, yf), op(500, fy, fy), op(500, fx, fx), op(500, xfy, xfy).
     :- op(700, xfx, both), op(300, yf, both), op(700, xfx, 'a b'), op(0, xfx, as).
     :- set_prolog_flag(double_quotes, codes), set_prolog_flag(back_quotes, string).\n",
    ":- op(100, yf, []), op(150, xfy, {}), op(200, fy, {}), op(200, xf, xf).
     :- set_prolog_flag(double_quotes, chars), set_prolog_flag(back_quotes, chars).\n",
];

const LEAVES: &str = r#"a b X Y _ 1 -1 2.5 [] '[]' {} ! 'a_b' '-' ',' '|' "s" `c` f() t{}"#;
const OPERATORS: &str =
    r"- + \+ = * ^ : , | ; -> :- => dynamic table $ as xf yf fy fx xfy both mod";

/// Pieces of numbers, of quoted text and of names, which are joined without layout. A letter
/// guards each escaped quote, whose backslash would otherwise close a numeric escape before it.
const NUMBER_PIECES: &str = "0 1 7 16 1.0 1.5 _ _0 e E e+ e- r Inf NaN 0x 0b 0o f a .5 00";
const TEXT_PIECES: &str =
    r#"a 1 8 é \\ \n \e \s \z \d \x41 \x41\ \101 \0\ \u00e9 \U0001F600 \c z\` z\" z\' % /* ."#;
const CHARACTERS: &str = r#"a é ' '' " ` % . ( \\ \n \s \z \c \' \x41 \x41\ \101 \u00e9"#;
const NAME_PIECES: &str = "a A _ 1 é É ß 日 ǅ ² ½ · → € ¬ × « Ⓐ ١ ٢ + ª µ \u{301} \u{a0} \u{2003}";

/// The texts of some files, which have `count` sentences in all.
pub fn generate(rng: &mut Rng, count: usize) -> impl Iterator<Item = String> {
    DECLARATIONS.into_iter().map(move |declarations| {
        let sentences = (0..count / DECLARATIONS.len()).map(|_| sentence(rng) + " .\n");
        std::iter::once(declarations.to_owned()).chain(sentences).collect()
    })
}

fn sentence(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0 => format!("n({}{})", rng.u8(..3), pieces(rng, NUMBER_PIECES)),
        1 => {
            let quote = pick(rng, "' \" `");
            format!("q({quote}{} {quote})", pieces(rng, TEXT_PIECES))
        }
        2 => format!("c(0'{} )", pick(rng, CHARACTERS)),
        3 => format!("u({})", pieces(rng, NAME_PIECES)),
        // Wrapped, so that none is a directive.
        _ => format!("t(({}))", terms(rng, 2)),
    }
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(Vec::from_iter(words.split(' '))).expect("a text has at least one piece")
}

fn pieces(rng: &mut Rng, words: &str) -> String {
    (0..rng.u8(1..4)).map(|_| pick(rng, words)).collect()
}

/// Operands and operators, mostly in turn.
fn terms(rng: &mut Rng, depth: u8) -> String {
    let mut text = String::new();
    let mut is_operand = rng.u8(..4) > 0;
    for place in 0..rng.u8(1..5) {
        let word = if is_operand { operand(rng, depth) } else { pick(rng, OPERATORS).into() };
        // Two quotes or bars side by side would leave a token open.
        let may_touch = !word.starts_with(['\'', '|']) && rng.u8(..4) == 0;
        text += if may_touch && place > 0 { "" } else { " " };
        text += &word;
        is_operand ^= rng.u8(..5) > 0;
    }
    text + " "
}

fn operand(rng: &mut Rng, depth: u8) -> String {
    if depth == 0 || rng.u8(..4) > 0 {
        return pick(rng, LEAVES).into();
    }
    let inside = terms(rng, depth - 1);
    match rng.u8(..9) {
        0 => format!("({inside})"),
        1 => format!("[{inside}]"),
        2 => format!("{{{inside}}}"),
        3 => format!("{}({inside})", pick(rng, "f - '[|]' '.' [] {} dynamic")),
        4 => format!("{}{{k:{inside}}}", pick(rng, "t _ X -")),
        5 => format!("_{{{}: 1, {}:{inside}}}", pick(rng, LEAVES), pick(rng, "a 1 z")),
        6 => format!("X.get({inside}).k"),
        7 => format!("{{|q({inside})||some. 'text|}}"),
        _ => format!("/* /* . */ */[a,{inside}| Y]"),
    }
}
