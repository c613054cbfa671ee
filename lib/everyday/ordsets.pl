% Sets as lists that are sorted by the standard order, without duplicates.
:- module(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_memberchk/2, ord_add_element/3,
    ord_del_element/3, ord_selectchk/3, ord_subset/2, ord_seteq/2, ord_intersect/2, ord_disjoint/2,
    ord_subtract/3, ord_symdiff/3, ord_intersection/2, ord_intersection/3, ord_union/2, ord_union/3,
    ord_union/4
], [assertions]).
:- use_module(library(lists), [list_concat/2]).
:- use_module(library(sets)).

:- prop is_ordset/1.
is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.

:- pred list_to_ord_set(List, Set) : list(List) => list(Set).
list_to_ord_set(List, Set) :- sort(List, Set).

:- pred ord_empty(Set) => list(Set).
ord_empty([]).

:- pred ord_memberchk(_, Set) :: list(Set).
ord_memberchk(Wanted, Set) :- ord_member(Wanted, Set).

:- pred ord_add_element(Set, _, Larger) :: (list(Set), list(Larger)).
ord_add_element(Set, New, Larger) :- insert(Set, New, Larger).

:- pred ord_del_element(Set, _, Smaller) :: (list(Set), list(Smaller)).
ord_del_element(Set, Unwanted, Smaller) :- ord_delete(Set, Unwanted, Smaller).

% As ord_del_element/3, but it fails if the element is absent.
:- pred ord_selectchk(_, Set, Smaller) :: (list(Set), list(Smaller)).
ord_selectchk(Element, Set, Smaller) :- ord_member(Element, Set), ord_delete(Set, Element, Smaller).

:- pred ord_subset(Part, Whole) :: (list(Part), list(Whole)).
ord_subset(Part, Whole) :- sets:ord_subset(Part, Whole).

:- pred ord_seteq(Left, Right) :: (list(Left), list(Right)).
ord_seteq(Left, Right) :- Left == Right.

% The sets have an element in common.
:- pred ord_intersect(Left, Right) :: (list(Left), list(Right)).
ord_intersect(Left, Right) :- sets:ord_intersect(Left, Right).

:- pred ord_disjoint(Left, Right) :: (list(Left), list(Right)).
ord_disjoint(Left, Right) :- sets:ord_disjoint(Left, Right).

:- pred ord_subtract(Left, Right, Rest) :: (list(Left), list(Right), list(Rest)).
ord_subtract(Left, Right, Rest) :- sets:ord_subtract(Left, Right, Rest).

% Unshared holds the elements of just one of the sets.
:- pred ord_symdiff(Left, Right, Unshared) :: (list(Left), list(Right), list(Unshared)).
ord_symdiff(Left, Right, Unshared) :- ord_union_symdiff(Left, Right, _, Unshared).

:- pred ord_intersection(Left, Right, Common) :: (list(Left), list(Right)) => list(Common).
ord_intersection(Left, Right, Common) :- sets:ord_intersection(Left, Right, Common).

:- pred ord_intersection(Sets, Common) :: list(list, Sets) => list(Common).
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- narrow(Sets, Set, Common).

narrow([], Common, Common).
narrow([Set|Sets], SoFar, Common) :- ord_intersection(SoFar, Set, Next), narrow(Sets, Next, Common).

:- pred ord_union(Sets, Union) :: list(list, Sets) => list(Union).
ord_union(Sets, Union) :- list_concat(Sets, Elements), sort(Elements, Union).

:- pred ord_union(Left, Right, Union) :: (list(Left), list(Right), list(Union)).
ord_union(Left, Right, Union) :- sets:ord_union(Left, Right, Union).

% New is what Right adds to Left.
:- pred ord_union(Left, Right, Union, New) :: (list(Left), list(Right), list(Union), list(New)).
ord_union(Left, Right, Union, New) :- ord_union_diff(Left, Right, Union, New).
