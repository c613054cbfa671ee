% Sets as lists that are sorted by the standard order, without duplicates.
:- module(sets, [
    insert/3, ord_delete/3, ord_member/2, ord_test_member/3, ord_subset/2, ord_subset_diff/3,
    ord_intersect/2, ord_disjoint/2, ord_subtract/3, ord_intersection/3, ord_intersection_diff/4,
    ord_union/3, merge/3, ord_union_diff/4, ord_union_symdiff/4, ord_union_change/3, setproduct/3
], [assertions]).

:- pred insert(Set, _, Larger) :: (list(Set), list(Larger)).
insert([], New, [New]).
insert([First|Rest], New, Set) :-
    compare(Order, First, New),
    ( Order == (<) -> Set = [First|Others], insert(Rest, New, Others)
    ; Order == (=) -> Set = [First|Rest]
    ; Set = [New, First|Rest]
    ).

:- pred ord_delete(Set, _, Smaller) :: (list(Set), list(Smaller)).
ord_delete(Set, Unwanted, Smaller) :- ord_subtract(Set, [Unwanted], Smaller).

:- pred ord_member(_, Set) :: list(Set).
ord_member(Wanted, [First|Rest]) :-
    compare(Order, First, Wanted),
    ( Order == (<) -> ord_member(Wanted, Rest) ; First == Wanted ).

:- pred ord_test_member(Set, _, Answer) :: list(Set) => atm(Answer).
ord_test_member(Set, Wanted, Answer) :- ( ord_member(Wanted, Set) -> Answer = yes ; Answer = no ).

:- pred ord_subset(Part, Whole) :: (list(Part), list(Whole)).
ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == (>) -> ord_subset([X|Xs], Ys) ; Order == (=), ord_subset(Xs, Ys) ).

% Rest is what Whole has besides its subset Part.
ord_subset_diff(Part, Whole, Rest) :- ord_subset(Part, Whole), ord_subtract(Whole, Part, Rest).

% The sets have an element in common.
:- pred ord_intersect(Left, Right) :: (list(Left), list(Right)).
ord_intersect([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == (<) -> ord_intersect(Xs, [Y|Ys])
    ; Order == (>) -> ord_intersect([X|Xs], Ys)
    ; true
    ).

ord_disjoint(Left, Right) :- \+ ord_intersect(Left, Right).

:- pred ord_subtract(Left, Right, Rest) :: (list(Left), list(Right), list(Rest)).
ord_subtract(Left, Right, Rest) :- ord_intersection_diff(Left, Right, _, Rest).

:- pred ord_intersection(Left, Right, Common) :: (list(Left), list(Right)) => list(Common).
ord_intersection(Left, Right, Common) :- ord_intersection_diff(Left, Right, Common, _).

% Splits the first set into what the second has too, and the rest.
ord_intersection_diff([], _, [], []).
ord_intersection_diff([X|Xs], Right, Common, Rest) :- divide(Right, X, Xs, Common, Rest).

divide([], X, Xs, [], [X|Xs]).
divide([Y|Ys], X, Xs, Common, Rest) :-
    compare(Order, X, Y),
    ( Order == (<) -> Rest = [X|Others], ord_intersection_diff(Xs, [Y|Ys], Common, Others)
    ; Order == (=) -> Common = [X|Others], ord_intersection_diff(Xs, Ys, Others, Rest)
    ; divide(Ys, X, Xs, Common, Rest)
    ).

:- pred ord_union(Left, Right, Union) :: (list(Left), list(Right), list(Union)).
ord_union([], Right, Right).
ord_union([X|Xs], Right, Union) :- join(Right, X, Xs, Union).

join([], X, Xs, [X|Xs]).
join([Y|Ys], X, Xs, [Least|Rest]) :-
    compare(Order, X, Y),
    ( Order == (<) -> Least = X, join(Xs, Y, Ys, Rest)
    ; Order == (=) -> Least = X, ord_union(Xs, Ys, Rest)
    ; Least = Y, join(Ys, X, Xs, Rest)
    ).

merge(Left, Right, Union) :- ord_union(Left, Right, Union).

% New is what Right adds to Left.
ord_union_diff(Left, Right, Union, New) :-
    ord_subtract(Right, Left, New),
    ord_union(Left, New, Union).

% Unshared holds the elements of just one of the sets.
ord_union_symdiff(Left, Right, Union, Unshared) :-
    ord_union(Left, Right, Union),
    ord_intersection(Left, Right, Common),
    ord_subtract(Union, Common, Unshared).

% Fails if Left adds nothing to Right.
ord_union_change(Left, Right, Union) :- \+ ord_subset(Left, Right), ord_union(Left, Right, Union).

% Product holds every set made of one element from Left and one from Right.
:- pred setproduct(Left, Right, Product) :: (list(Left), list(Right)) => list(Product).
setproduct(Left, Right, Product) :- couples(Left, [], _, Right, Product).

couples(Xs, [Y|Ys], X, Right, [Couple|Couples]) :-
    insert([X], Y, Couple),
    couples(Xs, Ys, X, Right, Couples).
couples(Left, [], _, Right, Couples) :-
    ( Left = [X|Xs] -> couples(Xs, Right, X, Right, Couples) ; Left = [], Couples = [] ).
