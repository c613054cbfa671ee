% A client that the library imports in turn is still a client: the goals that it adds are its own.
:- module(main, [main/0, title/1], [hiord]).
:- use_module(keeper).
:- use_module(library(hiordlib)).
title(t).
mine :- write(mine), nl.
:- meta_predicate try(goal).
try(G) :- catch(G, error(existence_error(_, _), _), (write(refused), nl)).
main :- runner(C), try(call(C, secret)), try(maplist(C, [secret])), try(call(C, mine)).
