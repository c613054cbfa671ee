% A goal that is added to a closure from a computed goal has its precondition checked.
:- module(main, [main/0], []).
:- use_module(facade).
:- use_module(worker).
main :- fetch(C), catch(use(C), error(E, _), (functor(E, N, _), write(N), nl)).
