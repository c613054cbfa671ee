% Closures of assertz/1 and once/1, passed to a meta-predicate of the same import cycle.
:- module(main, [main/0, title/1], [hiord, dynamic]).
:- use_module(walk).
:- dynamic fact/1.
title(t).
hello :- write(hello), nl.
main :- each(assertz, [fact(1), fact(2)]), findall(X, fact(X), Xs), write(Xs), nl, each(once, [hello]).
