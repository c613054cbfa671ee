% print/1 and portray_clause/1 are the library's own, over a few built-ins of the run-time module.
:- module(main, [main/0]).

main :-
    print([plain, 'A b', f(1 + 2)]), nl,
    portray_clause((p(X, _, Y, X) :- q(Y, 'A b'))),
    portray_clause(#).
