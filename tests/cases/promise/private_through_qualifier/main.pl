% A qualifier around another module's closure must not let maplist/2 add a private goal to it.
:- module(main, [main/0], [hiord]).
:- use_module(keeper).
:- use_module(library(hiordlib)).
main :- handle(C), catch(maplist(main:C, [secret]), error(E, _), (functor(E, N, _), write(N), nl)).
