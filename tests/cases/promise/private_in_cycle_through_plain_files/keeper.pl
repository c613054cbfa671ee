:- module(keeper, [runner/1, banner/0], [hiord]).
:- ensure_loaded(titles).
:- use_module(user, [title/1]).
banner :- title(T), write(T), nl.
secret :- write(trespassed), nl.
:- meta_predicate closure(pred(1), ?).
closure(C, C).
runner(C) :- closure(once, C).
