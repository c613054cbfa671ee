% A closure that came through a facade must not run its owner's private predicate under maplist/2.
:- module(main, [main/0], []).
:- use_module(facade).
:- use_module(library(hiordlib)).
main :- fetch(C), catch(maplist(C, [secret]), error(E, _), (functor(E, N, _), write(N), nl)).
