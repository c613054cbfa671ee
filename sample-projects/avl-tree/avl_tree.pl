% Maps from integers to values of any type, as AVL trees.
:- module(avl_tree,
    [avl/1, avl_new/1, avl_insert/4, avl_lookup/3, avl_peek/3, avl_delete/4, avl_to_list/2],
    [assertions, regtypes, nativeprops]).

:- hide nil/0.
:- hide node/5.

:- regtype avl/1.
avl(nil).
avl(node(L, K, V, B, R)) :- avl(L), int(K), term(V), balance(B), avl(R).

:- regtype balance/1 # "The taller side of a node.".
balance(left).
balance(even).
balance(right).

:- regtype change/1 # "Whether the height of a subtree has changed.".
change(same).
change(changed).

:- regtype entry/1.
entry(K-V) :- int(K), term(V).

:- pred avl_new(T) => avl(T).
avl_new(nil).

:- pred avl_peek(T, K, _) : avl(T) => int(K) # "The entry at the root.".
avl_peek(node(_, K, V, _, _), K, V).

:- pred avl_lookup(K, T, _) : (int(K), avl(T)).
avl_lookup(K, node(L, X, W, _, R), V) :-
    (   K < X -> avl_lookup(K, L, V)
    ;   K > X -> avl_lookup(K, R, V)
    ;   V = W
    ).

:- pred avl_to_list(T, Es) : avl(T) => list(entry, Es) # "The entries by ascending key.".
avl_to_list(T, Es) :- entries(T, [], Es).

:- pred entries(T, Es0, Es) : (avl(T), list(entry, Es0)) => list(entry, Es).
entries(nil, Es, Es).
entries(node(L, K, V, _, R), Es0, Es) :- entries(R, Es0, Es1), entries(L, [K-V|Es1], Es).

% Insertion

:- pred avl_insert(K, _, T0, T) : (int(K), avl(T0)) => avl(T)
    # "Adds an entry, or replaces the value of @var{K}.".
avl_insert(K, V, T0, T) :- insert(T0, K, V, T, _).

:- pred insert(T0, K, _, T, C) : (avl(T0), int(K)) => (avl(T), change(C)).
insert(nil, K, V, node(nil, K, V, even, nil), changed).
insert(node(L, X, W, B, R), K, V, T, C) :-
    (   K < X -> insert(L, K, V, L1, C1), left_grew(C1, node(L1, X, W, B, R), T, C)
    ;   K > X -> insert(R, K, V, R1, C1), right_grew(C1, node(L, X, W, B, R1), T, C)
    ;   T = node(L, K, V, B, R), C = same
    ).

:- pred left_grew(C0, T0, T, C) : (change(C0), avl(T0)) => (avl(T), change(C)).
left_grew(same, T, T, same).
left_grew(changed, node(L, K, V, B, R), T, C) :- tilt_left(B, L, K, V, R, T), if_even(B, C).

:- pred right_grew(C0, T0, T, C) : (change(C0), avl(T0)) => (avl(T), change(C)).
right_grew(same, T, T, same).
right_grew(changed, node(L, K, V, B, R), T, C) :- tilt_right(B, L, K, V, R, T), if_even(B, C).

% Deletion

:- pred avl_delete(K, T0, _, T) : (int(K), avl(T0)) => avl(T)
    # "Removes @var{K} and gives its value. Fails if it is absent.".
avl_delete(K, T0, V, T) :- delete(T0, K, V, T, _).

:- pred delete(T0, K, _, T, C) : (avl(T0), int(K)) => (avl(T), change(C)).
delete(node(L, X, W, B, R), K, V, T, C) :-
    (   K < X -> delete(L, K, V, L1, C1), left_shrank(C1, node(L1, X, W, B, R), T, C)
    ;   K > X -> delete(R, K, V, R1, C1), right_shrank(C1, node(L, X, W, B, R1), T, C)
    ;   R == nil -> V = W, T = L, C = changed
    ;   V = W,
        take_min(R, Next, NextValue, R1, C1),
        right_shrank(C1, node(L, Next, NextValue, B, R1), T, C)
    ).

:- pred take_min(T0, K, _, T, C) : avl(T0) => (int(K), avl(T), change(C)).
take_min(node(nil, X, W, _, R), K, V, T, C) :- !, K = X, V = W, T = R, C = changed.
take_min(node(L, X, W, B, R), K, V, T, C) :-
    take_min(L, K, V, L1, C1),
    left_shrank(C1, node(L1, X, W, B, R), T, C).

:- pred left_shrank(C0, T0, T, C) : (change(C0), avl(T0)) => (avl(T), change(C)).
left_shrank(same, T, T, same).
left_shrank(changed, node(L, K, V, B, R), T, C) :- tilt_right(B, L, K, V, R, T), evened(T, C).

:- pred right_shrank(C0, T0, T, C) : (change(C0), avl(T0)) => (avl(T), change(C)).
right_shrank(same, T, T, same).
right_shrank(changed, node(L, K, V, B, R), T, C) :- tilt_left(B, L, K, V, R, T), evened(T, C).

% Rebalancing. A node grows if it was even before, and shrinks if it is even afterwards.

:- pred evened(T, C) : avl(T) => change(C).
evened(node(_, _, _, B, _), C) :- if_even(B, C).

:- pred if_even(B, C) : balance(B) => change(C).
if_even(left, same).
if_even(even, changed).
if_even(right, same).

:- pred tilt_left(B, L, K, _, R, T) : (balance(B), avl(L), int(K), avl(R)) => avl(T)
    # "Builds a node whose left side has gained one level on its right since it had @var{B}.".
tilt_left(right, L, K, V, R, node(L, K, V, even, R)).
tilt_left(even, L, K, V, R, node(L, K, V, left, R)).
tilt_left(left, node(A, X, W, Lean, B), K, V, R, T) :-
    (   Lean == left -> T = node(A, X, W, even, node(B, K, V, even, R))
    ;   Lean == even -> T = node(A, X, W, right, node(B, K, V, left, R))
    ;   lift(A, X, W, B, K, V, R, T)
    ).

:- pred tilt_right(B, L, K, _, R, T) : (balance(B), avl(L), int(K), avl(R)) => avl(T).
tilt_right(left, L, K, V, R, node(L, K, V, even, R)).
tilt_right(even, L, K, V, R, node(L, K, V, right, R)).
tilt_right(right, L, K, V, node(A, X, W, Lean, B), T) :-
    (   Lean == right -> T = node(node(L, K, V, even, A), X, W, even, B)
    ;   Lean == even -> T = node(node(L, K, V, right, A), X, W, left, B)
    ;   lift(L, K, V, A, X, W, B, T)
    ).

:- pred lift(L, X, _, Middle, Z, _, R, T) : (avl(L), int(X), avl(Middle), int(Z), avl(R)) => avl(T)
    # "A double rotation: the root of @var{Middle} becomes the root.".
lift(L, X, U, node(A, Y, V, Lean, B), Z, W, R,
     node(node(L, X, U, LeftLean, A), Y, V, even, node(B, Z, W, RightLean, R))) :-
    halves(Lean, LeftLean, RightLean).

:- pred halves(B, LeftB, RightB) : balance(B) => (balance(LeftB), balance(RightB)).
halves(left, even, right).
halves(even, even, even).
halves(right, left, even).

% Tests

:- prop balanced/1 # "Each node records its taller side, which is taller by one level.".
balanced(T) :- height(T, _).

height(nil, 0).
height(node(L, _, _, B, R), H) :-
    height(L, HL),
    height(R, HR),
    Lean is HR - HL,
    (   Lean =:= -1 -> B = left, H is HL + 1
    ;   Lean =:= 0 -> B = even, H is HL + 1
    ;   Lean =:= 1, B = right, H is HR + 1
    ).

ascending(0, nil) :- !.
ascending(N, T) :- M is N - 1, ascending(M, T0), avl_insert(N, N, T0, T).

:- test avl_insert(K, V, T0, T) : (K = 32, V = last, ascending(31, T0))
    => (balanced(T), avl_lookup(32, T, last)) + not_fails.
:- test avl_delete(K, T0, V, T) : (K = 1, ascending(6, T0)) => (V = 1, balanced(T)) + not_fails.
:- test avl_delete(K, T0, _, _) : (K = 7, ascending(6, T0)) + fails.

% The full invariants are off, unless the next line is uncommented.
% :- compilation_fact(invariants).
:- if(defined(invariants)).
:- include(invariants).
:- endif.
