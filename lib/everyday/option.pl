% Lists of options, each written Name(Value) or Name=Value.
:- module(option, [option/2, option/3], [assertions]).
:- use_module(library(error), [must_be/2]).

% Option unifies with the first option of its name.
:- pred option(Option, Options) : (nonvar(Option), list(Options)).
option(Option, Options) :- first_named(Option, Options, Found), Option = Found.

% If there is no option of that name, the first argument of Option is Default.
:- pred option(Option, Options, _) : (nonvar(Option), list(Options)).
option(Option, Options, Default) :-
    ( first_named(Option, Options, Found) -> Option = Found ; arg(1, Option, Default) ).

first_named(Option, Options, Found) :-
    must_be(list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   member(Found, Options) -> true
    ;   Arity =:= 1, member(Name=Value, Options) -> arg(1, Found, Value)
    ).
