% Sets of floats, as weight-balanced trees with public functors. The invariant reads nodes through
% accessors, and passes the least and the greatest key up as a pair.
:- module(weight_balanced, [new/1, insert/3, peek/2], [assertions]).

size(nil, 0).
size(t(N, _, _, _), N).
key(t(_, K, _, _), K).
left(t(_, _, L, _), L).
right(t(_, _, _, R), R).

:- prop valid/1.
valid(T) :- sized(T), ( T == nil -> true ; range(T, _) ).

sized(T) :-
    (   T == nil
    ->  true
    ;   left(T, L), right(T, R),
        size(T, N), size(L, NL), size(R, NR),
        N =:= NL + NR + 1,
        \+ outweighs(L, R),
        \+ outweighs(R, L),
        sized(L), sized(R)
    ).

range(T, Min-Max) :-
    key(T, K), left(T, L), right(T, R),
    float(K),
    ( L == nil -> Min = K ; range(L, Min-Below), Below < K ),
    ( R == nil -> Max = K ; range(R, Above-Max), K < Above ).

outweighs(A, B) :- size(A, NA), size(B, NB), NA + 1 > 3 * (NB + 1).

:- pred new(T) => valid(T).
new(nil).

:- pred peek(T, K) : valid(T) => flt(K).
peek(T, K) :- key(T, K).

:- pred insert(K, T0, T) : (flt(K), valid(T0)) => valid(T).
insert(K, T0, T) :- add(T0, K, T).

add(nil, K, t(1, K, nil, nil)).
add(t(N, X, L, R), K, T) :-
    (   K < X -> add(L, K, L1), balance(X, L1, R, T)
    ;   K > X -> add(R, K, R1), balance(X, L, R1, T)
    ;   T = t(N, X, L, R)
    ).

balance(K, L, R, T) :-
    (   outweighs(R, L) -> rotate_left(K, L, R, T)
    ;   outweighs(L, R) -> rotate_right(K, L, R, T)
    ;   node(K, L, R, T)
    ).

rotate_left(X, A, t(_, Z, Inner, D), T) :-
    (   is_light(Inner, D)
    ->  node(X, A, Inner, L), node(Z, L, D, T)
    ;   Inner = t(_, Y, B, C), node(X, A, B, L), node(Z, C, D, R), node(Y, L, R, T)
    ).

rotate_right(Z, t(_, X, A, Inner), D, T) :-
    (   is_light(Inner, A)
    ->  node(Z, Inner, D, R), node(X, A, R, T)
    ;   Inner = t(_, Y, B, C), node(X, A, B, L), node(Z, C, D, R), node(Y, L, R, T)
    ).

is_light(Inner, Outer) :- size(Inner, NI), size(Outer, NO), NI + 1 < 2 * (NO + 1).

node(K, L, R, t(N, K, L, R)) :- size(L, NL), size(R, NR), N is NL + NR + 1.
