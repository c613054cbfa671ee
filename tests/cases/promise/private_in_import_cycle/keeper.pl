:- module(keeper, [runner/1, banner/0], [hiord]).
:- use_module(main, [title/1]).
banner :- title(T), write(T), nl.
secret :- write(trespassed), nl.
:- meta_predicate closure(pred(1), ?).
closure(C, C).
runner(C) :- closure(once, C).
