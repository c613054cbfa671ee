% A closure of once/1 that a computed goal has made can still be given a client's goal.
:- module(main, [main/0], []).
:- use_module(facade).
:- use_module(worker).
main :- fetch(C), use(C).
