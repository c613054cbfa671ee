% Lists whose items are compared by identity, and never unified.
:- module(idlists, [member_0/2, memberchk/2, subtract/3, union_idlists/3], [assertions]).
:- reexport(library(lists), [list_insert/2, add_after/4, add_before/4, delete/3]).

memberchk(Wanted, [First|Rest]) :-
    ( Wanted == First -> true ; nonvar(Rest), memberchk(Wanted, Rest) ).

member_0(Wanted, List) :- memberchk(Wanted, List).

:- pred subtract(Left, _, Rest) :: list(Left) => (list(Left), list(Rest)).
subtract(Left, Right, Rest) :- absent(Left, Right, Rest, []).

% Union is the items of Left that Right lacks, followed by Right.
:- pred union_idlists(Left, _, _) :: list(Left) => list(Left).
union_idlists(Left, Right, Union) :- absent(Left, Right, Union, Right).

absent([], _, Tail, Tail).
absent([Item|Items], Others, Kept, Tail) :-
    ( memberchk(Item, Others) -> Kept = Rest ; Kept = [Item|Rest] ),
    absent(Items, Others, Rest, Tail).
