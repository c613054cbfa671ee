% Classes of characters, by Unicode's properties.
:- module(ctypes, [char_type/2, code_type/2], [assertions]).
:- use_module(library(error)).

% Char is of Type. Either may be unbound. A character inside Type, as in upper(Lower), is an atom.
:- pred char_type(Char, Type) => (constant(Char), gnd(Type)).
char_type(Char, Type) :- typed(char, Char, Type).

% As char_type/2, but the characters that it gives are codes.
:- pred code_type(Code, Type) => (constant(Code), gnd(Type)).
code_type(Code, Type) :- typed(code, Code, Type).

typed(Form, Character, Type) :-
    (   nonvar(Type), \+ is_class(Type) -> type_error(char_type, Type)
    ;   nonvar(Character)
    ->  code_of(Character, Code),
        ( var(Type) -> has_class(Type, Code, Form) ; has_class(Type, Code, Form) -> true )
    ;   var(Type) -> instantiation_error(Type)
    ;   determined(Type, Code) -> in_form(Form, Code, Character)
    ;   candidate(Type, Code), once(has_class(Type, Code, Form)), in_form(Form, Code, Character)
    ).

is_class(Type) :-
    member(Type, [
        alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, lower, upper, punct, graph,
        print, end_of_line, newline, period, quote, paren,
        digit(_), xdigit(_), lower(_), upper(_), to_lower(_), to_upper(_)
    ]).

% The only character that can be of this type.
determined(to_lower(Other), Code) :-
    nonvar(Other), code_of(Other, Given), '$character'(Given, _, Code, _).
determined(to_upper(Other), Code) :-
    nonvar(Other), code_of(Other, Given), '$character'(Given, _, _, Code).
determined(digit(Weight), Code) :- digit_code(Weight, 10, Code).
determined(xdigit(Weight), Code) :- digit_code(Weight, 16, Code).

digit_code(Weight, Radix, Code) :-
    integer(Weight), Weight >= 0, Weight < Radix,
    ( Weight < 10 -> Code is 0'0 + Weight ; Code is 0'a + Weight - 10 ).

candidate(Type, Code) :-
    (   member(Type, [
            ascii, white, digit, end_of_line, newline, period, quote, paren, digit(_), xdigit(_)
        ])
    ->  between(0, 127, Code)
    ;   ( between(0, 0xd7ff, Code) ; between(0xe000, 0x10ffff, Code) )
    ).

has_class(alnum, Code, _) :-
    '$character'(Code, Class, _, _), member(Class, [lower, upper, letter, digit]).
has_class(alpha, Code, _) :- '$character'(Code, Class, _, _), member(Class, [lower, upper, letter]).
has_class(csym, Code, Form) :- ( Code =:= 0'_ -> true ; has_class(alnum, Code, Form) ).
has_class(csymf, Code, Form) :- ( Code =:= 0'_ -> true ; has_class(alpha, Code, Form) ).
has_class(ascii, Code, _) :- Code < 128.
has_class(white, Code, _) :- member(Code, " \t").
has_class(cntrl, Code, _) :- ( Code < 32 -> true ; Code >= 127, Code < 160 ).
has_class(digit, Code, _) :- between(0'0, 0'9, Code).
has_class(space, Code, _) :- '$character'(Code, space, _, _).
has_class(lower, Code, _) :- '$character'(Code, lower, _, _).
has_class(upper, Code, _) :- '$character'(Code, upper, _, _).
has_class(punct, Code, _) :- '$character'(Code, symbol, _, _).
has_class(graph, Code, Form) :- \+ has_class(space, Code, Form), \+ has_class(cntrl, Code, Form).
has_class(print, Code, Form) :- \+ has_class(cntrl, Code, Form).
has_class(end_of_line, Code, _) :- between(10, 13, Code).
has_class(newline, 10, _).
has_class(period, Code, _) :- member(Code, ".?!").
has_class(quote, Code, _) :- member(Code, "'\"`").
has_class(paren, Code, _) :- member(Code, "()[]{}").
has_class(digit(Weight), Code, _) :- between(0'0, 0'9, Code), Value is Code - 0'0, Weight = Value.
has_class(xdigit(Weight), Code, Form) :-
    (   between(0'0, 0'9, Code) -> has_class(digit(Weight), Code, Form)
    ;   '$character'(Code, _, Lower, _), between(0'a, 0'f, Lower),
        Value is Lower - 0'a + 10, Weight = Value
    ).
has_class(lower(Upper), Code, Form) :-
    '$character'(Code, lower, _, Other), is_code(Form, Other, Upper).
has_class(upper(Lower), Code, Form) :-
    '$character'(Code, upper, Other, _), is_code(Form, Other, Lower).
has_class(to_lower(Upper), Code, Form) :-
    '$character'(Code, _, _, Other), is_code(Form, Other, Upper).
has_class(to_upper(Lower), Code, Form) :-
    '$character'(Code, _, Other, _), is_code(Form, Other, Lower).

is_code(Form, Code, Character) :-
    ( var(Character) -> in_form(Form, Code, Character) ; code_of(Character, Code) ).

in_form(code, Code, Code).
in_form(char, Code, Char) :- char_code(Char, Code).

code_of(Character, Code) :-
    (   is_of_type(code, Character) -> Code = Character
    ;   is_of_type(char, Character) -> char_code(Character, Code)
    ;   type_error(character, Character)
    ).
