% A closure of once/1 that a computed goal has made takes goals like any other. This module
% is no client of its maker, so a goal that is added on its behalf is nobody's.
:- module(main, [main/0], []).
:- use_module(facade).
:- use_module(worker).
main :- fetch(C), catch(use(C), error(E, _), (functor(E, N, _), write(N), nl)).
