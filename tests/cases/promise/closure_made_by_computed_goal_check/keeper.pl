:- module(keeper, [handle/1], [hiord]).
:- use_module(util).
handle(C) :- Goal = catch(same(once, C), _, fail), call(Goal).
