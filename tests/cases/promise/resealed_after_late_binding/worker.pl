:- module(worker, [work/2], []).
:- use_module(keeper).
:- use_module(library(hiordlib)).
:- meta_predicate work(pred(1), ?), with(pred(1), ?).
work(G, Name) :- settle(Name), with(maplist(G), [secret]).
with(P, X) :- call(P, X).
secret :- write(worker_secret), nl.
