% A goal inside a `fact` argument that is called has its precondition checked.
:- module(main, [main/0], [assertions]).
:- use_module(library(hiordlib)).
:- meta_predicate holds(fact).
holds(Fact) :- call(Fact).
:- pred show(X) : int(X).
show(X) :- write(X), nl.
main :- show(1), catch(holds(maplist(show, [a])), error(E,_), (functor(E,N,_), write(N), nl)).
