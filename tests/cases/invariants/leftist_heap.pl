% Priority queues of ground terms, as leftist heaps with public functors. The invariant uses
% negation, disjunction and helpers that leave choice points.
:- module(leftist_heap, [new/1, insert/3, peek/2, pop/3], [assertions]).

:- prop leftist/1.
leftist(H) :-
    (   H = h(Rank, _, L, R),
        \+ has_smaller_child(H),
        has_rank(RankL, L),
        has_rank(RankR, R),
        RankL >= RankR,
        Rank =:= RankR + 1,
        leftist(L),
        leftist(R)
    ;   H = e
    ).

has_smaller_child(H) :- H = h(_, K, _, _), child(H, h(_, Below, _, _)), Below @< K.

child(h(_, _, L, _), L).
child(h(_, _, _, R), R).

has_rank(Rank, h(Rank, _, _, _)).
has_rank(0, e).

:- pred new(H) => leftist(H).
new(e).

:- pred peek(H, _) : leftist(H).
peek(h(_, K, _, _), K).

:- pred insert(K, H0, H) : (gnd(K), leftist(H0)) => leftist(H).
insert(K, H0, H) :- merge(H0, h(1, K, e, e), H).

:- pred pop(H0, _, H) : leftist(H0) => leftist(H).
pop(h(_, K, L, R), K, H) :- merge(L, R, H).

merge(e, B, H) :- !, H = B.
merge(A, e, H) :- !, H = A.
merge(A, B, H) :-
    A = h(_, X, LA, RA),
    B = h(_, Y, LB, RB),
    (   X @=< Y
    ->  merge(RA, B, M), make(X, LA, M, H)
    ;   merge(A, RB, M), make(Y, LB, M, H)
    ).

make(K, A, B, H) :-
    rank(A, RankA),
    rank(B, RankB),
    (   RankA >= RankB
    ->  Rank is RankB + 1, H = h(Rank, K, A, B)
    ;   Rank is RankA + 1, H = h(Rank, K, B, A)
    ).

rank(e, 0).
rank(h(Rank, _, _, _), Rank).
