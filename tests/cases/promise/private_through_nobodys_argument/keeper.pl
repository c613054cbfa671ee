:- module(keeper, [handle/1], []).
:- meta_predicate same(pred(1), ?).
same(G, G).
handle(C) :- same(once, C).
secret :- write(keeper_secret), nl.
