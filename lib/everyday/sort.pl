% Sorting by a part of each item, or by a comparison of one's own.
:- module(sort, [sort/4, predsort/3], [assertions]).
:- reexport(library(sort)).
:- use_module(library(error)).
:- use_module(library(lists), [reverse/2]).
:- use_module(library(pairs)).

% Sorts by the argument at position Key, or by the whole item if Key is 0. A list of positions leads
% further down. The orders @< and @> keep the first of items with identical keys. @=< and @>= keep
% all, in the order that they had.
:- pred sort(Key, Order, List, Sorted) : (gnd(Key), atm(Order), list(List)) => list(Sorted).
sort(Key, Order, List, Sorted) :-
    must_be(atom, Order),
    ( order(Order, Direction, Duplicates) -> true ; domain_error(order, Order) ),
    key_path(Key, Path),
    must_be(list, List),
    map_list_to_pairs(part_at(Path), List, Pairs),
    ordered(Direction, Pairs, Ordered),
    ( Duplicates == keep -> pairs_values(Ordered, Items) ; first_of_each(Ordered, Items) ),
    Sorted = Items.

order(@<, rising, drop).
order(@=<, rising, keep).
order(@>, falling, drop).
order(@>=, falling, keep).
order(<, rising, drop).
order(=<, rising, keep).
order(>, falling, drop).
order(>=, falling, keep).

key_path(Key, Path) :-
    (   Key == 0 -> Path = []
    ;   ( is_list(Key) -> Path = Key ; Path = [Key] ),
        must_be(list(integer), Path),
        ( member(Position, Path), Position < 1 -> domain_error(not_less_than_one, Position) ; true )
    ).

part_at([], Part, Part).
part_at([Position|Path], Term, Part) :-
    must_be(compound, Term),
    (   arg(Position, Term, Argument)
    ->  part_at(Path, Argument, Part)
    ;   existence_error(argument, Position, Term)
    ).

ordered(rising, Pairs, Ordered) :- keysort(Pairs, Ordered).
ordered(falling, Pairs, Ordered) :-
    reverse(Pairs, Backward), keysort(Backward, Rising), reverse(Rising, Ordered).

first_of_each(Pairs, Items) :- group_pairs_by_key(Pairs, Groups), firsts(Groups, Items).

firsts([], []).
firsts([_-[Item|_]|Groups], [Item|Items]) :- firsts(Groups, Items).

% Sorts by call(Compare, Order, A, B), where Order is <, = or >. Of items that are =, one is kept.
:- pred predsort(Compare, List, Sorted) : (cgoal(Compare), list(List)) => list(Sorted).
:- meta_predicate predsort(pred(3), ?, ?).
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    sort_front(Length, Compare, List, Items, []), !,
    Sorted = Items.

% Sorted holds the first Count items of List, and Rest follows those.
sort_front(Count, Compare, List, Sorted, Rest) :-
    (   Count =:= 0 -> Sorted = [], Rest = List
    ;   Count =:= 1 -> List = [Item|Rest], Sorted = [Item]
    ;   Half is Count // 2, Others is Count - Half,
        sort_front(Half, Compare, List, Lefts, Middle),
        sort_front(Others, Compare, Middle, Rights, Rest),
        merge(Lefts, Rights, Compare, Sorted)
    ).

merge([], Rights, _, Rights).
merge([Left|Lefts], Rights, Compare, Merged) :-
    (   Rights = [Right|Later]
    ->  call(Compare, Order, Left, Right),
        (   Order == (<) -> Merged = [Left|Rest], merge(Lefts, Rights, Compare, Rest)
        ;   Order == (>) -> Merged = [Right|Rest], merge([Left|Lefts], Later, Compare, Rest)
        ;   Order == (=), Merged = [Left|Rest], merge(Lefts, Later, Compare, Rest)
        )
    ;   Merged = [Left|Lefts]
    ).
