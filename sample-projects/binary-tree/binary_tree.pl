% Sets of integers, as unbalanced binary search trees.
:- module(binary_tree,
    [int_tree/1, bt_new/1, bt_insert/3, bt_lookup/2, bt_peek/2, bt_delete/3, bt_to_list/2],
    [assertions, regtypes, nativeprops]).

:- hide empty/0.
:- hide tree/3.

:- regtype int_tree/1.
int_tree(empty).
int_tree(tree(L, K, R)) :- int_tree(L), int(K), int_tree(R).

:- pred bt_new(T) => int_tree(T).
bt_new(empty).

:- pred bt_insert(K, T0, T) : (int(K), int_tree(T0)) => int_tree(T).
bt_insert(K, T0, T) :- insert(T0, K, T).

:- pred insert(T0, K, T) : (int_tree(T0), int(K)) => int_tree(T).
insert(empty, K, tree(empty, K, empty)).
insert(tree(L, X, R), K, T) :-
    (   K < X -> insert(L, K, L1), T = tree(L1, X, R)
    ;   K > X -> insert(R, K, R1), T = tree(L, X, R1)
    ;   T = tree(L, X, R)
    ).

:- pred bt_lookup(K, T) : (int(K), int_tree(T)) # "@var{K} is in @var{T}.".
bt_lookup(K, tree(L, X, R)) :-
    (   K < X -> bt_lookup(K, L)
    ;   K > X -> bt_lookup(K, R)
    ;   true
    ).

:- pred bt_peek(T, K) : int_tree(T) => int(K) # "@var{K} is the key at the root.".
bt_peek(tree(_, K, _), K).

:- pred bt_delete(K, T0, T) : (int(K), int_tree(T0)) => int_tree(T)
    # "Fails if @var{K} is not in @var{T0}.".
bt_delete(K, tree(L, X, R), T) :-
    (   K < X -> bt_delete(K, L, L1), T = tree(L1, X, R)
    ;   K > X -> bt_delete(K, R, R1), T = tree(L, X, R1)
    ;   take_min(R, Next, R1) -> T = tree(L, Next, R1)
    ;   T = L
    ).

:- pred take_min(T0, Min, T) : int_tree(T0) => (int(Min), int_tree(T)).
take_min(tree(empty, K, R), Min, T) :- !, Min = K, T = R.
take_min(tree(L0, K, R), Min, tree(L, K, R)) :- take_min(L0, Min, L).

:- pred bt_to_list(T, Ks) : int_tree(T) => list(int, Ks) # "The keys in ascending order.".
bt_to_list(T, Ks) :- keys(T, [], Ks).

keys(empty, Ks, Ks).
keys(tree(L, K, R), Ks0, Ks) :- keys(R, Ks0, Ks1), keys(L, [K|Ks1], Ks).

:- test bt_insert(K, T0, T) : (K = 2, T0 = tree(tree(empty, 1, empty), 3, empty))
    => bt_to_list(T, [1, 2, 3]) + not_fails.
:- test bt_delete(K, T0, T) : (K = 2, T0 = tree(tree(empty, 1, empty), 2, tree(empty, 3, empty)))
    => (T = tree(tree(empty, 1, empty), 3, empty)) + not_fails
    # "The next key takes the place of a deleted root.".
:- test bt_peek(T, _) : bt_new(T) + fails.

% The full invariants are off, unless the next line is uncommented.
% :- compilation_fact(invariants).
:- if(defined(invariants)).
:- include(invariants).
:- endif.
