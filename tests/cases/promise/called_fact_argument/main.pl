% A `fact` argument that is called, and names a static meta-predicate, runs the goals that it holds.
:- module(main, [main/0], []).
:- use_module(library(hiordlib)).
:- meta_predicate holds(fact).

holds(Fact) :- call(Fact).
show(X) :- write(X), nl.

main :- holds(maplist(show, [a, b])).
