% Grammar rules for blanks, numbers and stretches of text, over lists of codes.
:- module(basics, [
    blank/2, blanks/2, white/2, whites/2, nonblank/3, nonblanks/3, digit/3, digits/3,
    integer/3, number/3, string/3, string_without/4, eos/2, eol/2, remainder/3
], [assertions, dcg]).
:- use_module(library(ctypes)).
:- use_module(library(lists), [append/3]).

blank --> code_of(space, _).

blanks --> longest(space, _).

% A space or a tab.
white --> code_of(white, _).

whites --> longest(white, _).

:- pred nonblank(Code, _, _) => int(Code).
nonblank(Code) --> code_of(graph, Code).

:- pred nonblanks(Codes, _, _) => string(Codes).
nonblanks(Codes) --> longest(graph, Codes).

:- pred digit(Code, _, _) => int(Code).
digit(Code) --> code_of(digit, Code).

:- pred digits(Codes, _, _) => string(Codes).
digits(Codes) --> longest(digit, Codes).

code_of(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

longest(Type, Codes) -->
    ( code_of(Type, Code) -> { Codes = [Code|More] }, longest(Type, More) ; { Codes = [] } ).

% Reads an integer with an optional sign, or writes one if the text is unbound.
:- pred integer(Integer, _, _) => int(Integer).
integer(Integer, Text, Rest) :-
    (   integer(Integer), var(Text) -> written(Integer, Text, Rest)
    ;   signed(Codes, [], Text, Rest), number_codes(Read, Codes), Integer = Read
    ).

% As integer//1, with an optional fraction and exponent.
:- pred number(Number, _, _) => num(Number).
number(Number, Text, Rest) :-
    (   number(Number), var(Text) -> written(Number, Text, Rest)
    ;   numeral(Codes, Text, Rest), number_codes(Read, Codes), Number = Read
    ).

written(Number, Text, Rest) :- number_codes(Number, Codes), append(Codes, Rest, Text).

numeral(Codes) -->
    signed(Codes, AfterWhole),
    (   ".", some_digits(Fraction, AfterFraction)
    ->  { AfterWhole = [0'.|Fraction] },
        ( exponent(AfterFraction) -> [] ; { AfterFraction = [] } )
    ;   exponent(Exponent) -> { AfterWhole = [0'., 0'0|Exponent] }
    ;   { AfterWhole = [] }
    ).

exponent([0'e|Codes]) --> ( "e" -> [] ; "E" ), signed(Codes, []).

signed(Codes, Tail) -->
    ( "-" -> { Codes = [0'-|Digits] } ; "+" -> { Codes = Digits } ; { Codes = Digits } ),
    some_digits(Digits, Tail).

some_digits([First|Codes], Tail) --> digit(First), digits(More), { append(More, Tail, Codes) }.

% Any stretch of the text, the shortest first.
:- pred string(Codes, _, _) => list(Codes).
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

% The longest stretch that has none of the codes in Ends.
:- pred string_without(Ends, Codes, _, _) : list(Ends) => list(Codes).
string_without(Ends, Codes) -->
    (   [Code], { \+ member(Code, Ends) }
    ->  { Codes = [Code|More] }, string_without(Ends, More)
    ;   { Codes = [] }
    ).

eos([], []).

% The end of a line, or of the text.
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

remainder(Rest, Rest, []).
