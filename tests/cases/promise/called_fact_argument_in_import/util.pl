:- module(util, [holds/1, twice/1], []).
:- meta_predicate holds(fact), twice(goal).
holds(Fact) :- call(Fact).
twice(G) :- G, G.
