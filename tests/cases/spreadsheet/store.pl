% A map from cells to values, as a search tree.
:- module(store, [empty_store/1, store/4, fetch/3, store_size/2, store_depth/2]).

empty_store(empty).

store(Key, Value, empty, node(Key, Value, empty, empty)).
store(Key, Value, node(Other, Old, Left, Right), Tree) :-
    compare(Order, Key, Other),
    descend(Order, Key, Value, node(Other, Old, Left, Right), Tree).

descend(=, Key, Value, node(_, _, Left, Right), node(Key, Value, Left, Right)).
descend(<, Key, Value, node(K, V, Left0, Right), node(K, V, Left, Right)) :-
    store(Key, Value, Left0, Left).
descend(>, Key, Value, node(K, V, Left, Right0), node(K, V, Left, Right)) :-
    store(Key, Value, Right0, Right).

fetch(Key, node(Other, Stored, Left, Right), Value) :-
    (   Key == Other -> Value = Stored
    ;   Key @< Other -> fetch(Key, Left, Value)
    ;   fetch(Key, Right, Value)
    ).

store_size(empty, 0).
store_size(node(_, _, Left, Right), Size) :-
    store_size(Left, LeftSize),
    store_size(Right, RightSize),
    Size is LeftSize + RightSize + 1.

store_depth(empty, 0).
store_depth(node(_, _, Left, Right), Depth) :-
    store_depth(Left, LeftDepth),
    store_depth(Right, RightDepth),
    Depth is max(LeftDepth, RightDepth) + 1.
