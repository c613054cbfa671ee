% Sets of integers, as AA trees. Order is stated as a textbook does: each key is compared with all
% the keys below it.
:- module(aa_tree, [new/1, insert/3, peek/2], [assertions]).

:- hide nil/0, aa/4.

:- prop ordered/1.
ordered(nil).
ordered(aa(_, L, K, R)) :- all_less(L, K), all_greater(R, K), ordered(L), ordered(R).

all_less(nil, _).
all_less(aa(_, L, X, R), K) :- X < K, all_less(L, K), all_less(R, K).

all_greater(nil, _).
all_greater(aa(_, L, X, R), K) :- X > K, all_greater(L, K), all_greater(R, K).

:- prop levelled/1.
levelled(nil) :- !.
levelled(aa(N, L, _, R)) :-
    Below is N - 1,
    level(L, Below),
    ( level(R, Below) ; R = aa(N, _, _, Far), level(Far, Below) ),
    !,
    levelled(L),
    levelled(R).

level(nil, 0).
level(aa(N, _, _, _), N).

:- pred new(T) => (ordered(T), levelled(T)).
new(nil).

:- pred peek(T, K) : (ordered(T), levelled(T)) => int(K).
peek(aa(_, _, K, _), K).

:- pred insert(K, T0, T) : (int(K), ordered(T0), levelled(T0)) => (ordered(T), levelled(T)).
insert(K, T0, T) :- add(T0, K, T).

add(nil, K, aa(1, nil, K, nil)).
add(aa(N, L, X, R), K, T) :-
    (   K < X -> add(L, K, L1), T1 = aa(N, L1, X, R)
    ;   K > X -> add(R, K, R1), T1 = aa(N, L, X, R1)
    ;   T1 = aa(N, L, X, R)
    ),
    skew(T1, T2),
    split(T2, T).

skew(aa(N, aa(N, A, X, B), Y, C), T) :- !, T = aa(N, A, X, aa(N, B, Y, C)).
skew(T, T).

split(aa(N, A, X, aa(N, B, Y, C)), T) :-
    level(C, N),
    !,
    Above is N + 1,
    T = aa(Above, aa(N, A, X, B), Y, C).
split(T, T).
