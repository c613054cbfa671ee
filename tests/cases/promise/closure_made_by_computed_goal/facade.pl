:- module(facade, [fetch/1], []).
:- use_module(keeper).
fetch(C) :- handle(C).
