:- module(worker, [use/1], [hiord]).
:- use_module(keeper).
:- meta_predicate use(pred(1)).
use(C) :- call(C, mine).
mine :- write(mine), nl.
