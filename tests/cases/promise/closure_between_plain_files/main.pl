% A plain file passes a closure of once/1 to a meta-predicate of the file that loads it.
:- use_package(hiord).
:- ensure_loaded(b).
:- meta_predicate each(pred(1), ?).
each(_, []).
each(P, [X|Xs]) :- call(P, X), each(P, Xs).
main :- go.
