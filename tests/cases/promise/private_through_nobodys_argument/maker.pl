:- module(maker, [make/1], []).
:- use_module(library(hiordlib)).
:- meta_predicate same(pred(2), ?).
same(G, G).
make(C) :- same(maplist, C).
