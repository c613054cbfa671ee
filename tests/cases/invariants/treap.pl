% Maps from atoms to any terms, as treaps. The bounds go down as atoms, and the priority as a number.
:- module(treap, [new/1, insert/5, peek/2], [assertions]).

:- hide tip/0, bin/5.

:- prop treap/1 # "Its keys are words, which lie between the empty atom and the tilde.".
treap(T) :- treap(T, '', '~', 0).

treap(tip, _, _, _).
treap(bin(K, _, P, L, R), Low, High, Least) :-
    atom(K),
    Low @< K,
    K @< High,
    P >= Least,
    treap(L, Low, K, P),
    treap(R, K, High, P).

:- pred new(T) => treap(T).
new(tip).

:- pred peek(T, K) : treap(T) => atm(K).
peek(bin(K, _, _, _, _), K).

:- pred insert(K, _, P, T0, T) : (atm(K), nnegint(P), treap(T0)) => treap(T).
insert(K, V, P, T0, T) :- put(T0, K, V, P, T).

put(tip, K, V, P, bin(K, V, P, tip, tip)).
put(bin(X, W, Q, L, R), K, V, P, T) :-
    (   K @< X -> put(L, K, V, P, L1), lift_left(L1, X, W, Q, R, T)
    ;   K @> X -> put(R, K, V, P, R1), lift_right(R1, X, W, Q, L, T)
    ;   T = bin(X, V, Q, L, R)
    ).

lift_left(bin(K, V, P, A, B), X, W, Q, C, T) :- P < Q, !, T = bin(K, V, P, A, bin(X, W, Q, B, C)).
lift_left(L, X, W, Q, R, bin(X, W, Q, L, R)).

lift_right(bin(K, V, P, B, C), X, W, Q, A, T) :- P < Q, !, T = bin(K, V, P, bin(X, W, Q, A, B), C).
lift_right(R, X, W, Q, L, bin(X, W, Q, L, R)).
