:- module(facade, [fetch/2], []).
:- use_module(keeper).
:- use_module(maker).
fetch(Work, Once) :- make(Work), handle(Once).
