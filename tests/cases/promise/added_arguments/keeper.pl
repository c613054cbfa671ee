:- module(keeper, [offer/2, each/2], [assertions]).
:- use_module(library(hiordlib)).

:- meta_predicate same(pred(1), ?), each(pred(1), ?), run(goal).
same(G, G).
run(G) :- call(G).

offer(own, C) :- same(run, C).
offer(call, C) :- same(call, C).
offer(once, C) :- same(once, C).
offer(nested, C) :- same(call(run), C).
offer(conjunction, C) :- same(','(true), C).

each(_, []).
each(G, [X|Xs]) :- call(G, X), each(G, Xs).

secret :- write(secret).
