:- module(lib, [show/1], [hiord]).
:- meta_predicate show(pred(1)).
show(G) :- call(G, X), write(X), nl.
