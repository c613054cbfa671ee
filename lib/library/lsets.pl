% Lists and sets whose elements are sorted sets.
:- module(lsets, [
    merge_list_of_lists/2, merge_lists/3, merge_each/3, setproduct_lists/4,
    ord_member_list_of_lists/2, delete_var_from_list_of_lists/4,
    ord_intersect_lists/2, ord_intersect_all/2, sort_list_of_lists/2,
    transitive_closure_lists/3, closure_under_union/2, powerset_of_set_of_sets/2,
    ord_split_lists/4, ord_split_lists_from_list/4, split_lists_from_list/4
], [assertions]).
:- use_module(library(hiordlib), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, powerset/2]).
:- use_module(library(sets)).

% The union of all the sets.
:- pred merge_list_of_lists(Sets, _) :: list(Sets).
merge_list_of_lists(Sets, Union) :- foldl(ord_union, Sets, [], Union).

% The union of each set of Left with each of Right. An empty list stands for the empty set.
merge_lists(Left, Right, Unions) :-
    (   Left == []
    ->  Unions = Right
    ;   ( Right == [] -> All = Left ; setproduct_lists(Left, Right, All, []) ),
        sort(All, Unions)
    ).

merge_each(Set, Sets, Unions) :-
    ( Sets == [] -> Unions = [Set] ; maplist(ord_union(Set), Sets, Unions) ).

% Unions is the union of each set of the first list with each of Right, unsorted, and then Tail.
setproduct_lists([], _, Tail, Tail).
setproduct_lists([Set|Left], Right, Unions, Tail) :-
    maplist(ord_union(Set), Right, First),
    append(First, Rest, Unions),
    setproduct_lists(Left, Right, Rest, Tail).

ord_member_list_of_lists(Element, Sets) :- ord_intersect_lists([Element], Sets).

% Removes a variable from each set. Sets that become empty are dropped; Emptied says if any did.
:- pred delete_var_from_list_of_lists(_, Sets, Rest, Emptied)
    :: list(Sets) => (list(Rest), atm(Emptied)).
delete_var_from_list_of_lists(Element, Sets, Rest, Emptied) :-
    maplist(without(Element), Sets, Smaller),
    partition(==([]), Smaller, Empty, Rest),
    ( Empty == [] -> Emptied = no ; Emptied = yes ).

without(Element, Set, Smaller) :- ord_delete(Set, Element, Smaller).

% At least one of the sets has an element in common with Set.
ord_intersect_lists(Set, [First|Rest]) :-
    ( ord_intersect(Set, First) -> true ; ord_intersect_lists(Set, Rest) ).

ord_intersect_all([], []).
ord_intersect_all([Set|Sets], Common) :- foldl(ord_intersection, Sets, Set, Common).

:- pred sort_list_of_lists(Lists, Sets) : list(list, Lists) => list(Sets).
sort_list_of_lists(Lists, Sets) :- maplist(sort, Lists, Sorted), sort(Sorted, Sets).

% Each set in Links merges the classes that it intersects into one.
transitive_closure_lists(Links, Classes, Joined) :- foldl(link, Links, Classes, Joined).

link(Link, Classes, [Class|Apart]) :-
    split_lists_from_list(Link, Classes, Met, Apart),
    merge_list_of_lists(Met, Class).

% Closure holds every union of one or more of the sets.
closure_under_union(Sets, Closure) :- foldl(add_unions, Sets, [], Closure).

add_unions(Set, Known, Closure) :-
    setproduct_lists([Set], Known, All, [Set|Known]),
    sort(All, Closure).

% Subsets holds every non-empty subset of any of the sets.
powerset_of_set_of_sets(Sets, Subsets) :- foldl(add_subsets, Sets, [], All), sort(All, Subsets).

add_subsets(Set, Known, All) :- powerset(Set, Subsets), append(Subsets, Known, All).

% These split Sets into those that hold the element, or meet the set, and the others.
ord_split_lists(Sets, Element, With, Without) :-
    partition(ord_member(Element), Sets, With, Without).

ord_split_lists_from_list(Set, Sets, Met, Apart) :- split_lists_from_list(Set, Sets, Met, Apart).

split_lists_from_list(Set, Sets, Met, Apart) :- partition(ord_intersect(Set), Sets, Met, Apart).
