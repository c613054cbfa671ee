:- module(util, [same/2], []).
:- meta_predicate same(pred(1), ?).
same(G, G).
