% A search tree of a million keys, built one insertion at a time and kept to the end.
main :- fill(1000000, nil, Tree), size(Tree, 0, N), write(N), nl.

fill(0, T, T) :- !.
fill(N, T0, T) :- K is N * 2654435761 mod 4294967296, insert(T0, K, T1), M is N - 1, fill(M, T1, T).

insert(nil, K, t(nil, K, nil)).
insert(t(L, K0, R), K, T) :-
    ( K < K0 -> T = t(M, K0, R), insert(L, K, M)
    ; K > K0 -> T = t(L, K0, M), insert(R, K, M)
    ; T = t(L, K0, R)
    ).

size(nil, N, N).
size(t(L, _, R), N0, N) :- size(L, N0, N1), N2 is N1 + 1, size(R, N2, N).
