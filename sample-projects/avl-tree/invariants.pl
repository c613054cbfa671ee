% Order and balance, as further assertions on the exports of avl_tree.pl, which defines balanced/1.

:- prop ordered/1 # "Smaller keys lie to the left, and greater ones to the right.".
ordered(T) :- within(T, none, none).

within(nil, _, _).
within(node(L, K, _, _, R), Low, High) :-
    above(Low, K),
    below(High, K),
    within(L, Low, some(K)),
    within(R, some(K), High).

above(none, _).
above(some(Low), K) :- K > Low.

below(none, _).
below(some(High), K) :- K < High.

:- exit avl_new(T) => (ordered(T), balanced(T)).
:- entry avl_insert(_, _, T0, _) : (ordered(T0), balanced(T0)).
:- exit avl_insert(_, _, _, T) => (ordered(T), balanced(T)).
:- entry avl_delete(_, T0, _, _) : (ordered(T0), balanced(T0)).
:- exit avl_delete(_, _, _, T) => (ordered(T), balanced(T)).
:- entry avl_lookup(_, T, _) : (ordered(T), balanced(T)).
:- entry avl_peek(T, _, _) : (ordered(T), balanced(T)).
:- entry avl_to_list(T, _) : (ordered(T), balanced(T)).
