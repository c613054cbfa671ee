% Quicksort: a guard and a cut after head unification.
main :-
    randoms(1000, 42, Xs),
    ( between(1, 500, _), qsort(Xs, _, []), fail ; qsort(Xs, [A,B|_], []), write(A-B), nl ).

randoms(0, _, []) :- !.
randoms(N, Seed, [X|Xs]) :-
    Next is (Seed * 1103515245 + 12345) mod 2147483648,
    X is Next >> 12, M is N - 1, randoms(M, Next, Xs).

qsort([], Rest, Rest).
qsort([P|Xs], Sorted, Rest) :-
    split(Xs, P, Small, Large), qsort(Small, Sorted, [P|Middle]), qsort(Large, Middle, Rest).

split([], _, [], []).
split([X|Xs], P, [X|Small], Large) :- X =< P, !, split(Xs, P, Small, Large).
split([X|Xs], P, Small, [X|Large]) :- split(Xs, P, Small, Large).
