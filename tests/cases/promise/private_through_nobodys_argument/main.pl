% A closure that is added as nobody's meta-argument must not run its owner's private predicate under maplist/2.
:- module(main, [main/0], []).
:- use_module(facade).
main :- fetch(Map, Once), catch(call(Map, Once, [secret]), error(E, _), (functor(E, N, _), write(N), nl)).
