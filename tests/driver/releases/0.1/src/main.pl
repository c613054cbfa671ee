:- module(main, [main/0], [assertions]).
:- use_module(library(one)).
:- use_module(data(two)).

:- pred half(N) : int(N).
half(_).

main :- one, two, half(many), missing.
