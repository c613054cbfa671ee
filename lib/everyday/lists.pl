% What SWI-Prolog's library(lists) has beyond Ciao's.
:- module(lists, [
    memberchk/2, append/2, prefix/2, nextto/3, selectchk/3, select/4, selectchk/4,
    nth0/3, nth1/3, nth0/4, nth1/4, same_length/2, proper_length/2, permutation/2, flatten/2,
    clumped/2, sum_list/2, sumlist/2, max_list/2, min_list/2, max_member/2, min_member/2,
    max_member/3, min_member/3, numlist/3, is_set/1, list_to_set/2, subset/2, subtract/3
], [assertions]).
:- reexport(library(lists)).
:- use_module(library(error)).

% Unifies Item with the first item of the list that it matches, and leaves no choice point.
:- pred memberchk(_, List) :: list(List).
memberchk(Item, List) :-
    (   List = [First|Rest]
    ->  ( Item = First -> true ; memberchk(Item, Rest) )
    ;   List \== [], type_error(list, List)
    ).

:- pred append(Lists, Whole) : list(Lists) => (list(list, Lists), list(Whole)).
append(Lists, Whole) :- must_be(list, Lists), list_concat(Lists, Whole).

:- pred prefix(Front, _) :: list(Front) => list(Front).
prefix(Front, Whole) :- append(Front, _, Whole).

% Right directly follows Left in the list.
:- pred nextto(_, _, List) :: list(List).
nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Rest]) :- nextto(Left, Right, Rest).

:- pred selectchk(_, List, Rest) :: (list(List), list(Rest)).
selectchk(Item, List, Rest) :- select(Item, List, Others), !, Rest = Others.

% The two lists are the same but for one place, where one has Old and the other New.
:- pred select(_, Olds, _, News) :: (list(Olds), list(News)).
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Same|Olds], New, [Same|News]) :- select(Old, Olds, New, News).

:- pred selectchk(_, Olds, _, News) :: (list(Olds), list(News)).
selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

% Item is at Index in List, counting from 0.
:- pred nth0(Index, List, _) :: list(List) : (int(Index) ; var(Index)) => int(Index).
nth0(Index, List, Item) :- indexed(0, Index, List, Item).

% Item is at Index in List, counting from 1.
:- pred nth1(Index, List, _) :: list(List) : (int(Index) ; var(Index)) => int(Index).
nth1(Index, List, Item) :- indexed(1, Index, List, Item).

indexed(Base, Index, List, Item) :-
    (   integer(Index) -> Index >= Base, Skipped is Index - Base, item_after(Skipped, List, Item)
    ;   var(Index) -> List = [First|Rest], each_item(Rest, First, Base, Index, Item)
    ;   type_error(integer, Index)
    ).

item_after(Skipped, [First|Rest], Item) :-
    ( Skipped =:= 0 -> Item = First ; Fewer is Skipped - 1, item_after(Fewer, Rest, Item) ).

% Looking one cell ahead leaves no choice point at the last item.
each_item(_, Item, Index, Index, Item).
each_item([Next|Rest], _, Here, Index, Item) :-
    There is Here + 1,
    each_item(Rest, Next, There, Index, Item).

% As nth0/3, and Rest is List without that item.
:- pred nth0(Index, List, _, Rest) :: (list(List), list(Rest)) : (int(Index) ; var(Index))
    => int(Index).
nth0(Index, List, Item, Rest) :-
    (   var(Index) -> each_removal(List, 0, Index, Item, Rest)
    ;   must_be(nonneg, Index), remove_after(Index, List, Item, Rest)
    ).

:- pred nth1(Index, List, _, Rest) :: (list(List), list(Rest)) : (int(Index) ; var(Index))
    => int(Index).
nth1(Index, List, Item, Rest) :-
    (   var(Index) -> each_removal(List, 1, Index, Item, Rest)
    ;   must_be(positive_integer, Index),
        Skipped is Index - 1,
        remove_after(Skipped, List, Item, Rest)
    ).

remove_after(Skipped, [First|Others], Item, Rest) :-
    (   Skipped =:= 0
    ->  Item = First, Rest = Others
    ;   Fewer is Skipped - 1, Rest = [First|Later], remove_after(Fewer, Others, Item, Later)
    ).

each_removal([Item|Rest], Index, Index, Item, Rest).
each_removal([First|Others], Here, Index, Item, [First|Rest]) :-
    There is Here + 1,
    each_removal(Others, There, Index, Item, Rest).

:- pred same_length(One, Other) :: (list(One), list(Other)) => (list(One), list(Other)).
same_length([], []).
same_length([_|Ones], [_|Others]) :- same_length(Ones, Others).

% As length/2, but it fails on anything other than a proper list.
:- pred proper_length(List, Length) => (list(List), nnegint(Length)).
proper_length(List, Length) :- is_list(List), length(List, Length).

:- pred permutation(List, Permuted) :: (list(List), list(Permuted)) => (list(List), list(Permuted)).
permutation(List, Permuted) :-
    must_be(list_or_partial_list, List),
    must_be(list_or_partial_list, Permuted),
    same_length(List, Permuted),
    arrange(List, Permuted).

arrange([], []).
arrange([Item|Items], [First|Rest]) :- select(First, [Item|Items], Others), arrange(Others, Rest).

% Flat holds the leaves of a nest of lists. A variable is a leaf, also as a tail.
:- pred flatten(_, Flat) => list(Flat).
flatten(Nest, Flat) :- leaves(Nest, Leaves, []), Flat = Leaves.

leaves(Nest, Leaves, Tail) :-
    (   var(Nest) -> Leaves = [Nest|Tail]
    ;   Nest = [First|Rest] -> leaves(First, Leaves, Later), leaves(Rest, Later, Tail)
    ;   Nest == [] -> Leaves = Tail
    ;   Leaves = [Nest|Tail]
    ).

% Counts has Item-Count for each run of identical items.
:- pred clumped(Items, Counts) :: list(Items) => (list(Items), list(Counts)).
clumped([], []).
clumped([Item|Items], [Item-Count|Counts]) :-
    run_of(Items, Item, 1, Count, Rest),
    clumped(Rest, Counts).

run_of(Items, Item, SoFar, Count, Rest) :-
    (   Items = [Next|Later], Next == Item
    ->  More is SoFar + 1, run_of(Later, Item, More, Count, Rest)
    ;   Count = SoFar, Rest = Items
    ).

:- pred sum_list(Numbers, Sum) : list(Numbers) => num(Sum).
sum_list(Numbers, Sum) :- must_be(list, Numbers), add_up(Numbers, 0, Sum).

:- pred sumlist(Numbers, Sum) : list(Numbers) => num(Sum).
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

add_up([], Sum, Sum).
add_up([Number|Numbers], SoFar, Sum) :- Next is SoFar + Number, add_up(Numbers, Next, Sum).

% The greatest number. It fails on the empty list.
:- pred max_list(Numbers, _) : list(Numbers).
max_list(Numbers, Max) :- must_be(list, Numbers), Numbers = [First|Rest], highest(Rest, First, Max).

highest([], Max, Max).
highest([Number|Numbers], SoFar, Max) :- Next is max(SoFar, Number), highest(Numbers, Next, Max).

:- pred min_list(Numbers, _) : list(Numbers).
min_list(Numbers, Min) :- must_be(list, Numbers), Numbers = [First|Rest], lowest(Rest, First, Min).

lowest([], Min, Min).
lowest([Number|Numbers], SoFar, Min) :- Next is min(SoFar, Number), lowest(Numbers, Next, Min).

% The greatest item in the standard order of terms. It fails on the empty list.
:- pred max_member(_, List) : list(List).
max_member(Max, List) :- max_member(@=<, Max, List).

:- pred min_member(_, List) : list(List).
min_member(Min, List) :- min_member(@=<, Min, List).

% The greatest item, where AtMost tells whether one item is at most another.
:- pred max_member(AtMost, _, List) : (cgoal(AtMost), list(List)).
:- meta_predicate max_member(pred(2), ?, ?).
max_member(AtMost, Max, List) :-
    must_be(list, List), List = [First|Rest], greatest(Rest, AtMost, First, Max).

greatest([], _, Max, Max).
greatest([Item|Items], AtMost, SoFar, Max) :-
    ( call(AtMost, Item, SoFar) -> Next = SoFar ; Next = Item ),
    greatest(Items, AtMost, Next, Max).

:- pred min_member(AtMost, _, List) : (cgoal(AtMost), list(List)).
:- meta_predicate min_member(pred(2), ?, ?).
min_member(AtMost, Min, List) :-
    must_be(list, List), List = [First|Rest], least(Rest, AtMost, First, Min).

least([], _, Min, Min).
least([Item|Items], AtMost, SoFar, Min) :-
    ( call(AtMost, SoFar, Item) -> Next = SoFar ; Next = Item ),
    least(Items, AtMost, Next, Min).

% The integers from Low to High. It fails if there are none.
:- pred numlist(Low, High, Numbers) : (int(Low), int(High)) => list(int, Numbers).
numlist(Low, High, Numbers) :-
    must_be(integer, Low), must_be(integer, High),
    Low =< High,
    count_down(High, Low, [], Numbers).

count_down(From, Low, Later, Numbers) :-
    (   From < Low -> Numbers = Later
    ;   Next is From - 1, count_down(Next, Low, [From|Later], Numbers)
    ).

% A proper list in which no two items are identical.
:- prop is_set/1.
is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

% Leaves out each item that is identical to an earlier one.
:- pred list_to_set(List, Set) : list(List) => list(Set).
list_to_set(List, Set) :-
    must_be(list, List),
    numbered(List, 0, Numbered),
    keysort(Numbered, ByItem),
    first_places(ByItem, Firsts),
    keysort(Firsts, InOrder),
    placed_items(InOrder, Set).

numbered([], _, []).
numbered([Item|Items], Place, [Item-Place|Pairs]) :-
    Next is Place + 1,
    numbered(Items, Next, Pairs).

first_places([], []).
first_places([Item-Place|Pairs], [Place-Item|Firsts]) :-
    past_item(Pairs, Item, Rest),
    first_places(Rest, Firsts).

past_item(Pairs, Item, Rest) :-
    ( Pairs = [Same-_|Later], Same == Item -> past_item(Later, Item, Rest) ; Rest = Pairs ).

placed_items([], []).
placed_items([_-Item|Pairs], [Item|Items]) :- placed_items(Pairs, Items).

% These two compare by unification, as memberchk/2 does.
:- pred subset(Part, Whole) :: list(Whole) : list(Part).
subset(Part, Whole) :- must_be(list, Part), all_in(Part, Whole).

all_in([], _).
all_in([Item|Items], Whole) :- memberchk(Item, Whole), all_in(Items, Whole).

:- pred subtract(List, Unwanted, Rest) :: list(Unwanted) : list(List) => list(Rest).
subtract(List, Unwanted, Rest) :- must_be(list, List), difference(List, Unwanted, Rest).
