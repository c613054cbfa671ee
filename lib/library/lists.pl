% Lists.
:- module(lists, [
    append/3, reverse/2, reverse/3, select/3, length/2, nth/3, last/2, nonsingle/1,
    delete/3, delete_non_ground/3, add_after/4, add_before/4, insert_last/3, dlist/3, list_concat/2,
    list_insert/2, list_lookup/3, list_lookup/4, contains_ro/2, contains1/2, nocontainsx/2,
    intset_insert/3, intset_delete/3, intset_in/2, intset_sequence/3,
    intersection/3, union/3, difference/3, sublist/2, subordlist/2, equal_lists/2,
    list_to_list_of_lists/2, powerset/2, cross_product/2, sequence_to_list/2,
    list1/2, list_of_lists/1
], [regtypes]).
:- reexport(engine(basic_props), [member/2]).

% list1(Type, List): List is a list of Type with at least one item.
:- regtype list1/2.
:- meta_predicate list1(pred(1), ?).
list1(Type, [Item|Items]) :- call(Type, Item), list(Type, Items).

:- regtype list_of_lists/1.
list_of_lists(Lists) :- list(list, Lists).

:- pred append(Front, _, _) :: list(Front) => list(Front).
append([], Back, Back).
append([Item|Front], Back, [Item|Whole]) :- append(Front, Back, Whole).

:- pred reverse(List, Reversed) :: (list(List), list(Reversed)) => (list(List), list(Reversed)).
reverse(List, Reversed) :- reverse(List, [], Reversed).

% Whole is List reversed, and then Back.
:- pred reverse(List, _, _) :: list(List) => list(List).
reverse([], Whole, Whole).
reverse([Item|Items], Back, Whole) :- reverse(Items, [Item|Back], Whole).

select(Item, [Item|Rest], Rest).
select(Item, [Other|Items], [Other|Rest]) :- select(Item, Items, Rest).

% Item is at Position in List, counting from 1.
:- pred nth(Position, _, _) : (int(Position) ; var(Position)) => int(Position).
nth(Position, List, Item) :-
    ( integer(Position) -> Position >= 1, item_at(Position, List, Item)
    ; var(Position) -> position_of(List, Item, 1, Position)
    ; throw(error(type_error(integer, Position), nth/3))
    ).

item_at(Position, [First|Rest], Item) :-
    ( Position =:= 1 -> Item = First ; Next is Position - 1, item_at(Next, Rest, Item) ).

position_of([Item|_], Item, Position, Position).
position_of([_|Rest], Item, Here, Position) :-
    Next is Here + 1,
    position_of(Rest, Item, Next, Position).

:- pred last(List, _) :: list(List) => list(List).
last([First|Rest], Last) :- last_from(Rest, First, Last).

last_from([], Last, Last).
last_from([Next|Rest], _, Last) :- last_from(Rest, Next, Last).

nonsingle(List) :- List \= [_].

% Leaves out every item that is identical to Unwanted.
:- pred delete(List, _, Kept) :: (list(List), list(Kept)) => (list(List), list(Kept)).
delete([], _, []).
delete([Item|Items], Unwanted, Kept) :-
    ( Item == Unwanted -> Kept = Rest ; Kept = [Item|Rest] ),
    delete(Items, Unwanted, Rest).

% Leaves out every item that could unify with Pattern, except a variable in the last place.
:- pred delete_non_ground(List, _, Kept) :: list(List) => list(Kept).
delete_non_ground([], _, []).
delete_non_ground([Item|Items], Pattern, Kept) :-
    ( ( Item \= Pattern ; var(Item), Items == [] ) -> Kept = [Item|Rest] ; Kept = Rest ),
    delete_non_ground(Items, Pattern, Rest).

% Puts New after the first item that is identical to Mark, or else at the end.
add_after([], _, New, [New]).
add_after([Item|Items], Mark, New, [Item|Rest]) :-
    ( Item == Mark -> Rest = [New|Items] ; add_after(Items, Mark, New, Rest) ).

% Puts New before the first item that is identical to Mark, or else at the start.
add_before(List, Mark, New, Result) :-
    ( nocontainsx(List, Mark) -> Result = [New|List] ; put_before(List, Mark, New, Result) ).

put_before([Item|Items], Mark, New, Result) :-
    (   Item == Mark
    ->  Result = [New, Item|Items]
    ;   Result = [Item|Rest], put_before(Items, Mark, New, Rest)
    ).

:- pred insert_last(List, _, Longer) :: list(List) => list(Longer).
insert_last(List, Item, Longer) :- append(List, [Item], Longer).

% Open holds the items of List, and then Tail.
dlist(List, Open, Tail) :- append(List, Tail, Open).

:- pred list_concat(Lists, Whole) :: list(Lists) => (list(list, Lists), list(Whole)).
list_concat([], []).
list_concat([List|Lists], Whole) :- append(List, Rest, Whole), list_concat(Lists, Rest).

% Adds Item at the open end of a list, unless it is there.
list_insert(Open, Item) :-
    (   var(Open)
    ->  Open = [Item|_]
    ;   Open = [First|Rest],
        ( First == Item -> true ; list_insert(Rest, Item) )
    ).

% Finds the pair with this key in an open list, or else adds it.
list_lookup(Open, Key, Value) :- list_lookup(Open, -, Key, Value).

list_lookup(Open, Name, Key, Value) :-
    (   var(Open)
    ->  Pair =.. [Name, Key, Value], Open = [Pair|_]
    ;   Open = [Pair|Rest],
        (   functor(Pair, Name, 2), arg(1, Pair, Found), Found == Key
        ->  arg(2, Pair, Value)
        ;   list_lookup(Rest, Name, Key, Value)
        )
    ).

% Tests membership in a list that may be open, and never binds its open end.
contains_ro(List, Item) :-
    nonvar(List),
    List = [First|Rest],
    ( Item = First ; contains_ro(Rest, Item) ).

% Unifies Item with the first item of the list that it matches, and leaves no choice point.
contains1([First|Rest], Item) :- ( Item = First -> true ; contains1(Rest, Item) ).

% No item is identical to Absent.
nocontainsx([], _).
nocontainsx([Item|Items], Absent) :- Item \== Absent, nocontainsx(Items, Absent).

% An intset is a list of integers in rising order.
intset_insert([], New, [New]).
intset_insert([First|Rest], New, Set) :-
    ( New < First -> Set = [New, First|Rest]
    ; New == First -> Set = [First|Rest]
    ; Set = [First|Others], intset_insert(Rest, New, Others)
    ).

% Removes an integer from an intset. Fails if it is absent.
intset_delete([First|Rest], Unwanted, Set) :-
    (   First = Unwanted
    ->  Set = Rest
    ;   First < Unwanted, Set = [First|Others], intset_delete(Rest, Unwanted, Others)
    ).

intset_in(Wanted, [First|Rest]) :- ( First >= Wanted -> First = Wanted ; intset_in(Wanted, Rest) ).

% Set is the integers from 0 to Count-1, followed by Back.
intset_sequence(Count, Back, Set) :-
    (   Count = 0
    ->  Set = Back
    ;   Count > 0, Last is Count - 1, intset_sequence(Last, [Last|Back], Set)
    ).

% These three compare by unification, and keep the order of their first argument.
:- pred intersection(Left, _, Common) :: list(Left) => (list(Left), list(Common)).
intersection([], _, []).
intersection([Item|Items], Right, Common) :-
    ( contains1(Right, Item) -> Common = [Item|Rest] ; Common = Rest ),
    intersection(Items, Right, Rest).

:- pred union(Left, _, _) :: list(Left) => list(Left).
union(Left, Right, Union) :- without(Left, Right, Union, Right).

:- pred difference(Left, _, Rest) :: list(Left) => (list(Left), list(Rest)).
difference(Left, Right, Rest) :- without(Left, Right, Rest, []).

without([], _, Tail, Tail).
without([Item|Items], Unwanted, Kept, Tail) :-
    ( contains1(Unwanted, Item) -> Kept = Rest ; Kept = [Item|Rest] ),
    without(Items, Unwanted, Rest, Tail).

% Every item of the first list is in the second.
:- prop sublist/2.
sublist([], _).
sublist([Item|Items], List) :- member(Item, List), sublist(Items, List).

% Every item of the first list is in the second, in the same order.
:- prop subordlist/2.
subordlist([], []).
subordlist(Some, [Item|Items]) :-
    ( Some = [Item|Rest] ; Some = Rest ),
    subordlist(Rest, Items).

equal_lists(One, Other) :- sublist(One, Other), sublist(Other, One).

:- pred list_to_list_of_lists(List, Lists) => (list(List), list(list, Lists)).
list_to_list_of_lists([], []).
list_to_list_of_lists([Item|Items], [[Item]|Lists]) :- list_to_list_of_lists(Items, Lists).

% Subsets holds every subset of Set except the empty one.
:- pred powerset(Set, Subsets) :: list(Set) => list(Subsets).
powerset([], []).
powerset([Item|Items], Subsets) :-
    powerset(Items, Without),
    prefix_each([[]|Without], Item, Subsets, Without).

% Tuples holds every way to take one item from each list.
:- pred cross_product(Lists, Tuples) :: list(Lists) => list(Tuples).
cross_product([], [[]]).
cross_product([Choices|Lists], Tuples) :-
    cross_product(Lists, Endings),
    combine(Choices, Endings, Tuples).

combine([], _, []).
combine([Choice|Choices], Endings, Tuples) :-
    prefix_each(Endings, Choice, Tuples, Rest),
    combine(Choices, Endings, Rest).

prefix_each([], _, Tail, Tail).
prefix_each([List|Lists], Item, [[Item|List]|Longer], Tail) :-
    prefix_each(Lists, Item, Longer, Tail).

% Converts between (a, b, c) and [a, b, c], in either direction.
sequence_to_list(Sequence, [First|Rest]) :-
    (   ( var(Sequence) -> nonvar(Rest) ; true ),
        Rest \== [],
        Sequence = (Item, Others)
    ->  First = Item, sequence_to_list(Others, Rest)
    ;   First = Sequence, Rest = []
    ).
