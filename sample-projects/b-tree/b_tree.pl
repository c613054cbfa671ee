% Sets of integers, as 2-3-4 trees: all leaves lie at one depth.
:- module(b_tree,
    [btree/1, btree_new/1, btree_insert/3, btree_lookup/2, btree_peek/2, btree_delete/3,
     btree_to_list/2],
    [assertions, regtypes, nativeprops]).

:- hide leaf/0, two/3, three/5, four/7.

:- regtype btree/1.
btree(leaf).
btree(two(A, X, B)) :- btree(A), int(X), btree(B).
btree(three(A, X, B, Y, C)) :- btree(A), int(X), btree(B), int(Y), btree(C).
btree(four(A, X, B, Y, C, Z, D)) :- btree(A), int(X), btree(B), int(Y), btree(C), int(Z), btree(D).

:- regtype piece/1 # "What goes into one slot of a node: a child, or two with a key between.".
piece(one(A)) :- btree(A).
piece(pair(A, X, B)) :- btree(A), int(X), btree(B).

:- regtype remainder/1 # "A tree after a deletion, and whether it has lost a level.".
remainder(kept(T)) :- btree(T).
remainder(shrunk(T)) :- btree(T).

:- pred btree_new(T) => btree(T).
btree_new(leaf).

:- pred btree_peek(T, K) : btree(T) => int(K) # "@var{K} is the first key of the root.".
btree_peek(two(_, K, _), K).
btree_peek(three(_, K, _, _, _), K).
btree_peek(four(_, K, _, _, _, _, _), K).

:- pred btree_lookup(K, T) : (int(K), btree(T)) # "@var{K} is in @var{T}.".
btree_lookup(K, T) :- find(T, K).

:- pred find(T, K) : (btree(T), int(K)).
find(two(A, X, B), K) :-
    ( K < X -> find(A, K) ; K > X -> find(B, K) ; true ).
find(three(A, X, B, Y, C), K) :-
    ( K < Y -> find(two(A, X, B), K) ; K > Y -> find(C, K) ; true ).
find(four(A, X, B, Y, C, Z, D), K) :-
    ( K < Y -> find(two(A, X, B), K) ; K > Y -> find(two(C, Z, D), K) ; true ).

:- pred btree_to_list(T, Ks) : btree(T) => list(int, Ks) # "The keys in ascending order.".
btree_to_list(T, Ks) :- keys(T, [], Ks).

:- pred keys(T, Ks0, Ks) : (btree(T), list(int, Ks0)) => list(int, Ks).
keys(leaf, Ks, Ks).
keys(two(A, X, B), Ks0, Ks) :- keys(B, Ks0, Ks1), keys(A, [X|Ks1], Ks).
keys(three(A, X, B, Y, C), Ks0, Ks) :- keys(C, Ks0, Ks1), keys(two(A, X, B), [Y|Ks1], Ks).
keys(four(A, X, B, Y, C, Z, D), Ks0, Ks) :-
    keys(two(C, Z, D), Ks0, Ks1),
    keys(two(A, X, B), [Y|Ks1], Ks).

% Insertion splits each full node on its path, so there is always room for a key from below.

:- pred btree_insert(K, T0, T) : (int(K), btree(T0)) => btree(T).
btree_insert(K, T0, T) :-
    insert(T0, K, Piece),
    ( Piece = pair(A, X, B) -> T = two(A, X, B) ; Piece = one(T) ).

:- pred insert(T, K, P) : (btree(T), int(K)) => piece(P).
insert(leaf, K, pair(leaf, K, leaf)).
insert(two(A, X, B), K, one(T)) :-
    insert_beside(A, X, B, K, T).
insert(three(A, X, B, Y, C), K, one(T)) :-
    (   K < X -> insert(A, K, P), first_of_three(P, X, B, Y, C, T)
    ;   K > Y -> insert(C, K, P), last_of_three(P, A, X, B, Y, T)
    ;   K > X, K < Y -> insert(B, K, P), middle_of_three(P, A, X, Y, C, T)
    ;   T = three(A, X, B, Y, C)
    ).
insert(four(A, X, B, Y, C, Z, D), K, pair(L, Y, R)) :-
    (   K < Y -> insert_beside(A, X, B, K, L), R = two(C, Z, D)
    ;   K > Y -> L = two(A, X, B), insert_beside(C, Z, D, K, R)
    ;   L = two(A, X, B), R = two(C, Z, D)
    ).

:- pred insert_beside(A, X, B, K, T) : (btree(A), int(X), btree(B), int(K)) => btree(T).
insert_beside(A, X, B, K, T) :-
    (   K < X -> insert(A, K, P), first_of_two(P, X, B, T)
    ;   K > X -> insert(B, K, P), last_of_two(P, A, X, T)
    ;   T = two(A, X, B)
    ).

% Deletion works on two neighbours at a time, so that one can lend to the other.

:- pred btree_delete(K, T0, T) : (int(K), btree(T0)) => btree(T)
    # "Fails if @var{K} is not in @var{T0}.".
btree_delete(K, T0, T) :-
    delete(T0, K, Remainder),
    ( Remainder = kept(T1) -> T = T1 ; Remainder = shrunk(T) ).

:- pred delete(T, K, R) : (btree(T), int(K)) => remainder(R).
delete(two(A, X, B), K, R) :-
    delete_beside(A, X, B, K, P),
    ( P = pair(A1, X1, B1) -> R = kept(two(A1, X1, B1)) ; P = one(T), R = shrunk(T) ).
delete(three(A, X, B, Y, C), K, kept(T)) :-
    (   K < Y -> delete_beside(A, X, B, K, P), first_of_two(P, Y, C, T)
    ;   delete_beside(B, Y, C, K, P), last_of_two(P, A, X, T)
    ).
delete(four(A, X, B, Y, C, Z, D), K, kept(T)) :-
    (   K < Y -> delete_beside(A, X, B, K, P), first_of_three(P, Y, C, Z, D, T)
    ;   K < Z -> delete_beside(B, Y, C, K, P), middle_of_three(P, A, X, Z, D, T)
    ;   delete_beside(C, Z, D, K, P), last_of_three(P, A, X, B, Y, T)
    ).

:- pred delete_beside(A, X, B, K, P) : (btree(A), int(X), btree(B), int(K)) => piece(P).
delete_beside(A, X, B, K, P) :-
    (   K < X -> delete(A, K, R), mend_left(R, X, B, P)
    ;   K > X -> delete(B, K, R), mend_right(R, A, X, P)
    ;   smallest(B, Next) -> delete(B, Next, R), mend_right(R, A, Next, P)
    ;   P = one(leaf)
    ).

:- pred smallest(T, K) : btree(T) => int(K).
smallest(T, K) :- first_slot(T, A, X), ( A == leaf -> K = X ; smallest(A, K) ).

first_slot(two(A, X, _), A, X).
first_slot(three(A, X, _, _, _), A, X).
first_slot(four(A, X, _, _, _, _, _), A, X).

:- pred mend_left(R, X, B, P) : (remainder(R), int(X), btree(B)) => piece(P).
mend_left(kept(A), X, B, pair(A, X, B)).
mend_left(shrunk(A), X, Neighbour, P) :- lend_left(Neighbour, A, X, P).

lend_left(two(B, Y, C), A, X, one(three(A, X, B, Y, C))).
lend_left(three(B, Y, C, Z, D), A, X, pair(two(A, X, B), Y, two(C, Z, D))).
lend_left(four(B, X, C, Y, D, Z, E), A, W, pair(two(A, W, B), X, three(C, Y, D, Z, E))).

:- pred mend_right(R, A, X, P) : (remainder(R), btree(A), int(X)) => piece(P).
mend_right(kept(B), A, X, pair(A, X, B)).
mend_right(shrunk(B), Neighbour, X, P) :- lend_right(Neighbour, X, B, P).

lend_right(two(A, X, B), Y, C, one(three(A, X, B, Y, C))).
lend_right(three(A, X, B, Y, C), Z, D, pair(two(A, X, B), Y, two(C, Z, D))).
lend_right(four(A, W, B, X, C, Y, D), Z, E, pair(three(A, W, B, X, C), Y, two(D, Z, E))).

% A node from a piece and the rest of its slots.

:- pred first_of_two(P, X, B, T) : (piece(P), int(X), btree(B)) => btree(T).
first_of_two(one(A), X, B, two(A, X, B)).
first_of_two(pair(A, X, B), Y, C, three(A, X, B, Y, C)).

:- pred last_of_two(P, A, X, T) : (piece(P), btree(A), int(X)) => btree(T).
last_of_two(one(B), A, X, two(A, X, B)).
last_of_two(pair(B, Y, C), A, X, three(A, X, B, Y, C)).

:- pred first_of_three/6 : piece * int * btree * int * btree * term
    => term * term * term * term * term * btree.
first_of_three(one(A), X, B, Y, C, three(A, X, B, Y, C)).
first_of_three(pair(A, X, B), Y, C, Z, D, four(A, X, B, Y, C, Z, D)).

:- pred middle_of_three/6 : piece * btree * int * int * btree * term
    => term * term * term * term * term * btree.
middle_of_three(one(B), A, X, Y, C, three(A, X, B, Y, C)).
middle_of_three(pair(B, Y, C), A, X, Z, D, four(A, X, B, Y, C, Z, D)).

:- pred last_of_three/6 : piece * btree * int * btree * int * term
    => term * term * term * term * term * btree.
last_of_three(one(C), A, X, B, Y, three(A, X, B, Y, C)).
last_of_three(pair(C, Z, D), A, X, B, Y, four(A, X, B, Y, C, Z, D)).

% Tests

:- prop level/1 # "All leaves lie at one depth.".
level(T) :- depth(T, _).

depth(leaf, zero).
depth(two(A, _, B), s(N)) :- depth(A, N), depth(B, N).
depth(three(A, _, B, _, C), s(N)) :- depth(A, N), depth(B, N), depth(C, N).
depth(four(A, _, B, _, C, _, D), s(N)) :- depth(A, N), depth(B, N), depth(C, N), depth(D, N).

ascending(0, leaf) :- !.
ascending(N, T) :- M is N - 1, ascending(M, T0), btree_insert(N, T0, T).

:- test btree_insert(K, T0, T) : (K = 4, ascending(3, T0))
    => (T = two(two(leaf, 1, leaf), 2, three(leaf, 3, leaf, 4, leaf))) + not_fails
    # "A full root splits.".
:- test btree_delete(K, T0, T) : (K = 4, ascending(10, T0))
    => (level(T), btree_to_list(T, [1, 2, 3, 5, 6, 7, 8, 9, 10])) + not_fails.
:- test btree_lookup(K, T) : (K = 11, ascending(10, T)) + fails.

% The full invariants are off, unless the next line is uncommented.
% :- compilation_fact(invariants).
:- if(defined(invariants)).
:- include(invariants).
:- endif.
