% char_conversion/2, and what it does to read/1.
:- module(conversions, [main/0]).
:- use_module(library(stream_utils)).
:- include(harness).

% Reads all the terms of a text, under conversions that are taken back afterwards.
converted(Pairs, Text, Terms) :-
    string_to_file(Text, 'in.txt'),
    forall(member(From-To, Pairs), char_conversion(From, To)),
    open('in.txt', read, Stream), terms(Stream, Terms), close(Stream),
    forall(member(From-_, Pairs), char_conversion(From, From)).

terms(Stream, Terms) :-
    read_term(Stream, Term, []),
    ( Term == end_of_file -> Terms = [] ; Terms = [Term|Rest], terms(Stream, Rest) ).

case(current_prolog_flag(char_conversion, V), V = [on]).
case(converted([x-y], "x('x', \"x\", 0'x, x).", T), T = [[y(x, [120], 120, y)]]).
case(converted([x-y, y-x], "x(y).", T), T = [[y(x)]]).
case(converted([x-y], "f('\\x41\\', x, 'x''x', '\\'x', 0''', x).", T), T = [[f('A', y, 'x''x', '''x', 39, y)]]).
case(converted([x-y], "% it's\nf(x, /* \" */ x, 'x').", T), T = [[f(y, y, x)]]).
case(converted([x-f], "f(16'x, x, '0', x).", T), T = [[f(15, f, '0', f)]]).
case(converted([(&)-(',')], "a & b.", T), T = [[(a, b)]]).
case(converted(['。'-'.', 'é'-e, a-'ä'], "é。 a。\nb.", T), T = [[e, 'ä', b]]).
case(converted(['.'-(+), ! - '.'], "a. b! c!", T), T = [[a+b, c]]).
case(converted(['%'-(+)], "'%'%1. a.", T), T = [['%'+1, a]]).
case(converted(['«'-'''', b-c], "«b. «b'. b.", T), T = [['b. «b', c]]).
case(converted([x-'X'], "f(x, X).", T), T = [[f(A, A)]]).
case(( set_prolog_flag(char_conversion, off), converted([x-y], "x.", T), set_prolog_flag(char_conversion, on) ), T = [[x]]).
case(( char_conversion(a, b), findall(C, current_char_conversion(C, b), L), char_conversion(a, a) ), L = [[a, b]]).
case(current_char_conversion(a, C), C = [a]).
case(char_conversion(_, a), error(instantiation_error)).
case(char_conversion(ab, a), error(representation_error(character))).
case(char_conversion(a, 1), error(representation_error(character))).
case(current_char_conversion(1, _), error(type_error(character, 1))).
