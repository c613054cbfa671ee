:- module(worker, [use/1, start/0], [assertions, hiord]).
:- use_module(keeper).
:- meta_predicate use(pred(1)).
use(C) :- call(C, store(oops)).
start :- store(1).
:- pred store(N) : int(N).
store(N) :- write(N), nl.
