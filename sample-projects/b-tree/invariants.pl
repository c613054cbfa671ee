% Order and depth, as further assertions on the exports of b_tree.pl, which defines level/1.

:- prop ordered/1 # "The keys ascend from left to right.".
ordered(leaf) :- !.
ordered(T) :- span(T, _, _).

% span(T, Min, Max): T is ordered, and has these least and greatest keys.
span(two(A, X, B), Min, Max) :- before(A, X, Min), after(B, X, Max).
span(three(A, X, B, Y, C), Min, Max) :- before(A, X, Min), inside(B, X, Y), after(C, Y, Max).
span(four(A, X, B, Y, C, Z, D), Min, Max) :-
    before(A, X, Min),
    inside(B, X, Y),
    inside(C, Y, Z),
    after(D, Z, Max).

before(leaf, K, K) :- !.
before(T, K, Min) :- span(T, Min, Max), Max < K.

after(leaf, K, K) :- !.
after(T, K, Max) :- span(T, Min, Max), K < Min.

inside(leaf, X, Y) :- !, X < Y.
inside(T, X, Y) :- span(T, Min, Max), X < Min, Max < Y.

:- exit btree_new(T) => (ordered(T), level(T)).
:- entry btree_insert(_, T0, _) : (ordered(T0), level(T0)).
:- exit btree_insert(_, _, T) => (ordered(T), level(T)).
:- entry btree_delete(_, T0, _) : (ordered(T0), level(T0)).
:- exit btree_delete(_, _, T) => (ordered(T), level(T)).
:- entry btree_lookup(_, T) : (ordered(T), level(T)).
:- entry btree_peek(T, _) : (ordered(T), level(T)).
:- entry btree_to_list(T, _) : (ordered(T), level(T)).
