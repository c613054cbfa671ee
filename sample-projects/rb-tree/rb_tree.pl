% Maps from atoms and numbers to values of any type, as red-black trees.
:- module(rb_tree,
    [rb_map/1, rb_new/1, rb_insert/4, rb_lookup/3, rb_peek/3, rb_delete/4, rb_to_list/2],
    [assertions, regtypes, nativeprops]).

:- hide nil/0, red/4, black/4.

:- regtype rb_map/1 # "A tree whose root is not red.".
rb_map(nil).
rb_map(black(L, K, V, R)) :- tree(L), constant(K), term(V), tree(R).

:- regtype tree/1.
tree(nil).
tree(red(L, K, V, R)) :- tree(L), constant(K), term(V), tree(R).
tree(black(L, K, V, R)) :- tree(L), constant(K), term(V), tree(R).

:- regtype entry/1.
entry(K-V) :- constant(K), term(V).

:- pred rb_new(M) => rb_map(M).
rb_new(nil).

:- pred rb_peek(M, K, _) : rb_map(M) => constant(K) # "The entry at the root.".
rb_peek(black(_, K, V, _), K, V).

:- pred rb_lookup(K, M, _) : (constant(K), rb_map(M)).
rb_lookup(K, M, V) :- lookup(M, K, V).

:- pred lookup(T, K, _) : (tree(T), constant(K)).
lookup(T, K, V) :-
    parts(T, L, X, W, R),
    (   K @< X -> lookup(L, K, V)
    ;   K @> X -> lookup(R, K, V)
    ;   V = W
    ).

:- pred rb_to_list(M, Es) : rb_map(M) => list(entry, Es) # "The entries in standard order.".
rb_to_list(M, Es) :- entries(M, [], Es).

:- pred entries(T, Es0, Es) : (tree(T), list(entry, Es0)) => list(entry, Es).
entries(T, Es0, Es) :-
    (   parts(T, L, K, V, R)
    ->  entries(R, Es0, Es1), entries(L, [K-V|Es1], Es)
    ;   Es = Es0
    ).

:- pred parts(T, L, K, _, R) : tree(T) => (tree(L), constant(K), tree(R)).
parts(red(L, K, V, R), L, K, V, R).
parts(black(L, K, V, R), L, K, V, R).

:- pred blacken(T, M) : tree(T) => rb_map(M).
blacken(nil, nil).
blacken(red(L, K, V, R), black(L, K, V, R)).
blacken(black(L, K, V, R), black(L, K, V, R)).

:- pred redden(T0, T) : tree(T0) => tree(T).
redden(black(L, K, V, R), red(L, K, V, R)).

% Insertion

:- pred rb_insert(K, _, M0, M) : (constant(K), rb_map(M0)) => rb_map(M)
    # "Adds an entry, or replaces the value of @var{K}.".
rb_insert(K, V, M0, M) :- insert(M0, K, V, T), blacken(T, M).

:- pred insert(T0, K, _, T) : (tree(T0), constant(K)) => tree(T).
insert(nil, K, V, red(nil, K, V, nil)).
insert(red(L, X, W, R), K, V, T) :-
    (   K @< X -> insert(L, K, V, L1), T = red(L1, X, W, R)
    ;   K @> X -> insert(R, K, V, R1), T = red(L, X, W, R1)
    ;   T = red(L, K, V, R)
    ).
insert(black(L, X, W, R), K, V, T) :-
    (   K @< X -> insert(L, K, V, L1), balance_left(L1, X, W, R, T)
    ;   K @> X -> insert(R, K, V, R1), balance_right(L, X, W, R1, T)
    ;   T = black(L, K, V, R)
    ).

:- pred balance_left(L, K, _, R, T) : (tree(L), constant(K), tree(R)) => tree(T)
    # "A black node, unless @var{L} starts with two red ones, which are then rotated apart.".
balance_left(red(red(A, X, U, B), Y, V, C), Z, W, D, T) :- !,
    T = red(black(A, X, U, B), Y, V, black(C, Z, W, D)).
balance_left(red(A, X, U, red(B, Y, V, C)), Z, W, D, T) :- !,
    T = red(black(A, X, U, B), Y, V, black(C, Z, W, D)).
balance_left(L, K, V, R, black(L, K, V, R)).

:- pred balance_right(L, K, _, R, T) : (tree(L), constant(K), tree(R)) => tree(T).
balance_right(A, X, U, red(B, Y, V, red(C, Z, W, D)), T) :- !,
    T = red(black(A, X, U, B), Y, V, black(C, Z, W, D)).
balance_right(A, X, U, red(red(B, Y, V, C), Z, W, D), T) :- !,
    T = red(black(A, X, U, B), Y, V, black(C, Z, W, D)).
balance_right(L, K, V, R, black(L, K, V, R)).

% Deletion. From a black node it leaves a tree with one black level less.

:- pred rb_delete(K, M0, _, M) : (constant(K), rb_map(M0)) => rb_map(M)
    # "Removes @var{K} and gives its value. Fails if it is absent.".
rb_delete(K, M0, V, M) :- delete(M0, K, V, T), blacken(T, M).

:- pred delete(T0, K, _, T) : (tree(T0), constant(K)) => tree(T).
delete(T0, K, V, T) :-
    parts(T0, L, X, W, R),
    (   K @< X
    ->  delete(L, K, V, L1),
        ( is_black(L) -> short_left(L1, X, W, R, T) ; T = red(L1, X, W, R) )
    ;   K @> X
    ->  delete(R, K, V, R1),
        ( is_black(R) -> short_right(L, X, W, R1, T) ; T = red(L, X, W, R1) )
    ;   V = W,
        fuse(L, R, T)
    ).

:- pred is_black(T) : tree(T).
is_black(black(_, _, _, _)).

:- pred short_left(L, K, _, R, T) : (tree(L), constant(K), tree(R)) => tree(T)
    # "Builds a node although @var{L} has one black level less than @var{R}.".
short_left(red(A, X, U, B), Y, V, C, T) :- !,
    T = red(black(A, X, U, B), Y, V, C).
short_left(A, X, U, black(B, Y, V, C), T) :- !,
    balance_right(A, X, U, red(B, Y, V, C), T).
short_left(A, X, U, red(black(B, Y, V, C), Z, W, D0), red(black(A, X, U, B), Y, V, R)) :-
    redden(D0, D),
    balance_right(C, Z, W, D, R).

:- pred short_right(L, K, _, R, T) : (tree(L), constant(K), tree(R)) => tree(T).
short_right(A, X, U, red(B, Y, V, C), T) :- !,
    T = red(A, X, U, black(B, Y, V, C)).
short_right(black(A, X, U, B), Y, V, C, T) :- !,
    balance_left(red(A, X, U, B), Y, V, C, T).
short_right(red(A0, X, U, black(B, Y, V, C)), Z, W, D, red(L, Y, V, black(C, Z, W, D))) :-
    redden(A0, A),
    balance_left(A, X, U, B, L).

:- pred fuse(L, R, T) : (tree(L), tree(R)) => tree(T) # "Joins the children of a deleted node.".
fuse(nil, R, T) :- !, T = R.
fuse(L, nil, T) :- !, T = L.
fuse(red(A, X, U, B), red(C, Z, W, D), T) :- !,
    fuse(B, C, Middle),
    (   Middle = red(B1, Y, V, C1)
    ->  T = red(red(A, X, U, B1), Y, V, red(C1, Z, W, D))
    ;   T = red(A, X, U, red(Middle, Z, W, D))
    ).
fuse(black(A, X, U, B), black(C, Z, W, D), T) :- !,
    fuse(B, C, Middle),
    (   Middle = red(B1, Y, V, C1)
    ->  T = red(black(A, X, U, B1), Y, V, black(C1, Z, W, D))
    ;   short_left(A, X, U, black(Middle, Z, W, D), T)
    ).
fuse(L, red(B, K, V, C), T) :- !, fuse(L, B, L1), T = red(L1, K, V, C).
fuse(red(A, K, V, B), R, red(A, K, V, R1)) :- fuse(B, R, R1).

% Tests

:- prop coloured/1 # "No red node has a red child, and all paths pass equally many black ones.".
coloured(T) :- black_height(T, _).

black_height(nil, zero).
black_height(black(L, _, _, R), s(H)) :- black_height(L, H), black_height(R, H).
black_height(red(L, _, _, R), H) :-
    L \= red(_, _, _, _),
    R \= red(_, _, _, _),
    black_height(L, H),
    black_height(R, H).

ascending(0, nil) :- !.
ascending(N, M) :- Before is N - 1, ascending(Before, M0), rb_insert(N, N, M0, M).

:- test rb_insert(K, V, M0, M) : (K = last, V = [], ascending(30, M0))
    => (coloured(M), rb_lookup(last, M, [])) + not_fails.
:- test rb_delete(K, M0, V, M) : (K = 8, ascending(30, M0)) => (V = 8, coloured(M)) + not_fails.
:- test rb_lookup(K, M, _) : (K = 0, ascending(30, M)) + fails.

% The full invariants are off, unless the next line is uncommented.
% :- compilation_fact(invariants).
:- if(defined(invariants)).
:- include(invariants).
:- endif.
