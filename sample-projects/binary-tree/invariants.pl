% The order of the keys, as further assertions on the exports of binary_tree.pl.

:- prop search_tree/1 # "Smaller keys lie to the left, and greater ones to the right.".
search_tree(T) :- between_keys(T, -inf, inf).

between_keys(empty, _, _).
between_keys(tree(L, K, R), Low, High) :-
    ( Low == -inf -> true ; Low < K ),
    ( High == inf -> true ; K < High ),
    between_keys(L, Low, K),
    between_keys(R, K, High).

:- exit bt_new(T) => search_tree(T).
:- entry bt_insert(_, T0, _) : search_tree(T0).
:- exit bt_insert(_, _, T) => search_tree(T).
:- entry bt_delete(_, T0, _) : search_tree(T0).
:- exit bt_delete(_, _, T) => search_tree(T).
:- entry bt_lookup(_, T) : search_tree(T).
:- entry bt_peek(T, _) : search_tree(T).
:- entry bt_to_list(T, _) : search_tree(T).
