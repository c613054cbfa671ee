% Insertion into a balanced tree, and look-ups: compare/3 and wide structures.
main :- ( between(1, 9, _), round(_), fail ; round(Sum), write(Sum), nl ).

round(Sum) :- fill(15000, nil, Tree), total(15000, Tree, 0, Sum).

key(N, K) :- K is N * 7919 mod 100003.

fill(0, T, T) :- !.
fill(N, T0, T) :- key(N, K), insert(T0, K, N, T1), M is N - 1, fill(M, T1, T).

total(0, _, Sum, Sum) :- !.
total(N, T, Sum0, Sum) :- key(N, K), find(T, K, V), Sum1 is Sum0 + V, M is N - 1, total(M, T, Sum1, Sum).

find(t(K0, V0, _, L, R), K, V) :-
    ( K < K0 -> find(L, K, V) ; K > K0 -> find(R, K, V) ; V = V0 ).

insert(nil, K, V, t(K, V, 1, nil, nil)).
insert(t(K0, V0, H, L, R), K, V, T) :- compare(Order, K, K0), insert(Order, K0, V0, H, L, R, K, V, T).

insert(=, K, _, H, L, R, _, V, t(K, V, H, L, R)).
insert(<, K0, V0, _, L, R, K, V, T) :- insert(L, K, V, M), balance(K0, V0, M, R, T).
insert(>, K0, V0, _, L, R, K, V, T) :- insert(R, K, V, M), balance(K0, V0, L, M, T).

height(nil, 0).
height(t(_, _, H, _, _), H).

node(K, V, L, R, t(K, V, H, L, R)) :- height(L, A), height(R, B), H is max(A, B) + 1.

balance(K, V, L, R, T) :-
    height(L, A), height(R, B),
    ( A > B + 1 -> lift_left(L, K, V, R, T)
    ; B > A + 1 -> lift_right(R, K, V, L, T)
    ; H is max(A, B) + 1, T = t(K, V, H, L, R)
    ).

lift_left(t(K1, V1, _, A, B), K, V, R, T) :-
    height(A, HA), height(B, HB),
    ( HA >= HB -> node(K, V, B, R, N), node(K1, V1, A, N, T)
    ; B = t(K2, V2, _, C, D), node(K1, V1, A, C, M), node(K, V, D, R, N), node(K2, V2, M, N, T)
    ).

lift_right(t(K1, V1, _, A, B), K, V, L, T) :-
    height(A, HA), height(B, HB),
    ( HB >= HA -> node(K, V, L, A, N), node(K1, V1, N, B, T)
    ; A = t(K2, V2, _, C, D), node(K, V, L, C, M), node(K1, V1, D, B, N), node(K2, V2, M, N, T)
    ).
