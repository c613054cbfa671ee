//! Generates goals. Each fills a template with fitting arguments, of which at most one is replaced
//! by a bad one: ISO leaves open which error a goal with several faults raises.

use fastrand::Rng;

/// The templates of goals, one to a line. `<kind>` is a term of that kind, and `<?kind>` is more
/// often a variable.
const TEMPLATES: &str = r"
    atom_length(<atom>, <?int>)
    atom_codes(<atom>, <?codes>)
    atom_codes(_, <codes>)
    atom_chars(<atom>, <?chars>)
    atom_chars(_, <chars>)
    char_code(<char>, <?code>)
    char_code(_, <code>)
    number_codes(<number>, _)
    number_chars(<number>, _)
    number_codes(_, <codes>)
    atom_chars(<numeral>, Chars), number_chars(_, Chars)
    atom_concat(<atom>, <atom>, <?atom>)
    atom_concat(<?atom>, <?atom>, <atom>)
    sub_atom(<atom>, <?int>, <?int>, <?int>, <?atom>)
    functor(<term>, <?atom>, <?int>)
    functor(_, <atom>, <int>)
    arg(<int>, f(<term>, <term>), <?pattern>)
    arg(1, <term>, _)
    <term> =.. <?list>
    _ =.. [<atom>|<list>]
    copy_term(<term>, <?pattern>)
    term_variables(<term>, <?list>)
    unify_with_occurs_check(<term>, <term>)
    subsumes_term(<term>, <term>)
    <ground> = <term>
    <ground> \= <term>
    <term> == <term>
    <ground> @< <ground>
    compare(<?order>, <ground>, <ground>)
    sort(<list>, <?list>)
    keysort(<pairs>, <?pairs>)
    call(<test>, <term>)
    _ is <expression>
    _ is <expression>
    _ is <expression>
    call(<comparison>, <expression>, <expression>)
    call(<goal>)
    \+ <goal>
    once(<goal>)
    catch(<goal>, <term>, true)
    findall(<term>, <goal>, <?list>)
    bagof(X, <query>, <?list>)
    setof(X, <query>, <?list>)
    on_database(assertz(<clause>), _)
    on_database(asserta(<clause>), _)
    on_database(retract(<clause>), _)
    on_database(retractall(<head>), _)
    on_database(clause(<head>, _), _)
    current_predicate(row / <?int>)
    abolish(<indicator>)
    current_prolog_flag(<flag>, _)
    set_prolog_flag(<flag>, <ground>)
    with_op(<priority>, <specifier>, <operator>, _)
    current_op(<?priority>, <?specifier>, <known>)
    on_streams(<atom>, (call(<getter>, <stream>, <?item>), call(<getter>, in, _)), _)
    on_streams(<atom>, call(<putter>, <stream>, <item>), _)
    on_streams(<atom>, call(<control>, <stream>), _)
    on_streams(<atom>, stream_property(in, <property>), _)
    on_streams('', open('in.txt', <mode>, _, [alias(other), <opening>]), _)
    on_streams('', close(in, [<closing>]), _)
    on_streams('f(X, Y, _, X). ', read_term(<stream>, _, [<reading>]), _)
    writes(write_term(out, <ground>, [<writing>]), _)
    writes(writeq(out, <printable>), _)
    writes(write(out, <printable>), _)
    writes(write_canonical(out, <printable>), _)
    reads_back([], <printable>, _)
    reads_back([ignore_ops(true)], <printable>, _)
    reads(<text>, _)
    reads(<text>, _)
";

/// The choices for each kind, between ` | `. The first is the simplest, and ends a deep term.
const KINDS: &[(&str, &str)] = &[
    ("atom", r"a | b | ab | abc | abab | '' | 'A b' | '1' | 'it''s' | 'a\nb' | {} | (+)"),
    ("int", "0 | 1 | 2 | 3 | 7 | -1 | -4"),
    ("float", "1.5 | 0.0 | 2.0 | -0.25 | -3.5 | 1.0e10"),
    ("number", "1 | <int> | <int> | <float>"),
    ("char", "a | b | '1' | ' ' | 'A'"),
    ("code", "97 | 98 | 49 | 32 | 45"),
    ("chars", "[] | [<char>|<chars>] | [<char>|<chars>] | [a, b]"),
    ("codes", "[] | [<code>|<codes>] | [<code>|<codes>] | [97, 98]"),
    ("ground", "a | <atom> | <number> | f(<ground>) | g(<ground>, <ground>) | [<ground>]"),
    ("term", "X | Y | <ground> | f(<term>) | g(<term>, <term>) | [<term>|<term>]"),
    // Its variables occur nowhere else, so unifying with it makes no cycle.
    ("pattern", "_ | <ground> | f(<pattern>) | g(<pattern>, <pattern>)"),
    ("list", "[] | [<ground>|<list>] | [<ground>|<list>] | [b, a, b]"),
    ("pairs", "[] | [<ground> - <int>|<pairs>] | [b-1, a-2, b-0]"),
    ("order", "(<) | (=) | (>)"),
    (
        "test",
        "var | nonvar | atom | number | integer | float | atomic | compound | callable | ground",
    ),
    ("comparison", r"(<) | (=<) | (>) | (>=) | (=:=) | (=\=)"),
    (
        "expression",
        "2 | <number> | <number> | <unary>(<expression>) | <binary>(<expression>, <number>)",
    ),
    (
        "unary",
        r"- | + | \ | abs | sign | float | truncate | round | ceiling | floor | sqrt | sin | cos | atan | exp | log | tan | asin | acos | float_integer_part | float_fractional_part",
    ),
    (
        "binary",
        r"+ | - | * | / | // | mod | rem | div | min | max | ** | ^ | >> | << | /\ | \/ | xor | atan2",
    ),
    (
        "goal",
        r"true | fail | ! | row(X, Y, _) | X = <ground> | throw(<ground>) | (<goal>, <goal>) | (<goal> ; <goal>) | (<goal> -> <goal> ; <goal>) | (<goal> -> <goal>) | (\+ <goal>) | call(<goal>)",
    ),
    (
        "query",
        "row(X, Y, x) | Z^row(X, Y, Z) | Y^Z^row(X, Y, Z) | Y^row(Y, X, _) | row(X, c, _) | (X = 2 ; X = 1 ; X = 2)",
    ),
    ("head", "fact(_) | fact(<ground>) | rule(_, <int>) | atom(_)"),
    ("clause", "fact(b) | <head> | (<head> :- <body>)"),
    ("body", "true | fact(_) | Y | (fact(Y), fact(_)) | (fact(Y) ; 1) | 7"),
    ("indicator", "none/1 | none/(-1) | none/a | 1/1 | _/1 | none/_ | atom/1 | none"),
    ("flag", "integer_rounding_function | max_arity | bounded | none"),
    ("priority", "200 | 0 | 700 | 400 | 1200 | 1201 | -1"),
    ("specifier", "xfx | xfy | yfx | fy | fx | xf | yf | yfy"),
    ("operator", "spare | [spare] | [spare, _] | [spare, 1] | ',' | [spare|_]"),
    ("known", "mod | (=) | (**) | (:-) | (-) | ',' | div | spare"),
    ("stream", "in | in | out | out | bytes_in | bytes_out | none"),
    ("getter", "get_char | peek_char | get_code | peek_code | get_byte | peek_byte"),
    ("putter", "put_char | put_code | put_byte | write | writeq"),
    ("item", "a | 97 | -1 | 256 | ab | end_of_file"),
    ("control", "nl | flush_output | at_end_of_stream | close | current_input | current_output"),
    (
        "property",
        "mode(_) | alias(_) | input | output | type(_) | eof_action(_) | end_of_stream(_) | none",
    ),
    ("mode", "read | append | none"),
    (
        "opening",
        "type(binary) | type(none) | eof_action(eof_code) | reposition(false) | alias(in) | type(_)",
    ),
    ("closing", "force(true) | force(false) | force(none)"),
    ("reading", "variables(_) | variable_names(_) | singletons(_) | none(_)"),
    ("writing", "quoted(true) | ignore_ops(true) | numbervars(true) | quoted(none) | quoted(_)"),
    (
        "printable",
        "a | <atom> | <int> | 1.5 | (<symbol>) | '$VAR'(<int>) | {<printable>} | [<printable>|<printable>] | <symbol>(<printable>) | <symbol>(<printable>, <printable>) | <symbol>(<printable>, <printable>)",
    ),
    ("symbol", r"- | + | * | ^ | ** | = | :- | ',' | ; | -> | \+ | mod | is | f"),
    (
        "numeral",
        r"'1' | '-1' | '+1' | '- 1' | ' 1' | '1 ' | '0x1f' | '0b2' | '0''a' | '1.0e3' | '1e3' | '1.' | '.5' | '1.5x' | '/**/1' | '' | '--1' | '007'",
    ),
];

/// Pieces of text for the reader, between ` ¦ `.
const TOKENS: &str = r#"a ¦ b ¦ f( ¦ X ¦ _ ¦ 1 ¦ 2.5 ¦ 0'a ¦ 0''' ¦ 0x1f ¦ 'q r' ¦ '\n' ¦ '\x41\' ¦ '\z' ¦ "s" ¦ ( ¦ ) ¦ ) ¦ [ ¦ ] ¦ [] ¦ { ¦ } ¦ , ¦ | ¦ - ¦ - ¦ + ¦ * ¦ ^ ¦ = ¦ \+ ¦ :- ¦ ; ¦ -> ¦ mod ¦ /* c */ ¦ (a) ¦ f(a)"#;

const BAD_ARGUMENTS: &[&str] =
    &["_", "1", "-1", "1.5", "foo", "f(x)", "[a|_]", "[a|b]", "[_]", "[1.5]", "[foo]"];

pub fn generate(rng: &mut Rng) -> String {
    let templates: Vec<&str> = TEMPLATES.trim().lines().map(str::trim).collect();
    let template = pick(rng, &templates);
    let holes = template.matches('<').count();
    let bad_hole = (rng.u8(..3) == 0).then(|| rng.usize(..holes.max(1)));
    fill(rng, template, bad_hole, 0)
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn fill(rng: &mut Rng, mut template: &str, bad_hole: Option<usize>, depth: usize) -> String {
    let mut text = String::new();
    let mut index = 0;
    while let Some((before, hole, after)) = next_hole(template) {
        text.push_str(before);
        let kind = hole.trim_start_matches('?');
        if kind == "text" {
            text.push_str(&random_tokens(rng));
        } else if bad_hole == Some(index) {
            text.push_str(&format!("({})", pick(rng, BAD_ARGUMENTS)));
        } else if hole != kind && rng.u8(..4) > 0 {
            text.push('_');
        } else {
            let (_, choices) = KINDS.iter().find(|(name, _)| *name == kind).expect("a known kind");
            let choices: Vec<&str> = choices.split(" | ").collect();
            let choice = if depth > 3 { choices[0] } else { pick(rng, &choices) };
            text.push_str(&fill(rng, choice, None, depth + 1));
        }
        (template, index) = (after, index + 1);
    }
    text + template
}

fn next_hole(template: &str) -> Option<(&str, &str, &str)> {
    let starts_name = |rest: &str| rest.starts_with(|c: char| c == '?' || c.is_ascii_lowercase());
    let (start, _) =
        template.match_indices('<').find(|(at, _)| starts_name(&template[at + 1..]))?;
    let (hole, after) = template[start + 1..].split_once('>')?;
    Some((&template[..start], hole, after))
}

/// A quoted atom that holds a few tokens and a full stop.
fn random_tokens(rng: &mut Rng) -> String {
    let tokens: Vec<&str> = TOKENS.split(" ¦ ").collect();
    let mut text = String::new();
    for _ in 0..rng.usize(1..6) {
        text.push_str(pick(rng, &tokens));
        text.push_str(pick(rng, &["", " ", " "]));
    }
    format!("'{} .\\n'", text.replace('\\', "\\\\").replace('\'', "''"))
}
