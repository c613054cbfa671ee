:- module(keeper, [handle/2, settle/1], []).
:- meta_predicate same(pred(1), ?).
same(G, C) :- C = G.
handle(C, name(V)) :- same(V, C).
settle(name(once)).
