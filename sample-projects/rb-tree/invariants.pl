% Order and colours, as further assertions on the exports of rb_tree.pl, which defines coloured/1.

:- prop ordered/1 # "The keys ascend from left to right, in the standard order.".
ordered(M) :- within(M, open, open).

within(nil, _, _).
within(red(L, K, _, R), Low, High) :- splits(L, K, R, Low, High).
within(black(L, K, _, R), Low, High) :- splits(L, K, R, Low, High).

splits(L, K, R, Low, High) :-
    ( Low = key(Least) -> Least @< K ; true ),
    ( High = key(Greatest) -> K @< Greatest ; true ),
    within(L, Low, key(K)),
    within(R, key(K), High).

:- exit rb_new(M) => (ordered(M), coloured(M)).
:- entry rb_insert(_, _, M0, _) : (ordered(M0), coloured(M0)).
:- exit rb_insert(_, _, _, M) => (ordered(M), coloured(M)).
:- entry rb_delete(_, M0, _, _) : (ordered(M0), coloured(M0)).
:- exit rb_delete(_, _, _, M) => (ordered(M), coloured(M)).
:- entry rb_lookup(_, M, _) : (ordered(M), coloured(M)).
:- entry rb_peek(M, _, _) : (ordered(M), coloured(M)).
:- entry rb_to_list(M, _) : (ordered(M), coloured(M)).
