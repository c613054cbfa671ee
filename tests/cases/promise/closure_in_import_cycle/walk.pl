:- module(walk, [each/2, banner/0], [hiord]).
:- use_module(main, [title/1]).
banner :- title(T), write(T), nl.
:- meta_predicate each(pred(1), ?).
each(_, []).
each(P, [X|Xs]) :- call(P, X), each(P, Xs).
