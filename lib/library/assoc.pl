% Finite maps, as balanced trees ordered by the standard order of their keys.
:- module(assoc, [
    empty_assoc/1, is_assoc/1, list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2,
    get_assoc/3, get_assoc/5, gen_assoc/3, min_assoc/3, max_assoc/3,
    get_next_assoc/4, get_prev_assoc/4,
    put_assoc/4, put_assoc/5, add_assoc/4, update_assoc/5,
    del_assoc/4, del_min_assoc/4, del_max_assoc/4,
    map_assoc/2, map_assoc/3, map/3, foldr/4
], [assertions]).
:- use_module(library(container_types), [assoc/1]).

% A map is leaf, or node(Left, Key, Value, Right, Height). The heights of the two branches of a node
% differ by one at most.
:- pred empty_assoc(Assoc) => assoc(Assoc).
empty_assoc(leaf).

is_assoc(Assoc) :-
    balanced(Assoc, _),
    assoc_to_list(Assoc, Pairs),
    rising(Pairs).

balanced(Tree, Height) :-
    nonvar(Tree),
    (   Tree = node(Left, _, _, Right, Noted)
    ->  balanced(Left, LeftHeight), balanced(Right, RightHeight),
        abs(LeftHeight - RightHeight) =< 1,
        Height is max(LeftHeight, RightHeight) + 1,
        Noted == Height
    ;   Tree = leaf, Height = 0
    ).

rising([]).
rising([Key-_|Pairs]) :- ( Pairs = [Next-_|_] -> Key @< Next, rising(Pairs) ; true ).

% Builds a map from Key-Value pairs. Of two pairs with the same key, the first one stays.
:- pred list_to_assoc(Pairs, Assoc) :: list(Pairs) => assoc(Assoc).
list_to_assoc(Pairs, Assoc) :- put_all(Pairs, leaf, Assoc).

put_all([], Assoc, Assoc).
put_all([Key-Value|Pairs], Old, Assoc) :-
    ( put(Old, Key, Value, Larger, no) -> New = Larger ; New = Old ),
    put_all(Pairs, New, Assoc).

:- pred ord_list_to_assoc(Pairs, Assoc) :: list(Pairs) => assoc(Assoc).
ord_list_to_assoc(Pairs, Assoc) :- list_to_assoc(Pairs, Assoc).

:- pred assoc_to_list(Assoc, Pairs) :: assoc(Assoc) => list(Pairs).
assoc_to_list(Assoc, Pairs) :- pairs(Assoc, Pairs, []).

pairs(leaf, Tail, Tail).
pairs(node(Left, Key, Value, Right, _), Pairs, Tail) :-
    pairs(Left, Pairs, [Key-Value|Later]),
    pairs(Right, Later, Tail).

:- pred get_assoc(_, Assoc, _) :: assoc(Assoc).
get_assoc(Wanted, node(Left, Key, Value, Right, _), Found) :-
    compare(Order, Wanted, Key),
    ( Order == (<) -> get_assoc(Wanted, Left, Found)
    ; Order == (>) -> get_assoc(Wanted, Right, Found)
    ; Found = Value
    ).

% Changes the value of a key that is there, from Old to New.
get_assoc(Key, Assoc, Old, Changed, New) :- put(Assoc, Key, New, Changed, yes(Old)).

% Enumerates the pairs, in the order of the keys.
gen_assoc(Key, node(Left, Own, OwnValue, Right, _), Value) :-
    ( gen_assoc(Key, Left, Value) ; Key = Own, Value = OwnValue ; gen_assoc(Key, Right, Value) ).

min_assoc(node(Left, Own, OwnValue, _, _), Key, Value) :-
    ( Left == leaf -> Key = Own, Value = OwnValue ; min_assoc(Left, Key, Value) ).

max_assoc(node(_, Own, OwnValue, Right, _), Key, Value) :-
    ( Right == leaf -> Key = Own, Value = OwnValue ; max_assoc(Right, Key, Value) ).

% These find the nearest pair after, or before, a key that is in the map.
get_next_assoc(Key, Assoc, NextKey, Value) :- beside(Assoc, Key, none, none, _, NextKey-Value).

get_prev_assoc(Key, Assoc, PreviousKey, Value) :-
    beside(Assoc, Key, none, none, PreviousKey-Value, _).

beside(node(Left, Own, Value, Right, _), Key, Below, Above, Previous, Next) :-
    compare(Order, Key, Own),
    (   Order == (<)
    ->  beside(Left, Key, Below, Own-Value, Previous, Next)
    ;   Order == (>)
    ->  beside(Right, Key, Own-Value, Above, Previous, Next)
    ;   ( max_assoc(Left, LeftKey, LeftValue) -> Previous = LeftKey-LeftValue ; Previous = Below ),
        ( min_assoc(Right, RightKey, RightValue) -> Next = RightKey-RightValue ; Next = Above )
    ).

:- pred put_assoc(_, Assoc, _, New) :: (assoc(Assoc), assoc(New)).
put_assoc(Key, Assoc, Value, New) :- put(Assoc, Key, Value, New, _).

% Former is no, or yes(Value) with the value that was replaced.
put_assoc(Key, Assoc, Value, New, Former) :- put(Assoc, Key, Value, New, Former).

add_assoc(Key, Assoc, Value, New) :-
    ( put(Assoc, Key, Value, New, no) -> true ; throw(error(key_already_in_table, add_assoc/4)) ).

update_assoc(Key, Assoc, Value, New, Old) :-
    (   put(Assoc, Key, Value, New, yes(Old))
    ->  true
    ;   throw(error(key_not_in_table, update_assoc/5))
    ).

put(leaf, Key, Value, node(leaf, Key, Value, leaf, 1), no).
put(node(Left, Own, OwnValue, Right, Height), Key, Value, New, Former) :-
    compare(Order, Key, Own),
    (   Order == (<)
    ->  put(Left, Key, Value, NewLeft, Former), join(NewLeft, Own, OwnValue, Right, New)
    ;   Order == (>)
    ->  put(Right, Key, Value, NewRight, Former), join(Left, Own, OwnValue, NewRight, New)
    ;   Former = yes(OwnValue), New = node(Left, Own, Value, Right, Height)
    ).

% Removes a key and gives its value. Fails if the key is absent.
:- pred del_assoc(_, Assoc, _, New) :: (assoc(Assoc), assoc(New)).
del_assoc(Key, node(Left, Own, OwnValue, Right, _), Value, New) :-
    compare(Order, Key, Own),
    (   Order == (<)
    ->  del_assoc(Key, Left, Value, NewLeft), join(NewLeft, Own, OwnValue, Right, New)
    ;   Order == (>)
    ->  del_assoc(Key, Right, Value, NewRight), join(Left, Own, OwnValue, NewRight, New)
    ;   Value = OwnValue,
        (   del_min_assoc(Right, Next, NextValue, NewRight)
        ->  join(Left, Next, NextValue, NewRight, New)
        ;   New = Left
        )
    ).

del_min_assoc(Assoc, Key, Value, New) :-
    min_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

del_max_assoc(Assoc, Key, Value, New) :-
    max_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

% Builds a balanced tree from branches whose heights differ by two at most.
join(Left, Key, Value, Right, Tree) :-
    height(Left, LeftHeight),
    height(Right, RightHeight),
    ( LeftHeight > RightHeight + 1 -> lift_left(Left, Key, Value, Right, Tree)
    ; RightHeight > LeftHeight + 1 -> lift_right(Right, Key, Value, Left, Tree)
    ; Height is max(LeftHeight, RightHeight) + 1, Tree = node(Left, Key, Value, Right, Height)
    ).

lift_left(node(Outer, K, V, Inner, _), Key, Value, Right, Tree) :-
    (   is_taller(Inner, Outer)
    ->  Inner = node(A, TopKey, TopValue, B, _),
        join(Outer, K, V, A, NewLeft), join(B, Key, Value, Right, NewRight),
        join(NewLeft, TopKey, TopValue, NewRight, Tree)
    ;   join(Inner, Key, Value, Right, NewRight), join(Outer, K, V, NewRight, Tree)
    ).

lift_right(node(Inner, K, V, Outer, _), Key, Value, Left, Tree) :-
    (   is_taller(Inner, Outer)
    ->  Inner = node(A, TopKey, TopValue, B, _),
        join(Left, Key, Value, A, NewLeft), join(B, K, V, Outer, NewRight),
        join(NewLeft, TopKey, TopValue, NewRight, Tree)
    ;   join(Left, Key, Value, Inner, NewLeft), join(NewLeft, K, V, Outer, Tree)
    ).

is_taller(One, Other) :- height(One, High), height(Other, Low), High > Low.

height(leaf, 0).
height(node(_, _, _, _, Height), Height).

% These call the closure in the order of the keys: on each value, on each value and its new one,
% and on each key with those two.
:- meta_predicate map_assoc(pred(1), ?).
map_assoc(Closure, Assoc) :- each_value(Assoc, Closure).

each_value(leaf, _).
each_value(node(Left, _, Value, Right, _), Closure) :-
    each_value(Left, Closure), call(Closure, Value), each_value(Right, Closure).

:- meta_predicate map_assoc(pred(2), ?, ?).
map_assoc(Closure, Assoc, New) :- map_values(Assoc, Closure, New).

map_values(leaf, _, leaf).
map_values(node(L, Key, V, R, Height), Closure, node(Left, Key, Value, Right, Height)) :-
    map_values(L, Closure, Left), call(Closure, V, Value), map_values(R, Closure, Right).

:- meta_predicate map(pred(3), ?, ?).
map(Closure, Assoc, New) :- map_pairs(Assoc, Closure, New).

map_pairs(leaf, _, leaf).
map_pairs(node(L, Key, V, R, Height), Closure, node(Left, Key, Value, Right, Height)) :-
    map_pairs(L, Closure, Left), call(Closure, Key, V, Value), map_pairs(R, Closure, Right).

% Folds the closure over each key and value, from the greatest key down, with an accumulator that
% goes from Start to End.
:- meta_predicate foldr(pred(4), ?, ?, ?).
foldr(Closure, Assoc, Start, End) :- fold_back(Assoc, Closure, Start, End).

fold_back(leaf, _, End, End).
fold_back(node(Left, Key, Value, Right, _), Closure, Start, End) :-
    fold_back(Right, Closure, Start, Before),
    call(Closure, Key, Value, Before, After),
    fold_back(Left, Closure, After, End).
