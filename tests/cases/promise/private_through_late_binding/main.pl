% A meta-argument that is bound to another module's closure after the call must not reach its private predicate.
:- module(main, [main/0], [hiord]).
:- use_module(keeper).
:- use_module(library(hiordlib)).
:- meta_predicate each(pred(1), ?).
each(G, V) :- handle(V), maplist(G, [secret]).
main :- catch(each(V, V), error(E, _), (functor(E, N, _), write(N), nl)).
