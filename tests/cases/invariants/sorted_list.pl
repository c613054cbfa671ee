% Bags of integers, as plain lists in ascending order. The invariant builds the argument of its
% recursive call anew.
:- module(sorted_list, [new/1, insert/3, peek/2], [assertions]).

:- prop sorted/1.
sorted([]).
sorted([_]).
sorted([X, Y|Rest]) :- X =< Y, sorted([Y|Rest]).

:- pred new(L) => (list(int, L), sorted(L)).
new([]).

:- pred peek(L, K) : (list(int, L), sorted(L)) => int(K).
peek([K|_], K).

:- pred insert(K, L0, L) : (int(K), list(int, L0), sorted(L0)) => (list(int, L), sorted(L)).
insert(K, L0, L) :- merge(L0, K, L).

merge([], K, [K]).
merge([X|Xs], K, L) :-
    (   K =< X -> L = [K, X|Xs]
    ;   L = [X|Rest], merge(Xs, K, Rest)
    ).
